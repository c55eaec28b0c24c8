#include "files/gzip.hpp"

#include <array>
#include <memory>

#include <fmt/core.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

/// zlib's code for its largest window within a gzip wrapper.
constexpr int gzip_window = 15 + 16;

z_stream stream_over(std::string_view bytes) {
  z_stream stream{};
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  return stream;
}

/// Appends what one call of `step` gives, and returns its status.
int pump(z_stream& stream, int (*step)(z_streamp, int), int flush, std::string& output) {
  std::array<char, 1U << 16U> block;
  stream.next_out = reinterpret_cast<Bytef*>(block.data());
  stream.avail_out = block.size();
  const int status = step(&stream, flush);
  output.append(block.data(), reinterpret_cast<char*>(stream.next_out));
  return status;
}

std::string gunzip(std::string_view bytes, const std::string& name) {
  z_stream stream = stream_over(bytes);
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  std::string unpacked;
  for (;;) {
    const int status = pump(stream, inflate, Z_NO_FLUSH, unpacked);
    if (unpacked.size() > limits::csv_bytes) {
      throw InputError(
          fmt::format("{}: it unpacks to more than the limit of {} MiB; keep only the rows and columns needed", name,
                      limits::csv_bytes >> 20U));
    }
    if (status == Z_STREAM_END && stream.avail_in == 0) return unpacked;
    // Compressed files may be joined end to end.
    if (status == Z_STREAM_END ? inflateReset(&stream) != Z_OK : status != Z_OK) {
      throw InputError(name + ": the compressed file is damaged or cut short; download or compress it again");
    }
  }
}

}  // namespace

std::string read_table_bytes(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file, limits::csv_bytes);
  if (bytes.starts_with("\x1F\x8B")) return gunzip(bytes, file.string());
  return bytes;
}

std::string gzip(std::string_view bytes) {
  z_stream stream = stream_over(bytes);
  constexpr int usual_memory = 8;
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window, usual_memory, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, deflateEnd);
  std::string packed;
  while (pump(stream, deflate, Z_FINISH, packed) == Z_OK) {
  }
  return packed;
}

}  // namespace dyntrade

#include "files/gzip.hpp"

#include <array>
#include <memory>

#define ZLIB_CONST
#include <zlib.h>

#include "base/error.hpp"
#include "files/formats/formats.hpp"

namespace dyntrade {
namespace {

/// zlib's code for its largest window within a gzip wrapper.
constexpr int gzip_window = 15 + 16;

void feed(z_stream& stream, std::string_view bytes) {
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
}

/// Appends what one call of `step` gives, and returns its status.
int pump(z_stream& stream, int (*step)(z_streamp, int), int flush, std::string& output) {
  std::array<char, formats::block_bytes> block;
  stream.next_out = reinterpret_cast<Bytef*>(block.data());
  stream.avail_out = block.size();
  const int status = step(&stream, flush);
  output.append(block.data(), reinterpret_cast<char*>(stream.next_out));
  return status;
}

}  // namespace

void formats::stream_gzip(const TableFile& file, const BlockSink& sink) {
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  RawInput input(file);
  std::array<char, block_bytes> packed;
  std::string unpacked;
  for (int status = Z_OK;;) {
    if (stream.avail_in == 0) feed(stream, {packed.data(), input.read(packed)});
    if (status == Z_STREAM_END) {
      // Compressed files may be joined end to end, and some writers pad them with zeros.
      if (stream.avail_in == 0) return;
      for (; stream.avail_in > 0 && *stream.next_in == 0; --stream.avail_in) ++stream.next_in;
      if (stream.avail_in == 0) continue;
      inflateReset(&stream);
    }
    unpacked.clear();
    status = pump(stream, inflate, Z_NO_FLUSH, unpacked);
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError(file.name + ": the compressed file is damaged or cut short; download or compress it again");
    if (!sink(unpacked, input.share_read())) return;
  }
}

std::string gzip(std::string_view bytes) {
  z_stream stream{};
  feed(stream, bytes);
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

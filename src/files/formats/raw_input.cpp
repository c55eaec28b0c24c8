#include <array>
#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/formats/formats.hpp"

namespace dyntrade::formats {
namespace {

InputError unreadable(const std::string& name) {
  return InputError(fmt::format("{}: cannot read it ({}); check the path", name, std::strerror(errno)));
}

}  // namespace

RawInput::RawInput(const TableFile& file) : file_(file), size_(file.bytes.size()) {
  if (file.path.empty()) return;
  stream_.reset(std::fopen(file.path.c_str(), "rb"));
  if (!stream_) throw unreadable(file.name);
  std::error_code no_size;
  size_ = std::filesystem::file_size(file.path, no_size);
}

std::size_t RawInput::read(std::span<char> buffer) {
  std::size_t count = 0;
  if (stream_) {
    if (position_ != stream_position_ && fseeko(stream_.get(), static_cast<off_t>(position_), SEEK_SET) != 0)
      throw unreadable(file_.name);
    count = std::fread(buffer.data(), 1, buffer.size(), stream_.get());
    if (std::ferror(stream_.get()) != 0) throw unreadable(file_.name);
  } else if (position_ < size_) {
    count = file_.bytes.copy(buffer.data(), buffer.size(), position_);
  }
  stream_position_ = position_ += count;
  return count;
}

void stream_raw(const TableFile& file, const BlockSink& sink) {
  RawInput input(file);
  std::array<char, block_bytes> block;
  while (const std::size_t count = input.read(block)) {
    if (!sink({block.data(), count}, input.share_read())) return;
  }
}

}  // namespace dyntrade::formats

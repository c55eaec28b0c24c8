#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace dyntrade {

/// For each cell of a table, the line of a file that gave it, so that a row that repeats it can name that line.
/// It is kept small beside the table: a cell takes only as many bytes as the file's line numbers need.
class FirstLines {
 public:
  explicit FirstLines(std::size_t cells) : cells_(cells) {}

  /// 0 for a cell that no line has given.
  int of(std::size_t cell) const {
    unsigned line = 0;
    for (unsigned k = bytes_; k-- > 0;) line = line << 8U | digits_[k][cell];
    return static_cast<int>(line);
  }
  void set(std::size_t cell, int line) {
    auto rest = static_cast<unsigned>(line);
    for (unsigned k = 0; k < bytes_ || rest != 0; ++k, rest >>= 8U) {
      if (k == bytes_) digits_[bytes_++].resize(cells_);
      digits_[k][cell] = static_cast<std::uint8_t>(rest);
    }
  }

 private:
  std::size_t cells_;
  unsigned bytes_ = 0;
  /// [byte of the line's number, cell].
  std::array<std::vector<std::uint8_t>, sizeof(int)> digits_;
};

}  // namespace dyntrade

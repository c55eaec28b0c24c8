#pragma once

#include <cstdint>
#include <cstdio>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "files/table_file.hpp"

/// The formats behind TableFile. Each reader hands over the bytes of a CSV file, block by block.
namespace dyntrade::formats {

inline constexpr std::size_t block_bytes = std::size_t{1} << 16U;
/// Takes a block and the share of the file read so far, and returns whether it wants more.
using BlockSink = std::function<bool(std::string_view block, double share_done)>;

enum class Format { text, gzip, zip, stata };
inline constexpr std::size_t signature_bytes = 512;
/// From a file's first `signature_bytes`. Throws InputError, naming the format, for one that we do not read.
Format format_of(std::string_view start, const std::string& name);

/// Throws InputError for a file that needs a library which this build lacks.
[[noreturn]] void refuse_for_lack_of(std::string_view library, std::string_view format, const std::string& name);

/// A file's own bytes, on disk or in memory. It refers to the file, which must outlive it.
class RawInput {
 public:
  explicit RawInput(const TableFile& file);

  /// Fills `buffer` as far as the file goes, and returns the count.
  std::size_t read(std::span<char> buffer);
  void seek(std::uint64_t position) { position_ = position; }
  std::uint64_t position() const { return position_; }
  std::uint64_t size() const { return size_; }
  double share_read() const { return size_ == 0 ? 1 : static_cast<double>(position_) / static_cast<double>(size_); }

 private:
  const TableFile& file_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_{nullptr, std::fclose};
  std::uint64_t position_ = 0, stream_position_ = 0, size_ = 0;
};

/// Writes cells as CSV for a library that calls us back, and through whose C code no exception may pass.
class CellWriter {
 public:
  explicit CellWriter(const BlockSink& sink) : sink_(sink) {}

  void add_text(std::string_view text);
  /// `digits` has a decimal point, which stays one whatever economy.decimal says.
  void add_number(std::string_view digits);
  /// Pads the row to the width of the widest so far.
  void end_row(double share_done);
  /// Hands over what is left.
  void flush();
  bool is_wanted() const { return wanted_; }

 private:
  void start_cell();

  const BlockSink& sink_;
  std::string text_;
  int cells_ = 0, widest_ = 0;
  double share_done_ = 0;
  bool wanted_ = true;
};

/// As 2028-12-31, from the days since 1 January 1970.
std::string date_text(double days);

/// Runs a callback's work, and keeps what it throws for when the library has returned.
class CallbackGuard {
 public:
  bool succeeds(const auto& work) noexcept {
    try {
      if (!error_) work();
    } catch (...) {
      error_ = std::current_exception();
    }
    return !error_;
  }
  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::exception_ptr error_;
};

void stream_raw(const TableFile& file, const BlockSink& sink);
void stream_gzip(const TableFile& file, const BlockSink& sink);
/// A value with a label is given as its label, as Stata's own export does, and a date as a date.
void stream_stata(const TableFile& file, const BlockSink& sink);
/// Throws InputError for a file that is cut short.
std::vector<std::string> stata_warnings(const TableFile& file);

struct ZipMember {
  /// In UTF-8.
  std::string path;
  /// Release 1.1 knew a member whose path is not ASCII by its place in the archive, as file2.
  std::string former_name;
  /// How many members have this path. The last is the newest, and the one that is read.
  int copies = 1;
};
/// The archive's files, each path once.
std::vector<ZipMember> zip_members(const TableFile& file);
void stream_zip_member(const TableFile& file, const std::string& member, const BlockSink& sink);

/// Whether an archive with these members is an .xlsx workbook. Throws InputError for other kinds of workbook.
bool is_workbook(const std::vector<ZipMember>& members, const std::string& name);
struct Sheet {
  std::string name, member;
  bool is_hidden = false;
};
/// The sheets that hold anything.
std::vector<Sheet> filled_sheets(const TableFile& file);
/// The sheet in TableFile::member, with its cells as they are shown. Row n is line n.
TableFile sheet_as_text(const TableFile& file);

}  // namespace dyntrade::formats

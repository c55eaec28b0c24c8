#include <algorithm>
#include <array>
#include <clocale>
#include <map>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>

namespace dyntrade::formats {
namespace {

/// libarchive is loaded only once a file needs it, since with its own libraries it would add a tenth to every start.
void* libarchive_function(const char* name) {
  static void* const library = [] {
    void* const as_built = dlopen(DYNTRADE_LIBARCHIVE_FOLDER "/" DYNTRADE_LIBARCHIVE_NAME, RTLD_LAZY);
    return as_built != nullptr ? as_built : dlopen(DYNTRADE_LIBARCHIVE_NAME, RTLD_LAZY);
  }();
  void* const function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function != nullptr) return function;
  throw SystemError("a zip archive or an Excel workbook needs " DYNTRADE_LIBARCHIVE_NAME
                    ", which cannot be loaded here; install libarchive, or unpack the file or save it as CSV");
}
#define LIBARCHIVE(function) reinterpret_cast<decltype(&(function))>(libarchive_function(#function))

/// libarchive converts names to the letters of the locale. While this lives, that of this thread is UTF-8.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const auto utf8 = [] {
      const locale_t plain = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
      return plain != nullptr ? plain : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", nullptr);
    }();
    before_ = uselocale(utf8);
  }
  ~Utf8Locale() { uselocale(before_); }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t before_;
};

class ZipReader {
 public:
  explicit ZipReader(const TableFile& file)
      : name_(file.name), archive_(LIBARCHIVE(archive_read_new)(), LIBARCHIVE(archive_read_free)) {
    if (!archive_) throw std::bad_alloc();
    // This reader starts from the directory at the file's end, so it notices a download that was cut short.
    LIBARCHIVE(archive_read_support_format_zip_seekable)(archive_.get());
    const int status = file.path.empty()
                           ? LIBARCHIVE(archive_read_open_memory)(archive_.get(), file.bytes.data(), file.bytes.size())
                           : LIBARCHIVE(archive_read_open_filename)(archive_.get(), file.path.c_str(), block_bytes);
    if (status != ARCHIVE_OK) {
      throw InputError(name_ +
                       ": this zip archive or Excel workbook is damaged or cut short; download or save it again");
    }
  }

  /// Moves to the next file, and gives its path.
  std::optional<std::string> next() {
    const Utf8Locale locale;
    for (;;) {
      const int status = LIBARCHIVE(archive_read_next_header)(archive_.get(), &entry_);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (status < ARCHIVE_WARN) fail();
      ++count_;
      if (LIBARCHIVE(archive_entry_filetype)(entry_) != AE_IFREG) continue;
      const char* path = LIBARCHIVE(archive_entry_pathname)(entry_);
      if (path == nullptr) return numbered_name();
      // A name that is not UTF-8 is in the code page of the first PCs, as the format prescribes.
      return is_ascii(path) ? path : decode_text(path, name_, "CP437").text;
    }
  }
  std::string numbered_name() const { return fmt::format("file{}", count_); }
  static bool is_ascii(std::string_view text) {
    return std::ranges::all_of(text, [](unsigned char letter) { return letter < 0x80; });
  }

  void stream(const BlockSink& sink) {
    const double size = static_cast<double>(LIBARCHIVE(archive_entry_size)(entry_));
    std::array<char, block_bytes> block;
    double done = 0;
    while (const la_ssize_t count = LIBARCHIVE(archive_read_data)(archive_.get(), block.data(), block.size())) {
      if (count < 0) fail();
      done += static_cast<double>(count);
      if (!sink({block.data(), static_cast<std::size_t>(count)}, done / std::max(size, done))) return;
    }
  }

 private:
  [[noreturn]] void fail() const {
    const char* reason = LIBARCHIVE(archive_error_string)(archive_.get());
    throw InputError(fmt::format("{}: it cannot be unpacked ({}); download it again, or unpack it with another program",
                                 name_, trimmed(reason != nullptr ? reason : "damaged")));
  }

  std::string name_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  archive_entry* entry_ = nullptr;
  int count_ = 0;
};

}  // namespace

std::vector<ZipMember> zip_members(const TableFile& file) {
  ZipReader zip(file);
  std::vector<ZipMember> members;
  std::map<std::string, std::size_t> positions;
  while (const std::optional<std::string> path = zip.next()) {
    const auto [position, is_new] = positions.try_emplace(*path, members.size());
    if (is_new) members.push_back({*path, ZipReader::is_ascii(*path) ? *path : zip.numbered_name(), 0});
    ++members[position->second].copies;
  }
  return members;
}

void stream_zip_member(const TableFile& file, const std::string& member, const BlockSink& sink) {
  const std::vector<ZipMember> members = zip_members(file);
  const auto listed_as = std::ranges::find(members, member, &ZipMember::path);
  int copies_left = listed_as == members.end() ? 0 : listed_as->copies;
  ZipReader zip(file);
  while (const std::optional<std::string> found = zip.next()) {
    if (*found == member && --copies_left == 0) return zip.stream(sink);
  }
  throw InputError(fmt::format("{}: its part {} is missing; download or save it again", file.name, in_quotes(member)));
}

}  // namespace dyntrade::formats
#else
namespace dyntrade::formats {

std::vector<ZipMember> zip_members(const TableFile& file) {
  refuse_for_lack_of("libarchive", "a zip archive or an Excel workbook", file.name);
}

void stream_zip_member(const TableFile& file, const std::string&, const BlockSink&) { zip_members(file); }

}  // namespace dyntrade::formats
#endif

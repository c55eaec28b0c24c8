#pragma once

// An .xlsx workbook is a zip archive of XML files (ECMA-376). This header is for the two files that read one.

#include "optional_libraries.inc"

#if DYNTRADE_HAS_EXPAT
#include <charconv>
#include <map>

#include <expat.h>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "files/formats/formats.hpp"

namespace dyntrade::formats {

[[noreturn]] inline void refuse_workbook(const TableFile& file, std::string_view reason) {
  throw InputError(fmt::format("{}: this workbook is damaged ({}); open it and save it again", file.name, reason));
}

/// Without a prefix such as "x:".
inline std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

/// -1 for what is no whole number.
inline long whole_number(std::string_view text) {
  long number = -1;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? number : -1;
}

inline bool is_true(std::string_view flag) { return flag == "1" || flag == "true"; }

struct Element {
  std::string_view name;
  /// Names and values in turn, ended by a null.
  const char** attributes;

  std::string_view operator[](std::string_view key) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
      if (local_name(pair[0]) == key) return pair[1];
    }
    return {};
  }
};

/// Goes through one XML file of a workbook.
struct XmlReader {
  const TableFile& file;
  std::function<void(const Element&)> on_start = [](const Element&) {};
  std::function<void(std::string_view name)> on_end = [](std::string_view) {};
  /// What the elements <v> and <t> held since this was last cleared, less any guide to pronunciation.
  std::string text;
  double share_done = 0;
  bool is_done = false;

  bool in_text = false, in_pronunciation = false;
  CallbackGuard guard;

  void read(const std::string& member, std::size_t most_bytes = limits::csv_bytes) {
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
    if (!parser) throw std::bad_alloc();
    XML_SetUserData(parser.get(), this);
    XML_SetElementHandler(parser.get(), start, end);
    XML_SetCharacterDataHandler(parser.get(), letters);
    const auto parse = [&](std::string_view block, bool is_last) {
      const XML_Status status = XML_Parse(parser.get(), block.data(), static_cast<int>(block.size()), is_last);
      guard.rethrow();
      if (status != XML_STATUS_OK) refuse_workbook(file, XML_ErrorString(XML_GetErrorCode(parser.get())));
    };
    std::size_t size = 0;
    stream_zip_member(file, member, [&](std::string_view block, double share) {
      if ((size += block.size()) > most_bytes) refuse_workbook(file, "a part of it unpacks to many gigabytes");
      share_done = share;
      parse(block, false);
      return !is_done;
    });
    if (!is_done) parse({}, true);
  }

  static void start(void* self, const char* name, const char** attributes) {
    XmlReader& reader = *static_cast<XmlReader*>(self);
    const Element element{local_name(name), attributes};
    reader.in_pronunciation = reader.in_pronunciation || element.name == "rPh";
    reader.in_text = !reader.in_pronunciation && (element.name == "v" || element.name == "t");
    reader.guard.succeeds([&] { reader.on_start(element); });
  }

  static void end(void* self, const char* name) {
    XmlReader& reader = *static_cast<XmlReader*>(self);
    reader.in_text = false;
    reader.in_pronunciation = reader.in_pronunciation && local_name(name) != "rPh";
    reader.guard.succeeds([&] { reader.on_end(local_name(name)); });
  }

  static void letters(void* self, const char* first, int count) {
    XmlReader& reader = *static_cast<XmlReader*>(self);
    constexpr std::size_t longest_cell = std::size_t{1} << 20U;
    reader.guard.succeeds([&] {
      if (reader.in_text) reader.text.append(first, count);
      if (reader.text.size() > longest_cell) refuse_workbook(reader.file, "a cell is longer than Excel allows");
    });
  }
};

/// How a cell's style shows its number.
enum class Shown { plain, per_cent, date, year };

/// What all the sheets of a workbook share.
struct Workbook {
  explicit Workbook(const TableFile& file);

  std::vector<std::string> texts;
  /// By the number of the style.
  std::vector<Shown> styles;
  /// Days are counted from 1904, rather than from 1900.
  bool starts_in_1904 = false;
  /// Its writer did not vouch for the values that it stored beside the formulas.
  bool needs_calculation = false;
};

/// Undoes the format's way of writing a letter by its number, as _x000D_ for a carriage return.
std::string unescaped(std::string text);

}  // namespace dyntrade::formats
#endif

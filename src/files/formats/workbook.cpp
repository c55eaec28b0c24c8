// An .xlsx workbook is a zip archive of XML files (ECMA-376). We read the list of sheets, the texts that cells share,
// the number formats, and one sheet's cells.

#include <algorithm>
#include <charconv>
#include <map>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "files/formats/formats.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_EXPAT
#include <expat.h>

namespace dyntrade::formats {
namespace {

[[noreturn]] void refuse_workbook(const TableFile& file, std::string_view reason) {
  throw InputError(fmt::format("{}: this workbook is damaged ({}); open it and save it again", file.name, reason));
}

/// Without a prefix such as "x:".
std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

/// -1 for what is no whole number.
long whole_number(std::string_view text) {
  long number = -1;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? number : -1;
}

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

struct Part {
  /// Such as "worksheet" or "styles".
  std::string kind;
  std::string member;
};

/// By the name under which the workbook refers to it.
std::map<std::string, Part> parts_of(const TableFile& file) {
  std::map<std::string, Part> parts;
  XmlReader{file,
            [&](const Element& element) {
              if (element.name != "Relationship") return;
              const std::string type(element["Type"]), target(element["Target"]);
              parts[std::string(element["Id"])] = {type.substr(type.rfind('/') + 1),
                                                   target.starts_with('/') ? target.substr(1) : "xl/" + target};
            }}
      .read("xl/_rels/workbook.xml.rels");
  return parts;
}

std::vector<std::string> shared_texts(const TableFile& file, const std::string& member) {
  std::vector<std::string> texts;
  XmlReader xml{file};
  xml.on_end = [&](std::string_view name) {
    if (name == "si") texts.push_back(std::exchange(xml.text, {}));
  };
  xml.read(member);
  return texts;
}

/// A per cent sign in quotes or after a backslash is only shown, and does not scale the number.
bool scales_to_per_cent(std::string_view format) {
  bool quoted = false;
  for (std::size_t k = 0; k < format.size(); ++k) {
    if (format[k] == '%' && !quoted) return true;
    if (format[k] == '"') quoted = !quoted;
    if (!quoted && (format[k] == '\\' || format[k] == '_')) ++k;
  }
  return false;
}

/// The styles that show 0.034 as 3.4%.
std::set<long> per_cent_styles(const TableFile& file, const std::string& member) {
  std::set<long> formats{9, 10}, styles;
  long style = -1;
  bool in_cell_styles = false;
  XmlReader xml{file};
  xml.on_start = [&](const Element& element) {
    const long format = whole_number(element["numFmtId"]);
    if (element.name == "numFmt" && scales_to_per_cent(element["formatCode"])) formats.insert(format);
    if (element.name == "cellXfs") in_cell_styles = true;
    if (element.name != "xf" || !in_cell_styles) return;
    ++style;
    if (formats.contains(format)) styles.insert(style);
  };
  xml.on_end = [&](std::string_view name) { in_cell_styles = in_cell_styles && name != "cellXfs"; };
  xml.read(member);
  return styles;
}

class SheetReader {
 public:
  SheetReader(const TableFile& file, const BlockSink& sink) : file_(file), xml_{file}, cells_(sink) {
    for (const auto& [id, part] : parts_of(file)) {
      if (part.kind == "sharedStrings") texts_ = shared_texts(file, part.member);
      if (part.kind == "styles") per_cent_styles_ = per_cent_styles(file, part.member);
    }
  }

  void read() {
    xml_.on_start = [this](const Element& element) {
      if (element.name == "c") start_cell(element);
      if (element.name == "row") start_row(whole_number(element["r"]));
    };
    xml_.on_end = [this](std::string_view name) {
      if (name == "c" && !xml_.text.empty()) add_cell();
      if (name == "row") cells_.end_row(xml_.share_done);
      xml_.is_done = !cells_.is_wanted();
    };
    xml_.read(file_.member, limits::streamed_bytes);
    cells_.flush();
  }

 private:
  static constexpr long most_rows = 1L << 20U, most_columns = 1L << 14U;

  void start_row(long number) {
    if (number > most_rows) refuse_workbook(file_, "it has more rows than Excel allows");
    for (++row_; row_ < number; ++row_) cells_.end_row(xml_.share_done);
    column_ = 0;
  }

  void start_cell(const Element& element) {
    long stated = 0;
    for (const char letter : element["r"].substr(0, 4)) {
      if (letter >= 'A' && letter <= 'Z') stated = 26 * stated + (letter - 'A' + 1);
    }
    if (stated > 0 && stated <= column_) refuse_workbook(file_, "its cells are out of order");
    column_ = std::max(stated, column_ + 1);
    if (column_ > most_columns) refuse_workbook(file_, "it has more columns than Excel allows");
    type_ = element["t"];
    in_per_cent_ = per_cent_styles_.contains(std::max(whole_number(element["s"]), 0L));
    xml_.text.clear();
  }

  void add_cell() {
    const std::string& text = xml_.text;
    while (cells_.cells_in_row() + 1 < column_) cells_.add_text("");
    if (type_ == "s") {
      const long index = whole_number(text);
      if (index < 0 || index >= std::ssize(texts_)) refuse_workbook(file_, "a cell's text is missing");
      return cells_.add_text(texts_[index]);
    }
    if (type_ == "b") return cells_.add_text(text == "1" ? "TRUE" : "FALSE");
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_number = (type_.empty() || type_ == "n") && error == std::errc() && end == text.data() + text.size();
    if (!is_number) return cells_.add_text(text);
    cells_.add_number(in_per_cent_ ? fmt::format("{:.15g}%", 100 * number) : fmt::format("{}", number));
  }

  const TableFile& file_;
  XmlReader xml_;
  CellWriter cells_;
  std::vector<std::string> texts_;
  std::set<long> per_cent_styles_;
  /// Of the cell being read; rows and columns count from 1.
  long row_ = 0, column_ = 0;
  std::string type_;
  bool in_per_cent_ = false;
};

bool holds_anything(const TableFile& file, const std::string& member) {
  XmlReader xml{file};
  xml.on_end = [&](std::string_view) { xml.is_done = !xml.text.empty(); };
  xml.read(member);
  return xml.is_done;
}

}  // namespace

std::vector<Sheet> filled_sheets(const TableFile& file) {
  std::map<std::string, Part> parts = parts_of(file);
  std::vector<Sheet> sheets;
  XmlReader{file,
            [&](const Element& element) {
              if (element.name != "sheet" || !(element["state"].empty() || element["state"] == "visible")) return;
              const Part& part = parts[std::string(element["id"])];
              if (part.kind == "worksheet") sheets.push_back({std::string(element["name"]), part.member});
            }}
      .read("xl/workbook.xml");
  std::erase_if(sheets, [&](const Sheet& sheet) { return !holds_anything(file, sheet.member); });
  return sheets;
}

void stream_sheet(const TableFile& file, const BlockSink& sink) { SheetReader(file, sink).read(); }

}  // namespace dyntrade::formats
#else
namespace dyntrade::formats {

std::vector<Sheet> filled_sheets(const TableFile& file) { refuse_for_lack_of("Expat", "an Excel workbook", file.name); }

void stream_sheet(const TableFile& file, const BlockSink&) { filled_sheets(file); }

}  // namespace dyntrade::formats
#endif

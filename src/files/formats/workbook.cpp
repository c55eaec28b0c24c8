// A workbook's list of sheets, the texts that its cells share, and its number formats.

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "files/formats/workbook_xml.hpp"

#if DYNTRADE_HAS_EXPAT
namespace dyntrade::formats {
namespace {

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
    if (name == "si") texts.push_back(unescaped(std::exchange(xml.text, {})));
  };
  xml.read(member);
  return texts;
}

/// Letters in quotes or brackets, or after an escape, are only shown. The others say what the number is.
Shown shown_by_code(std::string_view format) {
  std::string signs;
  for (std::size_t k = 0; k < format.size(); ++k) {
    if (format[k] == '"' || format[k] == '[') {
      k = std::min(format.find(format[k] == '"' ? '"' : ']', k + 1), format.size());
    } else if (format[k] == '\\' || format[k] == '_' || format[k] == '*') {
      ++k;
    } else {
      signs += format[k];
    }
  }
  signs = lower_case(signs);
  const auto has_any = [&](std::string_view letters) { return signs.find_first_of(letters) != signs.npos; };
  if (has_any("%")) return Shown::per_cent;
  if (has_any("#?") || signs.starts_with('0') || signs.starts_with("general") || signs == "standard")
    return Shown::plain;
  return has_any("mdhs") ? Shown::date : has_any("y") ? Shown::year : Shown::plain;
}

/// The formats that a workbook need not spell out (ECMA-376, part 1, 18.8.30).
Shown shown_by_number(long format) {
  const auto within = [&](long first, long last) { return format >= first && format <= last; };
  if (within(9, 10)) return Shown::per_cent;
  return within(14, 22) || within(27, 36) || within(45, 47) || within(50, 58) ? Shown::date : Shown::plain;
}

std::vector<Shown> cell_styles(const TableFile& file, const std::string& member) {
  std::map<long, Shown> formats;
  std::vector<Shown> styles;
  bool in_cell_styles = false;
  XmlReader xml{file};
  xml.on_start = [&](const Element& element) {
    const long format = whole_number(element["numFmtId"]);
    if (element.name == "numFmt") formats[format] = shown_by_code(element["formatCode"]);
    if (element.name == "cellXfs") in_cell_styles = true;
    if (element.name == "xf" && in_cell_styles)
      styles.push_back(formats.contains(format) ? formats[format] : shown_by_number(format));
  };
  xml.on_end = [&](std::string_view name) { in_cell_styles = in_cell_styles && name != "cellXfs"; };
  xml.read(member);
  return styles;
}

bool holds_anything(const TableFile& file, const std::string& member) {
  XmlReader xml{file};
  xml.on_end = [&](std::string_view name) { xml.is_done = xml.is_done || !xml.text.empty() || name == "f"; };
  xml.read(member);
  return xml.is_done;
}

}  // namespace

std::string unescaped(std::string text) {
  constexpr std::size_t length = std::string_view("_x000D_").size();
  for (std::size_t at = 0; (at = text.find("_x", at)) != text.npos && at + length <= text.size(); ++at) {
    unsigned code = 0;
    const char* last = &text[at + length - 1];
    // Writers escape only control characters and the underscore itself.
    if (std::from_chars(&text[at + 2], last, code, 16).ptr != last || *last != '_' || code >= 0x80) continue;
    text.replace(at, length, 1, code < ' ' ? ' ' : static_cast<char>(code));
  }
  return text;
}

Workbook::Workbook(const TableFile& file) {
  for (const auto& [id, part] : parts_of(file)) {
    if (part.kind == "sharedStrings") texts = shared_texts(file, part.member);
    if (part.kind == "styles") styles = cell_styles(file, part.member);
  }
  XmlReader xml{file};
  xml.on_start = [&](const Element& element) {
    if (element.name == "workbookPr" && is_true(element["date1904"])) starts_in_1904 = true;
    if (element.name != "calcPr") return;
    const auto is_denied = [&](std::string_view name) { return !element[name].empty() && !is_true(element[name]); };
    needs_calculation = is_true(element["fullCalcOnLoad"]) || is_denied("calcCompleted") ||
                        (element["calcMode"] == "manual" && is_denied("calcOnSave"));
  };
  xml.read("xl/workbook.xml");
}

std::vector<Sheet> filled_sheets(const TableFile& file) {
  std::map<std::string, Part> parts = parts_of(file);
  std::vector<Sheet> sheets;
  XmlReader xml{file};
  xml.on_start = [&](const Element& element) {
    if (element.name != "sheet") return;
    const Part& part = parts[std::string(element["id"])];
    const bool is_hidden = !element["state"].empty() && element["state"] != "visible";
    if (part.kind == "worksheet") sheets.push_back({unescaped(std::string(element["name"])), part.member, is_hidden});
  };
  xml.read("xl/workbook.xml");
  std::erase_if(sheets, [&](const Sheet& sheet) { return !holds_anything(file, sheet.member); });
  return sheets;
}

}  // namespace dyntrade::formats
#else
std::vector<dyntrade::formats::Sheet> dyntrade::formats::filled_sheets(const TableFile& file) {
  refuse_for_lack_of("Expat", "an Excel workbook", file.name);
}
#endif

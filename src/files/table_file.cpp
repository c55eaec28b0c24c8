#include "files/table_file.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "files/pipes.hpp"
#include "parallel/progress_bar.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;
using formats::BlockSink;
using formats::Format;

/// Takes off one layer of compression, if there is one.
void unpack(const TableFile& file, Format format, const BlockSink& sink) {
  if (format == Format::gzip) return formats::stream_gzip(file, sink);
  if (format == Format::zip) return formats::stream_zip_member(file, file.member, sink);
  formats::stream_raw(file, sink);
}

std::string first_bytes(const TableFile& file, Format packed_as = Format::text) {
  std::string start;
  unpack(file, packed_as, [&](std::string_view block, double) {
    start += block.substr(0, formats::signature_bytes);
    return start.size() < formats::signature_bytes;
  });
  return start;
}

void append_within_limit(std::string& bytes, std::string_view block, const std::string& name) {
  require_within_limit(bytes.size() + block.size(), name);
  bytes += block;
}

/// What archivers and publishers put beside the data.
bool is_accompanying(const std::string& part) {
  const std::string name = lower_case(fs::path(part).filename().string());
  const auto starts = [&](std::string_view start) { return name.starts_with(start); };
  const auto ends = [&](std::string_view end) { return name.ends_with(end); };
  return part.starts_with("__MACOSX/") ||
         std::ranges::any_of(std::array{".pdf", ".docx", ".html", ".md", ".xml"}, ends) ||
         std::ranges::any_of(std::array{".", "readme", "read me", "notes", "licen", "metadata", "country_codes",
                                        "product_codes", "thumbs.db", "desktop.ini"},
                             starts);
}

/// A file of an archive, or a sheet of a workbook.
struct PartName {
  std::string name, other_name;
  /// It is read only when it is named.
  bool is_hidden = false;
};

/// The position of the part that `inner` starts with, which is taken off it. Letter case counts only where it must.
std::size_t named_part(const std::string& name, const std::vector<PartName>& parts, fs::path& inner) {
  const std::string wanted = inner.generic_string() + '/';
  for (const bool is_exact : {true, false}) {
    for (std::size_t k = 0; k < parts.size(); ++k) {
      for (const std::string& part : {parts[k].name + '/', parts[k].other_name + '/'}) {
        if (!(is_exact ? wanted.starts_with(part) : lower_case(wanted).starts_with(lower_case(part)))) continue;
        inner = inner.generic_string().substr(std::min(part.size(), wanted.size() - 1));
        return k;
      }
    }
  }
  std::vector<std::string> names;
  for (const PartName& part : parts) names.push_back(part.name);
  throw InputError(
      fmt::format("{}: it has no part {}; name one of {}", name, in_quotes(inner.string()), listed(names)));
}

/// The position in `parts`.
std::size_t choose_part(const std::string& name, const std::vector<PartName>& parts, fs::path& inner,
                        std::optional<int> year) {
  if (parts.empty()) throw InputError(name + ": it holds no table; download or save it again");
  if (!inner.empty()) return named_part(name, parts, inner);
  const auto shown = std::ranges::count(parts, false, &PartName::is_hidden);
  std::vector<std::size_t> tables, of_year;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (parts[k].is_hidden || (shown > 1 && is_accompanying(parts[k].name))) continue;
    tables.push_back(k);
    names.push_back(parts[k].name);
    if (year && year_in_name(parts[k].name) == year) of_year.push_back(k);
  }
  if (tables.size() == 1) return tables[0];
  if (of_year.size() == 1) return of_year[0];
  for (std::size_t k = 0; tables.empty() && k < parts.size(); ++k) names.push_back(parts[k].name);
  const bool by_year = std::ranges::all_of(names, [](const std::string& part) { return year_in_name(part) > 0; });
  throw InputError(fmt::format("{}: it holds several tables ({}); {}name one after the file, as in {}/{}", name,
                               listed(names), by_year ? "for flows, set economy.year to one of those years, or " : "",
                               fs::path(name).filename().string(), names[0]));
}

void choose_member(TableFile& file, const std::vector<formats::ZipMember>& members, fs::path& inner,
                   std::optional<int> year) {
  std::vector<PartName> parts;
  for (const formats::ZipMember& member : members) parts.push_back({member.path, member.former_name});
  const formats::ZipMember& chosen = members[choose_part(file.name, parts, inner, year)];
  file.member = chosen.path;
  if (chosen.copies == 1) return;
  file.warnings.push_back(fmt::format("{}: it holds {} files named {}, and the last to be added is read; keep only one",
                                      file.name, chosen.copies, in_quotes(chosen.path)));
}

TableFile chosen_sheet(TableFile file, fs::path& inner, std::optional<int> year) {
  const std::vector<formats::Sheet> sheets = formats::filled_sheets(file);
  std::vector<PartName> parts;
  for (const formats::Sheet& sheet : sheets) parts.push_back({sheet.name, sheet.name, sheet.is_hidden});
  const bool is_named = !inner.empty();
  const formats::Sheet& chosen = sheets[choose_part(file.name, parts, inner, year)];
  std::vector<std::string> unread;
  for (const formats::Sheet& sheet : sheets) {
    const bool of_other_year =
        year && year_in_name(chosen.name) == year && year_in_name(sheet.name).value_or(*year) != year;
    if (is_named || &sheet == &chosen || of_other_year) continue;
    unread.push_back(in_quotes(sheet.name) + (sheet.is_hidden ? " (hidden)" : ""));
  }
  if (!unread.empty()) {
    file.warnings.push_back(
        fmt::format("{}: the sheet {} is read, and not {}; if that is right, say so by writing {}/{}", file.name,
                    in_quotes(chosen.name), listed(unread), fs::path(file.name).filename().string(), chosen.name));
  }
  file.member = chosen.member;
  if (sheets.size() > 1) file.name += '/' + chosen.name;
  TableFile text = formats::sheet_as_text(file);
  text.warnings.insert(text.warnings.begin(), file.warnings.begin(), file.warnings.end());
  return text;
}

/// A line is held whole while it is read, so one without an end would use up the memory.
class LineLimit {
 public:
  void check(std::string_view block, const std::string& name) {
    const std::size_t last_end = block.find_last_of("\n\r");
    length_ = last_end == block.npos ? length_ + block.size() : block.size() - last_end;
    if (length_ <= limits::line_bytes) return;
    throw InputError(fmt::format(
        "{}: a row has no end within the limit of {} MiB on a line; save the table as CSV, with a line for each row",
        name, limits::line_bytes >> 20U));
  }

 private:
  std::size_t length_ = 0;
};

}  // namespace

fs::path containing_file(const fs::path& path) {
  std::error_code absent;
  fs::path outer = path;
  while (!fs::exists(outer, absent) && outer.has_relative_path()) outer = outer.parent_path();
  return fs::is_regular_file(outer, absent) ? outer : path;
}

std::optional<int> year_in_name(std::string_view name) {
  constexpr std::string_view digits = "0123456789";
  name.remove_prefix(name.rfind('/') + 1);
  std::optional<int> year;
  for (std::size_t start = 0; (start = name.find_first_of(digits, start)) != name.npos;) {
    const std::string_view number = name.substr(start, name.find_first_not_of(digits, start) - start);
    if (number.size() == 4) year = std::stoi(std::string(number));
    start += number.size();
  }
  return year;
}

TableFile open_table(const fs::path& path, std::optional<int> year) {
  const fs::path outer = is_kept_pipe(path) ? path : containing_file(path);
  TableFile file{.name = outer.string()};
  if (std::error_code absent; !is_kept_pipe(path) && fs::is_regular_file(outer, absent)) {
    // A small file is then opened once, however often its start is looked at.
    constexpr std::size_t small_bytes = std::size_t{1} << 18U;
    if (fs::file_size(outer, absent) <= small_bytes) {
      file.bytes = read_bytes(outer, limits::csv_bytes);
    } else {
      file.path = outer;
    }
  } else {
    file.bytes = read_pipe(path);
  }
  return open_table(std::move(file), outer == path ? fs::path() : path.lexically_relative(outer), year);
}

TableFile open_table(TableFile file, fs::path inner, std::optional<int> year) {
  constexpr int most_layers = 4;
  for (int layer = 0; layer < most_layers; ++layer) {
    const Format format = formats::format_of(first_bytes(file), file.name);
    bool is_packed = format == Format::gzip;
    if (format == Format::zip) {
      const std::vector<formats::ZipMember> members = formats::zip_members(file);
      is_packed = !formats::is_workbook(members, file.name);
      if (is_packed) {
        choose_member(file, members, inner, year);
      } else {
        file = chosen_sheet(std::move(file), inner, year);
      }
    }
    if (format == Format::stata) std::ranges::move(formats::stata_warnings(file), std::back_inserter(file.warnings));
    const std::string name = is_packed && format == Format::zip ? file.name + '/' + file.member : file.name;
    if (!is_packed || formats::format_of(first_bytes(file, format), name) == Format::text) {
      if (!inner.empty())
        throw InputError(fmt::format("{}: it has no part {}; end the path here", name, in_quotes(inner.string())));
      file.name = name;
      return file;
    }
    // The readers of the other formats move about in a file, which a compressed one does not allow.
    TableFile unpacked{.name = name, .warnings = file.warnings};
    unpack(file, format, [&](std::string_view block, double) {
      append_within_limit(unpacked.bytes, block, name);
      return true;
    });
    file = std::move(unpacked);
  }
  throw InputError(file.name + ": it is packed several times over; unpack it");
}

void stream_table(const TableFile& file, const TextSink& sink) {
  const Format format = formats::format_of(first_bytes(file), file.name);
  if (format == Format::zip && file.member.empty()) return stream_table(open_table(file), sink);
  constexpr double quiet_seconds = 1;
  ProgressBar bar(quiet_seconds);
  const auto show = [&](double share) {
    bar.print(share, fmt::format("reading {}: {:.0f}%", fs::path(file.name).filename().string(), 100 * share));
  };
  std::size_t size = 0;
  LineLimit lines;
  const BlockSink counted = [&](std::string_view block, double share_done) {
    size += block.size();
    if (size > limits::streamed_bytes) {
      throw InputError(fmt::format("{}: it unpacks to more than the limit of {} GiB; keep only the years needed",
                                   file.name, limits::streamed_bytes >> 30U));
    }
    lines.check(block, file.name);
    if (bar.is_due()) show(share_done);
    return sink(block);
  };
  if (format == Format::stata) {
    formats::stream_stata(file, counted);
  } else {
    unpack(file, format, counted);
  }
  if (bar.is_drawn()) show(1);
}

std::string table_bytes(TableFile file) {
  std::string bytes;
  if (formats::format_of(first_bytes(file), file.name) == Format::text) {
    bytes = file.path.empty() ? std::move(file.bytes) : read_bytes(file.path, limits::csv_bytes);
    LineLimit lines;
    for (std::size_t at = 0; at < bytes.size(); at += formats::block_bytes)
      lines.check(std::string_view(bytes).substr(at, formats::block_bytes), file.name);
    return bytes;
  }
  stream_table(file, [&](std::string_view piece) {
    append_within_limit(bytes, piece, file.name);
    return true;
  });
  return bytes;
}

std::string read_table_bytes(const fs::path& file) { return table_bytes(open_table(file)); }

TableFile as_text(TableFile file) {
  TableFile text{.name = file.name, .warnings = file.warnings};
  text.bytes = table_bytes(std::move(file));
  return text;
}

void require_within_limit(std::size_t size, const std::string& name) {
  if (size <= limits::csv_bytes) return;
  throw InputError(fmt::format("{}: it unpacks to more than the limit of {} MiB; keep only the rows and columns needed",
                               name, limits::csv_bytes >> 20U));
}

TableFile for_rereading(TableFile file) {
  constexpr std::size_t small_packed_bytes = std::size_t{2} << 20U;
  const std::uint64_t size = formats::RawInput(file).size();
  const Format format = formats::format_of(first_bytes(file), file.name);
  // table_bytes refuses a text that is past the limit at once, and gives its size.
  const bool is_streamed =
      format == Format::text ? size <= limits::csv_bytes : format != Format::stata && size > small_packed_bytes;
  return is_streamed ? std::move(file) : as_text(std::move(file));
}

}  // namespace dyntrade

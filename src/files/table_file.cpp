#include "files/table_file.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/formats/formats.hpp"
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
  return part.starts_with("__MACOSX/") || std::ranges::any_of(std::array{".pdf", ".docx", ".html", ".md"}, ends) ||
         std::ranges::any_of(
             std::array{".", "readme", "read me", "notes", "licen", "metadata", "country_codes", "product_codes"},
             starts);
}

/// The position in `parts`, which are an archive's files or a workbook's sheets.
std::size_t choose_part(const std::string& name, const std::vector<std::string>& parts, fs::path& inner,
                        std::optional<int> year) {
  if (parts.empty()) throw InputError(name + ": it holds no table; download or save it again");
  const std::string wanted = lower_case(inner.generic_string()) + '/';
  std::vector<std::size_t> tables, of_year;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (!inner.empty() && wanted.starts_with(lower_case(parts[k]) + '/')) {
      inner = inner.generic_string().substr(std::min(parts[k].size() + 1, wanted.size() - 1));
      return k;
    }
    if (parts.size() > 1 && is_accompanying(parts[k])) continue;
    tables.push_back(k);
    names.push_back(parts[k]);
    if (year && year_in_name(parts[k]) == year) of_year.push_back(k);
  }
  if (!inner.empty()) {
    throw InputError(
        fmt::format("{}: it has no part {}; name one of {}", name, in_quotes(inner.string()), listed(parts)));
  }
  if (tables.size() == 1) return tables[0];
  if (of_year.size() == 1) return of_year[0];
  if (names.empty()) names = parts;
  const bool by_year = std::ranges::all_of(names, [](const std::string& part) { return year_in_name(part) > 0; });
  throw InputError(fmt::format("{}: it holds several tables ({}); {}name one after the file, as in {}/{}", name,
                               listed(names), by_year ? "for flows, set economy.year to one of those years, or " : "",
                               fs::path(name).filename().string(), names[0]));
}

void choose_sheet(TableFile& file, fs::path& inner, std::optional<int> year) {
  const std::vector<formats::Sheet> sheets = formats::filled_sheets(file);
  std::vector<std::string> names;
  for (const formats::Sheet& sheet : sheets) names.push_back(sheet.name);
  const formats::Sheet& chosen = sheets[choose_part(file.name, names, inner, year)];
  file.member = chosen.member;
  if (sheets.size() > 1) file.name += '/' + chosen.name;
}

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
  const fs::path outer = containing_file(path);
  TableFile file{.name = outer.string()};
  if (std::error_code absent; fs::is_regular_file(outer, absent)) {
    // A small file is then opened once, however often its start is looked at.
    constexpr std::size_t small_bytes = std::size_t{1} << 18U;
    if (fs::file_size(outer, absent) <= small_bytes) {
      file.bytes = read_bytes(outer, limits::csv_bytes);
    } else {
      file.path = outer;
    }
  } else {
    // A pipe can be read only once.
    file.bytes = read_bytes(path, limits::csv_bytes);
  }
  return open_table(std::move(file), outer == path ? fs::path() : path.lexically_relative(outer), year);
}

TableFile open_table(TableFile file, fs::path inner, std::optional<int> year) {
  constexpr int most_layers = 4;
  for (int layer = 0; layer < most_layers; ++layer) {
    const Format format = formats::format_of(first_bytes(file), file.name);
    bool is_packed = format == Format::gzip;
    if (format == Format::zip) {
      const std::vector<std::string> members = formats::zip_members(file);
      is_packed = !formats::is_workbook(members, file.name);
      if (is_packed) {
        file.member = members[choose_part(file.name, members, inner, year)];
      } else {
        choose_sheet(file, inner, year);
      }
    }
    const std::string name = is_packed && format == Format::zip ? file.name + '/' + file.member : file.name;
    if (!is_packed || formats::format_of(first_bytes(file, format), name) == Format::text) {
      if (!inner.empty())
        throw InputError(fmt::format("{}: it has no part {}; end the path here", name, in_quotes(inner.string())));
      file.name = name;
      return file;
    }
    // The readers of the other formats move about in a file, which a compressed one does not allow.
    TableFile unpacked{.name = name};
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
  const BlockSink counted = [&](std::string_view block, double share_done) {
    size += block.size();
    if (size > limits::streamed_bytes) {
      throw InputError(fmt::format("{}: it unpacks to more than the limit of {} GiB; keep only the years needed",
                                   file.name, limits::streamed_bytes >> 30U));
    }
    if (bar.is_due()) show(share_done);
    return sink(block);
  };
  if (format == Format::stata) {
    formats::stream_stata(file, counted);
  } else if (format == Format::zip && formats::is_workbook(formats::zip_members(file), file.name)) {
    formats::stream_sheet(file, counted);
  } else {
    unpack(file, format, counted);
  }
  if (bar.is_drawn()) show(1);
}

std::string table_bytes(TableFile file) {
  if (formats::format_of(first_bytes(file), file.name) == Format::text)
    return file.path.empty() ? std::move(file.bytes) : read_bytes(file.path, limits::csv_bytes);
  std::string bytes;
  stream_table(file, [&](std::string_view piece) {
    append_within_limit(bytes, piece, file.name);
    return true;
  });
  return bytes;
}

std::string read_table_bytes(const fs::path& file) { return table_bytes(open_table(file)); }

void require_within_limit(std::size_t size, const std::string& name) {
  if (size <= limits::csv_bytes) return;
  throw InputError(fmt::format("{}: it unpacks to more than the limit of {} MiB; keep only the rows and columns needed",
                               name, limits::csv_bytes >> 20U));
}

TableFile for_rereading(TableFile file) {
  constexpr std::size_t small_packed_bytes = std::size_t{2} << 20U;
  const std::uint64_t size = formats::RawInput(file).size();
  const Format format = formats::format_of(first_bytes(file), file.name);
  const bool is_converted =
      format == Format::stata || (format == Format::zip && formats::is_workbook(formats::zip_members(file), file.name));
  // table_bytes refuses a text that is past the limit at once, and gives its size.
  const bool is_streamed =
      format == Format::text ? size <= limits::csv_bytes : !is_converted && size > small_packed_bytes;
  if (is_streamed) return file;
  std::string name = file.name;
  return {std::move(name), table_bytes(std::move(file))};
}

}  // namespace dyntrade

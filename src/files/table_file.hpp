#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// A table in any format that we read: text, gzip, a member of a zip archive, a sheet of a workbook, or a Stata file.
/// Nothing here is collective, and faults throw InputError.
struct TableFile {
  /// Stands for the table in messages.
  std::string name;
  /// The file's content, where `path` is empty.
  std::string bytes;
  std::filesystem::path path;
  /// The part of an archive that holds the table, once open_table has chosen it.
  std::string member;
  /// What open_table left unread or had to assume. A CsvTable that is read from this file has them among its own.
  std::vector<std::string> warnings;
};

/// `path` may go on into an archive or a workbook, as in tables.zip/2020.csv or book.xlsx/Flows. Where it does not
/// and there are several tables, the one with `year` in its name is taken. A sheet becomes text in memory.
TableFile open_table(const std::filesystem::path& path, std::optional<int> year = {});
/// The same for a file that is in memory. `inner` is the rest of such a path.
TableFile open_table(TableFile file, std::filesystem::path inner = {}, std::optional<int> year = {});

/// The file on disk that holds `path`: the path itself, or the archive or workbook that it goes into.
std::filesystem::path containing_file(const std::filesystem::path& path);

/// The last number of four digits in a table's name, as 2020 in BACI_HS17_Y2020_V202401.csv.
std::optional<int> year_in_name(std::string_view name);

/// Takes the next piece of a text, and returns whether it wants more.
using TextSink = std::function<bool(std::string_view piece)>;

/// Hands over the table as the bytes of a CSV file, and shows its progress if that takes long. Throws InputError at a
/// line that is past the limit.
void stream_table(const TableFile& file, const TextSink& sink);

/// The same bytes at once. The limit on a table in memory holds for their unpacked size.
std::string table_bytes(TableFile file);
std::string read_table_bytes(const std::filesystem::path& file);
/// The same as a table in memory, which keeps its name and its warnings.
TableFile as_text(TableFile file);
/// Throws InputError where an unpacked size is past that limit.
void require_within_limit(std::size_t size, const std::string& name);

/// For a table that is to be streamed several times. It becomes text in memory if it is small or slow to convert, as a
/// Stata file is. The same limit holds.
TableFile for_rereading(TableFile file);

}  // namespace dyntrade

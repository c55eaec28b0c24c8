#include "tidy/export_paths.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/csv_writer.hpp"
#include "tidy/stata_file.hpp"

namespace dyntrade::tidy {
namespace {

void stage_csv(StagedFiles& files, const std::filesystem::path& target, const LongTable& table) {
  std::vector<std::string> header{"year", "iso"};
  if (!table.sectors.empty()) header.emplace_back("sector");
  for (const Variable& variable : table.variables) header.push_back(variable.name);
  CsvWriter csv(header);
  for (int row = 0; row < table.years; ++row) {
    for (int cell = 0; cell < table.rows_a_year(); ++cell) {
      csv.add(table.first_year + row).add(table.iso_of(cell));
      if (!table.sectors.empty()) csv.add(table.sector_of(cell));
      for (const Variable& variable : table.variables) csv.add(variable.values(row, cell));
      csv.end_row();
    }
  }
  files.add(target, csv.text());
}

int years_until(std::optional<int> last_year, const Solution& solution) {
  const int first_year = solution.experiment.first_year;
  const int horizon = solution.outcome.path.years();
  if (last_year && *last_year < first_year) {
    throw InputError(
        fmt::format("the last year to export is {}, but these results run from {} to {}; choose one of those",
                    *last_year, first_year, first_year + horizon - 1));
  }
  return last_year ? std::min(*last_year, first_year + horizon - 1) - first_year + 1 : horizon;
}

}  // namespace

std::vector<std::string> export_paths(const std::filesystem::path& results, Format format,
                                      const std::filesystem::path& out, std::optional<int> last_year) {
  check_output_folder(out);
  std::error_code absent;
  const std::filesystem::path file = std::filesystem::is_directory(results, absent) ? results / "results.h5" : results;
  const StoredResults stored = read_results(file);
  if (!stored.checksum_matches.value_or(true))
    throw InputError(file.string() + " has been changed or damaged since it was written; solve its scenario again");

  const std::string ending = format == Format::csv ? ".csv" : ".dta";
  StagedFiles files;
  // The sectors of an earlier export must not stand beside the countries of this one.
  if (!stored.solution.economy.sectors) files.remove(out / ("sector_paths" + ending));
  std::vector<std::string> names;
  for (const LongTable& table : long_tables(stored, years_until(last_year, stored.solution))) {
    names.push_back(table.name + ending);
    if (format == Format::csv) {
      stage_csv(files, out / names.back(), table);
    } else {
      files.add(out / names.back(), stata_file(table));
    }
  }
  files.commit();
  return names;
}

}  // namespace dyntrade::tidy

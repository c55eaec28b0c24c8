#include "tidy/export_paths.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/format.hpp"
#include "tidy/stata_file.hpp"

namespace dyntrade::tidy {
namespace {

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
                                      const std::filesystem::path& out, std::optional<int> last_year,
                                      const ExportedRows& rows) {
  check_output_folder(out);
  const StoredResults stored = read_intact_results(results);
  const Solution& solution = stored.solution;
  std::vector<int> years(years_until(last_year, solution) + (rows.base_year ? 1 : 0));
  std::iota(years.begin(), years.end(), rows.base_year ? 0 : 1);
  Measures measures(solution, routes_as_stored(stored),
                    rows.places.empty() ? each_country(solution.economy) : places_named(solution, rows.places),
                    years.back());

  const std::string ending = format == Format::csv ? ".csv" : ".dta";
  StagedFiles files;
  std::vector<std::string> names;
  const auto stage = [&](const LongTable& table) {
    names.push_back(table.name + ending);
    files.add(out / names.back(), format == Format::csv ? table.csv() : stata_file(table));
  };
  stage(paths_table(stored, measures, years));
  if (solution.economy.sectors) {
    stage(sector_paths_table(solution, measures, years));
  } else {
    // The sectors of an earlier export must not stand beside the countries of this one.
    files.remove(out / ("sector_paths" + ending));
  }
  files.commit();
  return names;
}

}  // namespace dyntrade::tidy

#include "sectors/results/sector_changes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text_table.hpp"
#include "dynamics/measures/places.hpp"
#include "dynamics/model/indicators.hpp"
#include "dynamics/results/worker_gains.hpp"

namespace dyntrade::sectors {
namespace {

constexpr std::size_t most_countries_shown = 4;

/// From the lowest to the highest, with the sector of each. A sector that is next to nothing can double and mean
/// nothing.
std::vector<std::pair<double, int>> ranked(const Economy& economy, int country, const auto& value_in) {
  std::vector<std::pair<double, int>> values;
  for (int s = 0; s < economy.sector_count(); ++s) {
    const bool matters = economy.sectors->output(country, s) > 1e-3 * economy.sectors->gdp[country];
    if (matters && !std::isnan(value_in(s))) values.emplace_back(value_in(s), s);
  }
  std::ranges::sort(values);
  return values;
}

std::string output_changes(const Solution& solution) {
  const Economy& economy = solution.economy;
  const Parameters& parameters = solution.experiment.parameters;
  const int sectors = economy.sector_count();
  // A shock that ends has no long run of its own, so its last year stands in.
  int last_year = 0;
  for (const Shock& shock : solution.experiment.shocks)
    last_year = std::max(last_year, shock.end.value_or(std::numeric_limits<int>::max()));
  const bool passes = last_year <= solution.outcome.path.years();
  const auto state = [&](const Outcome& outcome) {
    return by_sector(passes ? outcome.path.one_year(last_year - 1) : outcome.steady_state, "real_output", parameters);
  };
  const Table after = state(solution.outcome);
  const Table before = solution.no_shock ? state(*solution.no_shock)
                                         : by_sector(solution.initial_steady_state, "real_output", parameters);

  TextTable table({"Country", "Sectors that grow most", "Output, %", "Sectors that shrink most", "Output, %"}, 4);
  for (const int i : countries_to_show(solution, most_countries_shown)) {
    const std::vector<std::pair<double, int>> changes =
        ranked(economy, i, [&](int s) { return 100 * (after(0, i * sectors + s) / before(0, i * sectors + s) - 1); });
    constexpr std::size_t most_sectors = 3;
    constexpr double least_change = 0.005;
    for (std::size_t k = 0; k < std::min(most_sectors, changes.size()); ++k) {
      std::vector<std::string> cells{k == 0 ? economy.iso[i] : ""};
      for (const auto& [change, sector] : {changes[changes.size() - 1 - k], changes[k]}) {
        const bool fits = cells.size() == 1 ? change >= least_change : change <= -least_change;
        cells.push_back(fits ? short_name(economy.sector_name[sector]) : "");
        cells.push_back(fits ? fmt::format("{:+9.2f}", change) : "");
      }
      if (k == 0 || !cells[1].empty() || !cells[3].empty()) table.add_row(std::move(cells));
    }
  }
  return fmt::format("The change in real output {}:\n\n{}\n",
                     passes ? fmt::format("in year {}, the shock's last", solution.experiment.calendar_year(last_year))
                            : "in the long run",
                     table.text());
}

std::string best_and_worst_jobs(const Solution& solution) {
  const Table gains = worker_gains(solution);
  if (gains.empty()) return "";
  const Economy& economy = solution.economy;
  TextTable table({"Country", "Best sector to start in", "Gain, %", "Worst sector to start in", "Gain, %"}, 4);
  for (const int i : countries_to_show(solution, most_countries_shown)) {
    const std::vector<std::pair<double, int>> jobs = ranked(economy, i, [&](int s) { return gains(i, s); });
    if (jobs.empty()) continue;
    std::vector<std::string> cells{economy.iso[i]};
    for (const auto& [gain, sector] : {jobs.back(), jobs.front()}) {
      cells.push_back(short_name(economy.sector_name[sector]));
      cells.push_back(fmt::format("{:+7.2f}", gain));
    }
    table.add_row(std::move(cells));
  }
  return fmt::format(
      "A worker's gain in expected real wages, which leaves out income from capital and from taxes on trade:\n\n{}\n",
      table.text());
}

}  // namespace

std::string sector_changes(const Solution& solution) {
  if (solution.economy.sector_count() < 2 || solution.experiment.shocks.empty()) return "";
  // Both are collective, so their order must not be left to the compiler.
  const std::string output = output_changes(solution);
  return output + best_and_worst_jobs(solution);
}

}  // namespace dyntrade::sectors

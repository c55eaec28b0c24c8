#include "sectors/solve/sector_costs.hpp"

#include <cmath>

#include "parallel/grid_choice.hpp"
#include "sectors/solve/sector_system.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::sectors {
namespace {

/// At most this share of all routes changes from year to year.
double share_phased_in(const std::vector<Shock>& shocks, int countries) {
  const auto share = [&](const auto& list) { return list.empty() ? 1 : static_cast<double>(list.size()) / countries; };
  double total = 0;
  for (const Shock& shock : shocks) {
    if (!shock.on_routes() || shock.phase_in == 1) continue;
    total += shock.routes.empty() ? share(shock.importers) * share(shock.exporters) : share(shock.routes) / countries;
  }
  return std::min(total, 1.0);
}

/// The values and changes by country, sector and year that the equations keep, as measured.
int arrays_by_sector(const Parameters& parameters) {
  const auto [sourcing, capital, labour] = parameters.frictions;
  int arrays = 18 + (sourcing ? 12 : 0) + (capital ? 30 : 0) + (labour ? 30 : 0);
  for (const double elasticity :
       {parameters.elasticity_inputs, parameters.elasticity_value_added, parameters.elasticity_final})
    arrays += elasticity != 1 ? 8 : 0;
  return arrays;
}

/// The doubles in one country's matrix of slopes for one period, in the preconditioner under frictions.
double size_of_period(int sectors, const Frictions& frictions) {
  const auto [sourcing, capital, labour] = frictions;
  const double inputs = sectors * (2.0 + (sourcing ? 1 : 0) + (capital ? 3 : 0) + (labour ? 3 : 0)) + 9;
  return inputs * (inputs + 2 * sectors);
}

/// That preconditioner has one for the first year, one for the last, and one for each period between.
double size_of_recursions(int countries, int sectors, const Experiment& experiment, int ranks) {
  const Frictions& frictions = experiment.parameters.frictions;
  if (!frictions.any()) return 0;
  const bool closes_borders =
      has_kind(experiment.shocks, ShockKind::autarky_each) || has_kind(experiment.shocks, ShockKind::autarky_bloc);
  const int periods = (closes_borders ? 3 : 1) + extra_periods(countries, sectors, frictions, ranks);
  return countries * size_of_period(sectors, frictions) * (2 + periods);
}

}  // namespace

int extra_periods(int countries, int sectors, const Frictions& frictions, int ranks) {
  constexpr double most = 10, bytes_a_rank = 300e6;
  const double bytes_a_period = sizeof(double) * size_of_period(sectors, frictions) * countries / ranks;
  return static_cast<int>(std::min(most, bytes_a_rank / bytes_a_period));
}

int longest_row(int sectors, const Parameters& parameters) {
  const std::vector<Unknown> declared = unknowns(parameters.frictions);
  const auto by_sector = static_cast<int>(std::ranges::count(declared, true, &Unknown::by_sector));
  const int by_country = static_cast<int>(declared.size()) - by_sector;
  // The unknowns, or the slopes that link a country's year to its neighbours.
  return std::max(by_sector * sectors + by_country, 3 * by_country * by_country);
}

int ranks_for_one_year(int countries, int sectors) {
  // Below this many country-sectors a rank, messages cost a one-year problem more than its sums do.
  constexpr int markets_worth_a_rank = 400;
  return std::clamp(countries * sectors / markets_worth_a_rank, 1, countries);
}

double modelled_time(int countries, int sectors, int years, GridShape grid) {
  // Ranks that share years exchange every country's supply and demand. Ranks that share countries each repeat the work
  // on one year's matrices, and the steady states together are as much work as some more years.
  constexpr double exchange = 0.08, message = 60, one_years_matrices = 8, steady_states = 20;
  const auto share = [](int total, int parts) { return std::ceil(1.0 * total / parts); };
  const double own_countries = share(countries, grid.countries), own_years = share(years, grid.years);
  const int for_one_year = std::min(ranks_for_one_year(countries, sectors), grid.countries * grid.years);
  // Every rank also solves the world as one more country.
  return sectors *
             ((own_countries + 1) * (own_years + one_years_matrices) +
              exchange * (countries - own_countries) * own_years + steady_states * share(countries, for_one_year)) +
         message * (grid.countries + grid.years);
}

GridShape best_grid(int countries, int sectors, int years, int ranks) {
  return choose_grid({countries, years}, ranks,
                     [&](GridShape grid) { return modelled_time(countries, sectors, years, grid); });
}

MemoryNeed memory_estimate(const WorldData& data, const Experiment& experiment, int ranks) {
  const int countries = data.countries(), sectors = data.sectors->sectors(), years = experiment.solver.horizon;
  const Parameters& parameters = experiment.parameters;
  const GridShape grid = best_grid(countries, sectors, years, ranks);
  const double routes = 1.0 * countries * countries * sectors, uses = 1.0 * countries * sectors * sectors,
               markets = 1.0 * countries * sectors * years, points = 1.0 * countries * years;
  double vector = 0;
  for (const Unknown& unknown : unknowns(parameters.frictions)) vector += unknown.by_sector ? markets : points;
  // Vectors of unknowns for the Krylov basis and Newton, the system's own arrays, and the households' derivatives and
  // factors.
  const double solver =
      ((2 * SectorSystem::path_basis + 6) * vector + arrays_by_sector(parameters) * markets + 300 * points +
       size_of_recursions(countries, sectors, experiment, grid.countries * grid.years)) /
      (grid.countries * grid.years);
  // The size of the data's tables, of the benchmark's, and of the grid's rows of those.
  const double tables = 2 * routes + uses;
  // A shock's start and end may each bring new matrices. In between, only its own routes have a number for each year.
  const double regimes = std::ceil(1.0 * count_cost_regimes(experiment) / grid.years);
  const double lasting = std::min(regimes, 1.0 + 2.0 * static_cast<double>(experiment.shocks.size()));
  // Slow suppliers need more tables, and one year's slopes on every route.
  const double more_tables = parameters.frictions.sourcing ? 2 : 0, slopes = 5 * more_tables * routes;
  const double changing = (3 + more_tables) * routes * share_phased_in(experiment.shocks, countries) * (regimes - 1);
  const double matrices = ((2 + more_tables) * routes * lasting + changing + slopes +
                           8 * uses * std::min(regimes, lasting + 4) + (grid.countries < ranks ? tables : 0)) /
                          grid.countries;
  const auto stored_by_sector =
      static_cast<double>(std::ranges::count(fields_of(sectors, parameters.frictions), true, &Field::by_sector));
  const double paths = (experiment.initial.is_steady_state() ? 1 : 2) * (stored_by_sector * markets + 20 * points);
  // A caller who keeps the data whole gets a whole solution back too.
  const bool whole = data.holders.size() < ranks;
  const double of_any_rank = solver + matrices + (2 * tables + paths) / ranks + (whole ? 2 * tables : 0);
  // Rank 0 has read all the data.
  return {sizeof(double) * std::max(1.5 * tables, of_any_rank + (whole ? paths : 0)), sizeof(double) * of_any_rank};
}

}  // namespace dyntrade::sectors

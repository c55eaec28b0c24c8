#include "sectors/solve/sector_system.hpp"

#include <cmath>
#include <utility>

#include "base/format.hpp"
#include "sectors/equations.hpp"
#include "sectors/solve/sector_costs.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::sectors {

RouteMatrices benchmark_weights(const SectorEconomy& benchmark, Slice importers) {
  RouteMatrices weights;
  for (const Table& shares : benchmark.trade_shares)
    weights.emplace_back(
        Eigen::Map<const Matrix>(shares.row(importers.first).data(), importers.count, shares.columns()));
  return weights;
}

SectorSystem::SectorSystem(const RankGrid& grid, const Problem& problem, RouteMatrices inherited)
    : FormulaSystem(layout_of(grid, problem)),
      economy_(problem.economy),
      initial_gdp_(problem.initial_gdp.begin(), problem.initial_gdp.end()),
      problem_(problem.in(economy_)) {
  problem_.initial_gdp = initial_gdp_;
  const std::vector<Regime> regimes = regimes_of(layout(), problem_);
  if (problem.rules.frictions.sourcing && inherited.empty())
    inherited = benchmark_weights(*economy_.sectors, layout().countries);
  write_equations(formulas_to_write(), World(formulas_to_write(), problem_, regimes, inherited), foreign_);
  std::vector<int> kept = foreign_.kept();
  kept.push_back(formulas().reports().at("numeraire"));
  complete(links_years_by_sector(formulas()) ? periods_of_whole_path(problem_) : periods_of(layout(), regimes), kept);
}

bool SectorSystem::refine() {
  if (std::exchange(is_refined_, true) || !links_years_by_sector(formulas())) return false;
  change_periods(periods_of_whole_path(
      problem_, extra_periods(layout().all_countries, layout().sectors, problem_.rules.frictions, ranks().size())));
  return true;
}

RouteMatrices SectorSystem::supplier_weights_before(int year) const {
  const SupplierSums* sums = supplier_sums_in(formulas());
  if (sums == nullptr) return {};
  const Layout& own = layout();
  const int row = year - problem_.first_year;
  RouteMatrices weights(own.sectors, Matrix::Zero(own.countries.count, own.all_countries));
  for (int s = 0; s < own.sectors; ++s) {
    if (own.years.contains(row)) weights[s] = sums->weights_after(s, row - own.years.first);
    own.grid.across_years().sum({weights[s].data(), static_cast<std::size_t>(weights[s].size())});
  }
  return weights;
}

double SectorSystem::largest_numeraire() const {
  double largest = 0;
  const View terms = value(formulas().reports().at("numeraire")).across_countries(0);
  for (int i = 0; i < terms.rows; ++i) largest = std::max(largest, terms.row(i).abs().maxCoeff());
  return largest;
}

OwnLevels SectorSystem::levels_at(const double* x) const {
  OwnLevels own{.countries = layout().countries};
  std::vector<int> nodes;
  std::vector<Table*> tables;
  const auto ask = [&](std::string_view name, bool by_sector, Table& table) {
    const auto report = formulas().reports().find(name);
    if (report == formulas().reports().end() || formulas().nodes()[report->second].by_sector != by_sector)
      throw std::logic_error(fmt::format("the equations do not report {} as it is declared", name));
    nodes.push_back(report->second);
    tables.push_back(&table);
  };
  for (const Field& field : fields_of(layout().sectors, problem_.parameters.frictions)) {
    if (field.kind != FieldKind::from_accounts) ask(field.path, field.by_sector, field.of(own.levels.paths));
  }
  ask("next_capital", false, own.levels.next_capital);
  ask("next_assets", false, own.levels.next_assets);
  Evaluation reported(formulas(), {}, nodes);
  reported.run(x, nullptr);
  for (std::size_t k = 0; k < nodes.size(); ++k) *tables[k] = layout().own_table(reported.value(nodes[k]));
  return own;
}

std::string SectorSystem::describe_worst(const double* error) const {
  const auto size = [](double number) { return std::isnan(number) ? INFINITY : std::abs(number); };
  const Layout& own = layout();
  const std::ptrdiff_t worst = std::ranges::max_element(error, error + own.size(), {}, size) - error;
  const auto year = problem_.first_year + own.years.first + worst % own.years.count;
  const auto row = static_cast<int>(worst / own.years.count % own.rows());
  const std::string& iso = economy_.iso[own.countries.first + worst / own.years.count / own.rows()];
  const std::vector<Entry>& equations = formulas().equation_names();
  const Entry& equation = *std::ranges::find_if(
      equations, [&](const Entry& one) { return own.rows_of(equations, one.name).contains(row); });
  const std::string text = fmt::format(
      "the {} equation{} in {}{}, {}", equation.name,
      equation.by_sector ? " of sector " + economy_.sector_code[row % own.sectors] : "", iso,
      own.all_years > 1 ? fmt::format(" in year {} of the path", year) : "",
      std::isfinite(error[worst]) ? fmt::format("off by {:.2g}", std::abs(error[worst])) : "which is not a number");
  // The lowest rank that has the largest error speaks for all.
  const bool is_largest = size(error[worst]) == ranks().max(size(error[worst]));
  const int speaker = -static_cast<int>(ranks().max(is_largest ? -ranks().rank() : -ranks().size()));
  std::array<char, 400> message{};
  text.copy(message.data(), message.size() - 1);
  MPI_Bcast(message.data(), message.size(), MPI_CHAR, speaker, ranks().handle());
  return message.data();
}

}  // namespace dyntrade::sectors

#include "sectors/unknowns.hpp"

#include <cmath>

#include "dynamics/solve/guesses.hpp"

namespace dyntrade::sectors {

namespace {

/// 0 where either is 0.
double log_ratio(double value, double base) { return value / base > 0 && base != 0 ? std::log(value / base) : 0; }

}  // namespace

std::vector<Unknown> unknowns(const Frictions& frictions) {
  using enum Unknown::Units;
  constexpr bool by_sector = true;
  const auto zero = [](const Cell& /*cell*/) { return 0.0; };
  std::vector<Unknown> all{
      // ln V̂, which is ln Ĝ unless the shares of value added move with prices
      {{"output", by_sector},
       log_value,
       zero,
       [](const Cell& at) {
         const double output = at.benchmark.output(at.country, at.sector);
         const double value_added = output * at.benchmark.value_added_shares(at.country, at.sector);
         return value_added != 0 ? log_ratio(at.of_sector(&SectorPaths::value_added), value_added)
                                 : log_ratio(at.of_sector(&SectorPaths::output), output);
       }},
      // ln P̂
      {{"price", by_sector},
       log_price,
       zero,
       [](const Cell& at) { return std::log(at.of_sector(&SectorPaths::price)); }},
      // ln Y
      {{"gdp"},
       log_value,
       [](const Cell& at) { return std::log(at.benchmark.gdp[at.country]); },
       [](const Cell& at) { return std::log(at.of_country(&Paths::gdp)); }},
      // ln E_c
      {{"consumption"},
       log_value,
       [](const Cell& at) { return std::log(at.benchmark.consumption[at.country]); },
       [](const Cell& at) { return spending_in(*at.paths, at.row, at.country, at.problem.rules).log_consumption; }},
      // ln(E_x/E_c), but see InvestmentRule::irreversible
      {{"investment"},
       real,
       [](const Cell& at) {
         return std::log(at.benchmark.investment[at.country] / at.benchmark.consumption[at.country]);
       },
       [](const Cell& at) { return spending_in(*at.paths, at.row, at.country, at.problem.rules).investment; }},
      // ln K of next year
      {{"capital"},
       real,
       [](const Cell& at) { return std::log(at.benchmark.investment[at.country] / at.problem.rules.delta); },
       [](const Cell& at) { return std::log(at.of_country(&Paths::capital)); }},
      // A of next year, over initial GDP
      {{"assets"}, real, zero, zero}};
  if (frictions.capital) {
    // ln(X/(δK)) of a sector
    all.push_back({{"investment rate", by_sector}, real, zero, [](const Cell& at) {
                     return log_ratio(at.of_sector(&SectorPaths::investment),
                                      at.problem.rules.delta * at.of_sector(&SectorPaths::capital));
                   }});
  }
  if (frictions.labour) {
    // ln n
    all.push_back({{"hiring rate", by_sector}, real, zero, [](const Cell& at) {
                     return log_ratio(at.of_sector(&SectorPaths::hires),
                                      at.problem.parameters.labour_turnover * at.of_sector(&SectorPaths::incumbents));
                   }});
    // ln Ω̂, which is near the log of the change in the average wage
    all.push_back({{"recruit's price"}, log_value, zero, [](const Cell& at) {
                     return log_ratio(at.of_country(&Paths::gdp),
                                      at.benchmark.gdp[at.country] * at.of_country(&Paths::population));
                   }});
  }
  return all;
}

Layout layout_of(const RankGrid& grid, const Problem& problem) {
  const std::vector<Unknown> declared = unknowns(problem.rules.frictions);
  return {grid, problem.countries(), problem.economy.sector_count(), problem.years, {declared.begin(), declared.end()}};
}

}  // namespace dyntrade::sectors

#include "sectors/unknowns.hpp"

#include <cmath>

#include "dynamics/solve/guesses.hpp"

namespace dyntrade::sectors {

std::vector<Unknown> unknowns(const Parameters& /*parameters*/) {
  using enum Unknown::Units;
  constexpr bool by_sector = true;
  const auto zero = [](const Cell& /*cell*/) { return 0.0; };
  return {// ln Ĝ
          {{"output", by_sector},
           log_value,
           zero,
           [](const Cell& at) {
             const double ratio = at.of_sector(&SectorPaths::output) / at.benchmark.output(at.country, at.sector);
             return ratio > 0 && std::isfinite(ratio) ? std::log(ratio) : 0;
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
}

Layout layout_of(const RankGrid& grid, const Problem& problem) {
  const std::vector<Unknown> declared = unknowns(problem.parameters);
  return {grid, problem.countries(), problem.economy.sector_count(), problem.years, {declared.begin(), declared.end()}};
}

}  // namespace dyntrade::sectors

#include "sectors/verify/sector_conditions.hpp"

namespace dyntrade::verify {
namespace {

InverseTechnology sector_technology(const SectorYear& now, int i, int s) {
  return InverseTechnology::investing(now.parameters, now(&SectorPaths::investment, i, s),
                                      now(&SectorPaths::capital, i, s));
}

void check_capital_link(const SectorYear& now, const SectorYear& next, int i, int s) {
  const Parameters& p = now.parameters;
  const double capital = now(&SectorPaths::capital, i, s), investment = now(&SectorPaths::investment, i, s);
  const InverseTechnology needed(p, next(&SectorPaths::capital, i, s) - (1 - p.delta) * capital, capital);
  now.record("Each sector's investment builds its capital", i, (needed.value - investment) / (capital + investment));
  if (next.year.surprise) return;
  // Both are in units of consumption.
  const double cost =
      now(&Paths::price_investment, i) * sector_technology(now, i, s).by_next / now(&Paths::price_consumption, i);
  const double payoff =
      (next.rental(i, s) - next(&Paths::price_investment, i) * sector_technology(next, i, s).by_current) /
      next(&Paths::price_consumption, i);
  now.record("Euler equation for each sector's capital", i,
             std::log(payoff / cost) - log_required_return(now.context, now.year, next.year, i));
}

}  // namespace

void check_sector_capital(const SectorYear& now, int i) {
  const double capital = now(&Paths::capital, i), investment = now(&Paths::investment, i);
  constexpr std::string_view totals = "Sectors' stocks and investment add up to the country's";
  now.record(totals, i, relative_gap(now.total(&SectorPaths::capital, i), capital));
  now.record(totals, i, relative_gap(now.total(&SectorPaths::investment, i), investment));
  double worth = 0;
  for (int s = 0; s < now.sectors(); ++s) {
    const double stock = now(&SectorPaths::capital, i, s), invested = now(&SectorPaths::investment, i, s);
    if (!now.year.frictions.capital) {
      const double share = now(&SectorPaths::value_added, i, s) / now(&Paths::gdp, i);
      now.record("Without frictions, capital follows value added", i,
                 std::abs(stock / capital - share) + std::abs(invested / investment - share));
    } else if (now.holds_factors(i, s)) {
      worth += now(&Paths::price_investment, i) * sector_technology(now, i, s).by_next * stock;
    } else {
      now.record("A sector with no value added holds no factors", i, (std::abs(stock) + std::abs(invested)) / capital);
    }
  }
  if (now.year.frictions.capital) {
    now.record("The price of capital is the average of the sectors'", i,
               relative_gap(now(&Paths::price_capital, i), worth / capital));
  }
}

void check_capital_path(std::span<const SectorYear> path, int i) {
  const SectorYear &first = path.front(), &last = path.back();
  for (int s = 0; s < first.sectors(); ++s) {
    if (!first.holds_factors(i, s)) continue;
    const double share = first.first_value_added(i, s) / first.benchmark.gdp[i];
    first.record("Sectors start with capital in proportion to value added", i,
                 relative_gap(first(&SectorPaths::capital, i, s), share * first(&Paths::capital, i)));
    for (std::size_t t = 0; t + 1 < path.size(); ++t) check_capital_link(path[t], path[t + 1], i, s);
    last.record(
        "In the last year, each sector replaces its worn capital", i,
        relative_gap(last(&SectorPaths::investment, i, s), last.parameters.delta * last(&SectorPaths::capital, i, s)));
  }
}

}  // namespace dyntrade::verify

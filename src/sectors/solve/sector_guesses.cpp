#include "sectors/solve/sector_guesses.hpp"

#include <cmath>

#include "base/error.hpp"
#include "dynamics/solve/guesses.hpp"

namespace dyntrade::sectors {
namespace {

/// One country's unknowns in one year.
class Unknowns {
 public:
  /// Those of the benchmark.
  Unknowns(const Problem& problem, int country)
      : sectors_(problem.economy.sectors->sectors()), values_(Eigen::ArrayXd::Zero(2 * sectors_ + unknown::count)) {
    const SectorEconomy& economy = *problem.economy.sectors;
    aggregate(unknown::gdp) = std::log(economy.gdp[country]);
    aggregate(unknown::consumption) = std::log(economy.consumption[country]);
    aggregate(unknown::investment) = std::log(economy.investment[country] / economy.consumption[country]);
    aggregate(unknown::capital) = std::log(economy.investment[country] / problem.rules.delta);
  }

  /// Those of one row of an equilibrium, with that row's capital and no assets.
  Unknowns(const Problem& problem, int country, const Paths& paths, int row) : Unknowns(problem, country) {
    for (int s = 0; s < sectors_; ++s) {
      const double ratio =
          paths.sectors.output(row, country * sectors_ + s) / problem.economy.sectors->output(country, s);
      values_[s] = ratio > 0 && std::isfinite(ratio) ? std::log(ratio) : 0;
      values_[sectors_ + s] = std::log(paths.sectors.price(row, country * sectors_ + s));
    }
    const SpendingGuess spending = spending_in(paths, row, country, problem.rules);
    aggregate(unknown::gdp) = std::log(paths.gdp(row, country));
    aggregate(unknown::consumption) = spending.log_consumption;
    aggregate(unknown::investment) = spending.investment;
    aggregate(unknown::capital) = std::log(paths.capital(row, country));
  }

  Eigen::ArrayXd& values() { return values_; }
  double& aggregate(int which) { return values_[2 * sectors_ + which]; }
  void scale_prices(double log_factor) { values_.segment(sectors_, sectors_) += log_factor; }
  void scale_price_level(double log_factor) {
    values_.head(2 * sectors_) += log_factor;
    aggregate(unknown::gdp) += log_factor;
    aggregate(unknown::consumption) += log_factor;
  }

 private:
  int sectors_;
  Eigen::ArrayXd values_;
};

/// [year, unknown] of one country of this rank.
Eigen::Map<Eigen::ArrayXXd> country_in(Buffer& x, const Layout& layout, int country) {
  return {layout.part(x.data(), country).outputs.data, layout.years.count, layout.unknowns()};
}

}  // namespace

Buffer stay_at(const Layout& layout, const Problem& problem, const Paths* year) {
  Buffer x(layout.size());
  for (int i = 0; i < layout.countries.count; ++i) {
    const int country = layout.countries.first + i;
    Unknowns still = year != nullptr ? Unknowns(problem, country, *year, 0) : Unknowns(problem, country);
    country_in(x, layout, i).rowwise() = still.values().transpose();
  }
  return x;
}

Buffer guess_path(const Layout& layout, const Problem& problem, const Paths& initial, const Paths& destination,
                  const Paths* on_impact) {
  const PathGuess path(problem, initial, destination);
  Buffer x(layout.size());
  for (int i = 0; i < layout.countries.count; ++i) {
    const int country = layout.countries.first + i;
    Unknowns before(problem, country, initial, 0), after(problem, country, destination, 0), now = before;
    Unknowns missed = on_impact != nullptr ? Unknowns(problem, country, *on_impact, 0) : after;
    missed.values() -= after.values();
    if (on_impact != nullptr) missed.scale_prices(-path.on_impact(country).log_scarcity);
    for (int t = 0; t < layout.years.count; ++t) {
      const PathGuess::Year year = path.at(layout.years.first + t, country);
      now.values() =
          before.values() + year.shocks_done * (after.values() - before.values()) + year.impact_left * missed.values();
      now.scale_prices(year.log_scarcity);
      now.aggregate(unknown::capital) = year.log_next_capital;
      now.scale_price_level(year.log_price_level);
      country_in(x, layout, i).row(t) = now.values().transpose();
    }
  }
  return x;
}

Table unknowns_of(const Paths& earlier, const Problem& problem) {
  const int sectors = problem.economy.sectors->sectors();
  if (earlier.sectors.output.columns() != problem.countries() * sectors) {
    throw InputError("the first guess has other sectors: use a result for the same data");
  }
  const int count = 2 * sectors + unknown::count;
  Table all(problem.years, problem.countries() * count);
  const std::vector<EarlierYear> years = earlier_years(earlier, problem);
  for (int row = 0; row < problem.years; ++row) {
    for (int i = 0; i < problem.countries(); ++i) {
      Unknowns x(problem, i, earlier, years[row].row);
      x.scale_price_level(years[row].log_price_level);
      x.aggregate(unknown::capital) = years[row].log_next_capital[i];
      x.aggregate(unknown::assets) = years[row].next_assets[i];
      std::ranges::copy(x.values(), &all(row, i * count));
    }
  }
  return all;
}

}  // namespace dyntrade::sectors

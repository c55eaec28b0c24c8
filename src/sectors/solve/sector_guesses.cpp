#include "sectors/solve/sector_guesses.hpp"

#include "base/error.hpp"
#include "dynamics/solve/guesses.hpp"
#include "sectors/unknowns.hpp"

namespace dyntrade::sectors {
namespace {

/// Makes one country's unknowns in one year, as a column.
class Guesser {
 public:
  Guesser(const Layout& layout, const Problem& problem)
      : price_level(Eigen::ArrayXd::Zero(layout.rows())),
        scarcity(price_level),
        capital(layout.rows_of("capital").first),
        assets(layout.rows_of("assets").first),
        problem_(problem),
        unknowns_(unknowns(problem.rules.frictions)) {
    for (const Unknown& unknown : unknowns_) {
      const auto [first, count] = rows_.emplace_back(layout.rows_of(unknown.name));
      price_level.segment(first, count) = unknown.units != Unknown::Units::real ? 1 : 0;
      scarcity.segment(first, count) = unknown.units == Unknown::Units::log_price ? 1 : 0;
    }
  }

  /// Those of one row of an equilibrium, with that row's capital and no assets; or the benchmark's, without `paths`.
  Eigen::ArrayXd at(int country, const Paths* paths, int row = 0) const {
    Eigen::ArrayXd values(price_level.size());
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      const auto value = paths != nullptr ? unknowns_[k].in_results : unknowns_[k].in_benchmark;
      for (int s = 0; s < rows_[k].count; ++s)
        values[rows_[k].first + s] = value({problem_, *problem_.economy.sectors, paths, row, country, s});
    }
    return values;
  }

  /// 1 in the rows that move with the log of the price level, and in those that move with the scarcity of capital.
  Eigen::ArrayXd price_level, scarcity;
  /// The rows of the two stocks.
  int capital, assets;

 private:
  const Problem& problem_;
  std::vector<Unknown> unknowns_;
  std::vector<Slice> rows_;
};

/// [year, unknown] of one country of this rank.
Eigen::Map<Eigen::ArrayXXd> country_in(Buffer& x, const Layout& layout, int country) {
  return {layout.array(x.data()).of_country(country).data, layout.years.count, layout.rows()};
}

}  // namespace

Buffer stay_at(const Layout& layout, const Problem& problem, const Paths* year) {
  const Guesser guess(layout, problem);
  Buffer x(layout.size());
  for (int i = 0; i < layout.countries.count; ++i)
    country_in(x, layout, i).rowwise() = guess.at(layout.countries.first + i, year).transpose();
  return x;
}

Buffer guess_path(const Layout& layout, const Problem& problem, const Paths& initial, const Paths& destination,
                  const Paths* on_impact) {
  const Guesser guess(layout, problem);
  const PathGuess path(problem, initial, destination);
  Buffer x(layout.size());
  for (int i = 0; i < layout.countries.count; ++i) {
    const int country = layout.countries.first + i;
    const Eigen::ArrayXd before = guess.at(country, &initial), after = guess.at(country, &destination);
    Eigen::ArrayXd missed = Eigen::ArrayXd::Zero(layout.rows()), now;
    if (on_impact != nullptr)
      missed = guess.at(country, on_impact) - after - path.on_impact(country).log_scarcity * guess.scarcity;
    for (int t = 0; t < layout.years.count; ++t) {
      const PathGuess::Year year = path.at(layout.years.first + t, country);
      now = before + year.shocks_done * (after - before) + year.impact_left * missed +
            year.log_scarcity * guess.scarcity + year.log_price_level * guess.price_level;
      now[guess.capital] = year.log_next_capital;
      country_in(x, layout, i).row(t) = now.transpose();
    }
  }
  return x;
}

Table unknowns_of(const Layout& layout, const Paths& earlier, const Problem& problem) {
  if (earlier.sector_count() != layout.sectors)
    throw InputError("the first guess has other sectors: use a result for the same data");
  const Guesser guess(layout, problem);
  Table all(problem.years, problem.countries() * layout.rows());
  const std::vector<EarlierYear> years = earlier_years(earlier, problem);
  for (int row = 0; row < problem.years; ++row) {
    for (int i = 0; i < problem.countries(); ++i) {
      Eigen::ArrayXd x = guess.at(i, &earlier, years[row].row) + years[row].log_price_level * guess.price_level;
      x[guess.capital] = years[row].log_next_capital[i];
      x[guess.assets] = years[row].next_assets[i];
      std::ranges::copy(x, &all(row, i * layout.rows()));
    }
  }
  return all;
}

}  // namespace dyntrade::sectors

#include "sectors/verify/sector_markets.hpp"

#include "sectors/verify/sector_conditions.hpp"

namespace dyntrade::verify {
namespace {

void check_totals(const SectorYear& now, int i) {
  double at_home = 0;
  for (int s = 0; s < now.sectors(); ++s)
    at_home += now(&SectorPaths::home_share, i, s) * now(&SectorPaths::spending, i, s);
  const double spending = now.total(&SectorPaths::spending, i);
  constexpr std::string_view totals = "Sectors add up to the country";
  now.record(totals, i, relative_gap(now(&Paths::intermediates_produced, i), now.total(&SectorPaths::output, i)));
  now.record(totals, i, relative_gap(now(&Paths::intermediates_used, i), spending));
  now.record(totals, i, now(&Paths::home_share, i) - at_home / spending);
}

void check_transfers(const SectorYear& now) {
  const Year& year = now.year;
  const SectorEconomy& benchmark = now.benchmark;
  const auto transfer = [&](int i) { return year.paths->transfer(year.row, i); };
  if (now.parameters.deficit_rule == DeficitRule::world) {
    for (int i = 0; i < year.countries(); ++i)
      now.record_value("Transfers are fixed shares of world GDP", i, transfer(i) - benchmark.transfers[i]);
    return;
  }
  // A country may spend Ξ (Y + R + Δ Ŷ), where Ξ makes its bloc's spending equal to the bloc's income.
  const auto income = [&](int i) { return year(&Paths::gdp, i) + year.paths->revenue(year.row, i); };
  const auto claim = [&](int i) {
    return income(i) + benchmark.transfers[i] * year(&Paths::gdp, i) / benchmark.gdp[i];
  };
  const std::vector<double> incomes = year.bloc_sums(income), claims = year.bloc_sums(claim);
  for (int i = 0; i < year.countries(); ++i) {
    now.record_value("Transfers follow each country's own income", i,
                     income(i) + transfer(i) - claim(i) * incomes[year.bloc(i)] / claims[year.bloc(i)]);
  }
}

class SectorMarkets : public MarketChecks {
 public:
  explicit SectorMarkets(const StoredResults& results) : results_(results) {}

  void check(const Context& context, const Year& year) const override {
    const SectorYear now(context, year);
    for (int i = 0; i < year.countries(); ++i) check_firms(now, i, results_.solution.experiment.shocks);
    if (!year.frictions.sourcing) check_trade(now, routes_of(year), nullptr);
    for (int i = 0; i < year.countries(); ++i) {
      check_totals(now, i);
      if (context.parameters.frictions.capital) check_sector_capital(now, i);
      if (context.parameters.frictions.labour) check_employment(now, i);
    }
    check_transfers(now);
  }

  void check_links(const Context& context, std::span<const Year> years) const override {
    const Frictions& frictions = context.parameters.frictions;
    std::vector<SectorYear> path;
    for (const Year& year : years) path.emplace_back(context, year);
    if (frictions.sourcing) {
      std::vector<Table> weights = context.economy.sectors->trade_shares;
      for (const SectorYear& now : path) check_trade(now, routes_of(now.year), &weights);
    }
    for (int i = 0; i < context.economy.countries(); ++i) {
      if (frictions.capital) check_capital_path(path, i);
      if (frictions.labour) check_labour_path(path, i);
    }
  }

  void check_gains(const Context& context) const override {
    if (context.parameters.frictions.labour) check_worker_gains(context, results_);
  }

  /// The costs are the index of Head and Ries: the geometric mean of the two directions' costs that the shares imply.
  StartingRoutes starting_routes(int sector) const override {
    const SectorEconomy& benchmark = *results_.solution.economy.sectors;
    const Table& shares = benchmark.trade_shares[sector];
    const auto log_cost = [&](int i, int j) {
      return std::log(shares(i, i) / shares(i, j)) / benchmark.theta[sector] -
             std::log1p(benchmark.tariffs[sector](i, j));
    };
    Table levels(shares.rows(), shares.rows());
    for (int i = 0; i < levels.rows(); ++i) {
      for (int j = 0; j < levels.rows(); ++j) {
        const double mean = (log_cost(i, j) + log_cost(j, i)) / 2;
        levels(i, j) = std::isfinite(mean) && mean > 0 ? std::exp(mean) : 1;
      }
    }
    return {benchmark.theta[sector], levels, benchmark.tariffs[sector], true};
  }

 private:
  const RouteRegime* routes_of(const Year& year) const {
    return year.shock_year == 0 ? nullptr : &results_.regimes[year.regime];
  }

  const StoredResults& results_;
};

}  // namespace

std::unique_ptr<MarketChecks> sector_markets(const StoredResults& results) {
  return std::make_unique<SectorMarkets>(results);
}

}  // namespace dyntrade::verify

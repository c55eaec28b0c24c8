#include "sectors/solve/sector_levels.hpp"

#include <cmath>
#include <numeric>

namespace dyntrade::sectors {
namespace {

class LevelReader {
 public:
  LevelReader(const SectorSystem& system, const double* x)
      : system_(system),
        layout_(system.layout()),
        sums_(system.sums()),
        x_(x),
        by_sector_(layout_.own_stack(layout_.sectors)),
        home_shares_(layout_.own_stack(layout_.sectors)) {
    for_each_row([&](int i, int s) {
      for (const Regime& regime : system.regimes()) {
        const auto years = [&](const auto& row) { return row.segment(regime.years.first, regime.years.count); };
        home_shares_.of_country(i).row(s).segment(regime.years.first, regime.years.count) =
            regime.access[s](i, country(i)) * years(supply(i, s)) / years(sums_.supply_access.of_country(i).row(s));
      }
    });
  }

  Levels read() {
    Levels levels{.sectors = sector_tables()};
    Stack own = layout_.own_stack(reported::count + 1);
    for (int i = 0; i < layout_.countries.count; ++i) fill_country(i, own.of_country(i));
    const Table all = layout_.own_table(own.data(), own.rows());
    for (int which = 0; which < own.rows(); ++which) {
      Table& table = which < reported::count ? levels.countries.emplace_back() : levels.sectors.transfers;
      table = Table::part(layout_.all_years, layout_.countries.count, layout_.years);
      for (std::size_t k = 0; k < table.values().size(); ++k) table.values()[k] = all.values()[k * own.rows() + which];
    }
    return levels;
  }

 private:
  using ConstRow = Eigen::Map<const Eigen::ArrayXd>;

  int country(int own) const { return layout_.countries.first + own; }
  ConstRow supply(int i, int s) const { return sums_.supply.of_country(i).row(s); }
  ConstRow spending(int i, int s) const { return system_.spending().of_country(i).row(s); }
  ConstRow output(int i, int s) const { return system_.output().of_country(i).row(s); }
  ConstRow home_share(int i, int s) const { return home_shares_.of_country(i).row(s); }

  void for_each_row(const auto& work) const {
    for (int i = 0; i < layout_.countries.count; ++i) {
      for (int s = 0; s < layout_.sectors; ++s) work(i, s);
    }
  }

  /// `fill(row, i, s)` writes one country's sector.
  Table by_sector(const auto& fill) {
    for_each_row([&](int i, int s) { fill(by_sector_.of_country(i).row(s), i, s); });
    return layout_.own_table(by_sector_.data(), layout_.sectors);
  }

  SectorPaths sector_tables() {
    const SectorEconomy& economy = system_.economy();
    // A sector that stands still, or trade across a closed border, would be left as a rounding error of either sign.
    const auto drop_rounding = [](Row difference, const ConstRow& whole) {
      difference = (difference > 1e-10 * whole.abs()).select(difference, 0);
    };
    return {.output = by_sector([&](Row row, int i, int s) { row = output(i, s).max(0); }),
            .value_added = by_sector(
                [&](Row row, int i, int s) { row = economy.value_added_shares(country(i), s) * output(i, s); }),
            .price = by_sector([&](Row row, int i, int s) { set_to_exp(row, 1, &layout_.part(x_, i).prices(s, 0)); }),
            .unit_cost = by_sector([&](Row row, int i, int s) {
              set_to_log(row, 1, supply(i, s).data());
              set_to_exp(row, -1 / economy.theta[s], row.data());
            }),
            .spending = by_sector([&](Row row, int i, int s) { row = spending(i, s).max(0); }),
            .exports = by_sector([&](Row row, int i, int s) {
              row = output(i, s) - home_share(i, s) * spending(i, s);
              drop_rounding(row, output(i, s));
            }),
            .imports = by_sector([&](Row row, int i, int s) {
              row = (1 - home_share(i, s)) * spending(i, s) -
                    sums_.demand.of_country(i).row(s) * sums_.duties.of_country(i).row(s);
              drop_rounding(row, spending(i, s));
            }),
            .home_share = layout_.own_table(home_shares_.data(), layout_.sectors)};
  }

  /// The rows of `reported`, and then the transfer.
  void fill_country(int i, View levels) const {
    const std::span<const double> weights = system_.economy().spending.row(country(i));
    const double total_weight = std::reduce(weights.begin(), weights.end());
    for (const int sum : {reported::produced, reported::used, reported::home_share, reported::price_intermediates})
      levels.row(sum).setZero();
    for (int s = 0; s < layout_.sectors; ++s) {
      levels.row(reported::produced) += output(i, s);
      levels.row(reported::used) += spending(i, s);
      levels.row(reported::home_share) += home_share(i, s) * spending(i, s);
      levels.row(reported::price_intermediates) += weights[s] / total_weight * layout_.part(x_, i).prices.row(s);
    }
    levels.row(reported::home_share) /= levels.row(reported::used);
    levels.row(reported::price_intermediates) = levels.row(reported::price_intermediates).exp();
    for (int t = 0; t < layout_.years.count; ++t) {
      const CountryYear& state = system_.state(i, t);
      const auto& at = state.inputs.values;
      levels(reported::gdp, t) = state.gdp;
      levels(reported::price_consumption, t) = std::exp(at[input::price_consumption]);
      levels(reported::price_investment, t) = std::exp(at[input::price_investment]);
      levels(reported::consumption, t) = state.consumption / levels(reported::price_consumption, t);
      levels(reported::investment, t) = state.investment / levels(reported::price_investment, t);
      levels(reported::capital, t) = std::exp(at[capital_in_use(system_.problem().rules)]);
      levels(reported::next_capital, t) = std::exp(at[unknown::capital]);
      levels(reported::next_assets, t) = at[unknown::assets] * system_.problem().initial_gdp[country(i)];
      levels(reported::price_capital, t) = std::exp(state.log_price_capital);
      levels(reported::tariff_revenue, t) = state.tariff_revenue;
      levels(reported::count, t) = state.transfer;
    }
  }

  const SectorSystem& system_;
  const Layout& layout_;
  const TradeSums& sums_;
  const double* x_;
  Stack by_sector_, home_shares_;
};

}  // namespace

OwnLevels levels_at(const SectorSystem& system, const double* x) {
  return {LevelReader(system, x).read(), system.layout().countries};
}

}  // namespace dyntrade::sectors

#include "sectors/solve/regimes.hpp"

#include <algorithm>
#include <optional>

#include "sectors/model/activity.hpp"
#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {
namespace {

/// `for_investment` is empty where investment cannot stop.
Regime make_regime(const Layout& layout, const Problem& problem, int year, const Table& for_investment) {
  const SectorEconomy& economy = *problem.economy.sectors;
  const int own = layout.countries.count;
  Regime regime{.blocs = problem.timeline.blocs(year),
                .access = std::vector<Matrix>(layout.sectors),
                .access_net_of_tariffs = std::vector<Matrix>(layout.sectors),
                .levying = std::vector<Slice>(layout.sectors),
                .output = Table(own, layout.sectors),
                .cushion = Table(own, layout.sectors)};
  std::optional<Activity> activity;
  if (std::ranges::max(regime.blocs) > 0) activity.emplace(economy, regime.blocs);
  Matrix net(own, layout.all_countries);
  for (int s = 0; s < layout.sectors; ++s) {
    RoutesInto routes(economy, problem.timeline, s);
    Matrix& access = regime.access[s] = Matrix(own, layout.all_countries);
    Slice& levying = regime.levying[s];
    for (int i = 0; i < own; ++i) {
      const int country = layout.countries.first + i;
      regime.output(i, s) = !activity || activity->produces(country, s) ? economy.output(country, s) : 0;
      if (!for_investment.empty() && for_investment(country, s) > 0.8 * regime.output(i, s))
        regime.cushion(i, s) = regime.output(i, s) / 4;
      routes.update(country, year);
      for (int j = 0; j < layout.all_countries; ++j) {
        access(i, j) = routes.access()[j];
        net(i, j) = access(i, j) / (1 + routes.tariff()[j]);
      }
      // A good that closed borders cut off has no user either, so any price will do.
      if (activity && !activity->can_buy(country, s)) access(i, country) = net(i, country) = 1;
      if (access.row(i) == net.row(i)) continue;
      if (levying.count == 0) levying.first = i;
      levying.count = i + 1 - levying.first;
    }
    if (levying.count > 0) regime.access_net_of_tariffs[s] = net;
  }
  return regime;
}

}  // namespace

std::vector<Regime> make_regimes(const Layout& layout, const Problem& problem) {
  const bool can_stop = problem.rules.investment == InvestmentRule::irreversible;
  const Table for_investment = can_stop ? output_for_investment(*problem.economy.sectors) : Table{};
  std::vector<Regime> regimes;
  for (int t = 0; t < layout.years.count; ++t) {
    const int year = problem.first_year + layout.years.first + t;
    if (t == 0 || !problem.timeline.same_routes(year, year - 1)) {
      regimes.push_back(make_regime(layout, problem, year, for_investment));
      regimes.back().years.first = t;
    }
    ++regimes.back().years.count;
  }
  return regimes;
}

TradeSums::TradeSums(const Layout& layout)
    : supply(layout.own_stack(layout.sectors)),
      demand(layout.own_stack(layout.sectors)),
      supply_access(layout.own_stack(layout.sectors)),
      duties(layout.own_stack(layout.sectors)),
      market_access(layout.own_stack(layout.sectors)) {
  duties.set_zero();
  // More rounds would only add messages.
  constexpr int most_rounds = 8;
  const int rounds = std::min(layout.grid.across_countries().size(), most_rounds);
  if (rounds > 1) exchanged_ = layout.world_stack((layout.sectors + rounds - 1) / rounds);
}

void TradeSums::sum_over_exporters(const std::vector<Regime>& regimes, int sector, ConstView all_supply) {
  for (const Regime& regime : regimes) {
    const auto years = [&](auto view) { return view.middle_columns(regime.years.first, regime.years.count); };
    const View access = years(supply_access.across_countries(sector));
    multiply(view_of(regime.access[sector]), years(all_supply), access);
    const auto [first, count] = regime.levying[sector];
    if (count == 0) continue;
    const View levied = years(duties.across_countries(sector)).middle_rows(first, count);
    for (int i = 0; i < count; ++i) levied.row(i) = access.row(first + i);
    add_product(view_of(regime.net_access(sector)).middle_rows(first, count), years(all_supply), levied, -1);
  }
}

void TradeSums::sum_over_importers(const std::vector<Regime>& regimes, int sector, View all_access) const {
  for (const Regime& regime : regimes) {
    const auto years = [&](auto view) { return view.middle_columns(regime.years.first, regime.years.count); };
    multiply_transposed(view_of(regime.net_access(sector)), years(demand.across_countries(sector)), years(all_access));
  }
}

void TradeSums::update(const Layout& layout, const std::vector<Regime>& regimes) {
  if (exchanged_.rows() == 0) {
    for (int s = 0; s < layout.sectors; ++s) {
      sum_over_exporters(regimes, s, supply.across_countries(s));
      sum_over_importers(regimes, s, market_access.across_countries(s));
    }
    return;
  }
  for (int first = 0; first < layout.sectors; first += exchanged_.rows()) {
    // The last round goes back over some sectors if it must, so that it fills the array.
    const Slice sectors{std::min(first, layout.sectors - exchanged_.rows()), exchanged_.rows()};
    const std::size_t values = static_cast<std::size_t>(sectors.count) * layout.years.count;
    for (const int country : layout.countries)
      std::copy_n(&supply.of_country(country - layout.countries.first)(sectors.first, 0), values,
                  exchanged_.of_country(country).data);
    layout.share_with_all(exchanged_);
    for (const int s : sectors) {
      const View all = exchanged_.across_countries(s - sectors.first);
      sum_over_exporters(regimes, s, all);
      sum_over_importers(regimes, s, all);
    }
    layout.sum_to_owners(exchanged_);
    for (const int country : layout.countries)
      std::copy_n(exchanged_.of_country(country).data, values,
                  &market_access.of_country(country - layout.countries.first)(sectors.first, 0));
  }
}

}  // namespace dyntrade::sectors

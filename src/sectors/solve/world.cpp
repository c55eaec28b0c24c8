#include "sectors/solve/world.hpp"

#include <algorithm>

namespace dyntrade::sectors {

World::World(Formulas& formulas, const Problem& stated, const std::vector<Regime>& regimes,
             const RouteMatrices& supplier_weights)
    : problem(stated),
      benchmark(*stated.economy.sectors),
      formulas_(formulas),
      layout_(formulas.layout()),
      regimes_(regimes),
      supplier_weights_(supplier_weights) {}

Value World::yearly(bool by_sector, const std::function<ByCountry(int t)>& of_year) const {
  const int own = layout_.countries.count, rows = by_sector ? layout_.sectors : 1;
  // Until a year differs from the first, one column serves for all.
  Stack first(own, rows, 1), latest(own, rows, 1), all;
  for (int t = 0; t < layout_.years.count; ++t) {
    if (const ByCountry value = of_year(t)) {
      for (int i = 0; i < own; ++i) {
        for (int s = 0; s < rows; ++s) latest.data[i * rows + s] = value(layout_.countries.first + i, s);
      }
      if (t == 0) set(first, latest);
      if (all.rows == 0 && !std::ranges::equal(first.values(), latest.values()))
        set(all = layout_.own_stack(rows), first);
    }
    if (all.rows > 0) set(all.columns_in({t, 1}), latest);
  }
  return formulas_.given(std::move(all.rows > 0 ? all : first), by_sector);
}

Value World::constant(bool by_sector, const ByCountry& value) const {
  return yearly(by_sector, [&](int t) { return t == 0 ? value : nullptr; });
}

Value World::by_regime(const std::vector<Regime>& regimes, bool by_sector,
                       const std::function<ByCountry(const Regime&)>& of_regime) const {
  auto next = regimes.begin();
  return yearly(by_sector,
                [&](int t) { return next != regimes.end() && next->years.first == t ? of_regime(*next++) : nullptr; });
}

Value World::by_country(std::span<const double> values) const {
  return constant(false, [&](int country, int /*sector*/) { return values.empty() ? 0 : values[country]; });
}

Value World::by_sector(const std::function<double(int)>& value) const {
  return constant(true, [&](int /*country*/, int sector) { return value(sector); });
}

Value World::by_country_and_sector(const Table& values) const {
  return constant(true, [&](int country, int sector) { return values.empty() ? 0 : values(country, sector); });
}

Value World::basket(int user) const {
  return constant(true, [&](int country, int good) { return benchmark.use_shares[country](user, good); });
}

Value World::fundamental(std::vector<double> Fundamentals::*which) const {
  return yearly(false, [&](int t) -> ByCountry {
    const int year = problem.first_year + layout_.years.first + t;
    if (t > 0 && problem.timeline.same_fundamentals(year, year - 1)) return nullptr;
    return [values = problem.timeline.fundamentals(year, problem.rules.theta).*which](int country, int /*sector*/) {
      return values[country];
    };
  });
}

Value World::productivity() const {
  return yearly(true, [&](int t) -> ByCountry {
    const int year = problem.first_year + layout_.years.first + t;
    if (t > 0 && problem.timeline.same_fundamentals(year, year - 1)) return nullptr;
    return [values = problem.timeline.sector_productivity(year)](int country, int s) { return values(country, s); };
  });
}

Value World::opening(const std::string& stock) const {
  const std::vector<double>& logs = problem.log_stocks.at(stock);
  const bool by_sector = stock.starts_with("sectors/");
  return constant(by_sector,
                  [&](int country, int s) { return logs[by_sector ? country * layout_.sectors + s : country]; });
}

Value World::opening_home_weight() const {
  return constant(true,
                  [&](int country, int s) { return supplier_weights_[s](country - layout_.countries.first, country); });
}

Value World::flag_in(Slice years) const {
  if (years.count == 0 || years.count == layout_.all_years) return years.count == 0 ? 0 : 1;
  Stack flags(1, 1, layout_.years.count);
  for (const int t : layout_.years) flags(0, 0, t - layout_.years.first) = years.contains(t) ? 1 : 0;
  return formulas_.given(std::move(flags), false);
}

Value World::is_last_year() const { return flag_in({layout_.all_years - 1, 1}); }

Value World::needs_numeraire() const { return flag_in({0, problem.numeraire_years()}); }

Value World::has_buyers() const {
  return by_regime(regimes_, true, [&](const Regime& regime) {
    return [&](int country, int s) {
      return benchmark.output(country, s) > 0 && (!regime.activity || regime.activity->produces(country, s)) ? 1 : 0;
    };
  });
}

Value World::stand_in_supplier() const {
  const std::vector<Shock>& shocks = problem.timeline.shocks();
  if (!has_kind(shocks, ShockKind::autarky_each) && !has_kind(shocks, ShockKind::autarky_bloc)) return 0;
  return by_regime(regimes_, true, [&](const Regime& regime) {
    return [&](int i, int s) {
      return regime.activity && !regime.activity->can_buy(i, s) ? 1 - benchmark.trade_shares[s](i, i) : 0;
    };
  });
}

Value World::can_stop() const {
  if (problem.rules.investment != InvestmentRule::irreversible) return 0;
  const Table for_investment = output_for_investment(benchmark);
  return constant(true, [&](int i, int s) { return for_investment(i, s) > 0.8 * benchmark.output(i, s) ? 1 : 0; });
}

Value World::times_input_shares(const Value& x, bool transposed) const {
  const auto of_country = [&uses = benchmark.use_shares, first = layout_.countries.first](int i) {
    const Table& shares = uses[first + i];
    return ConstView{shares.values().data(), shares.columns(), shares.columns(), shares.columns()};
  };
  return formulas_.times_matrix(of_country, transposed, x);
}

std::vector<Value> World::over_exporters(const std::vector<Routes>& tables, const Value& x) const {
  return formulas_.apply(sum_over_exporters(layout_, tables), {x}, static_cast<int>(tables.size()));
}

Value World::over_importers(const Routes& table, const Value& x) const {
  return formulas_.apply(sum_over_importers(layout_, table), {x})[0];
}

std::vector<Value> World::over_weighted_routes(SupplierSums::Tables tables, const std::vector<Value>& arguments) const {
  std::vector<double> kept(layout_.sectors);
  for (int s = 0; s < layout_.sectors; ++s) kept[s] = 1 - problem.parameters.switching_in(s);
  const auto results = static_cast<int>(tables.over_exporters.size() + tables.over_importers.size());
  return formulas_.apply(std::make_unique<SupplierSums>(layout_, std::move(tables), std::move(kept), supplier_weights_),
                         arguments, results);
}

Value World::at_home(const Routes& table) const {
  return by_regime(regimes_, true, [&](const Regime& regime) {
    return [&](int country, int s) {
      return table->at(s, country - layout_.countries.first, country, regime.years.first);
    };
  });
}

Value World::relative_total(const std::vector<Regime>& regimes, const Value& gdp) const {
  const Value initial = by_regime(regimes, false, [&](const Regime& regime) {
    return [&, totals = bloc_totals(regime.blocs, problem.initial_gdp)](int country, int /*sector*/) {
      return totals[regime.blocs[country]];
    };
  });
  return formulas_.apply(sum_over_bloc(layout_, regimes), {gdp})[0] / initial;
}

Value World::numeraire_bloc_size(const Value& gdp) const {
  if (!problem.rules.links_years()) return bloc_size(gdp);
  return relative_total({{{0, layout_.years.count}, problem.first_year, problem.numeraire_blocs(problem.first_year)}},
                        gdp);
}

}  // namespace dyntrade::sectors

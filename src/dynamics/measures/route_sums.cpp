#include "dynamics/measures/route_sums.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "dynamics/model/indicators.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

Table stacked(const std::vector<Table>& by_sector) {
  if (by_sector.empty()) return {};
  Table all(static_cast<int>(by_sector.size()) * by_sector[0].rows(), by_sector[0].columns());
  auto next = all.values().begin();
  for (const Table& table : by_sector) next = std::ranges::copy(table.values(), next).out;
  return all;
}

Table routes_of_sector(const Table& stack, int sector) {
  Table table(stack.columns(), stack.columns());
  std::copy_n(stack.row(sector * stack.columns()).data(), table.values().size(), table.values().begin());
  return table;
}

/// [importer, exporter]: 1 where the two have the same label.
Table where_alike(const std::vector<int>& labels) {
  Table alike(static_cast<int>(labels.size()), static_cast<int>(labels.size()));
  for (const int i : alike.held()) {
    for (const int j : alike.held()) alike(i, j) = labels[i] == labels[j] ? 1 : 0;
  }
  return alike;
}

std::vector<int> each_index(int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// The formulas of one sector's flows in one year. Null `routes` mean those of the starting economy, and `last_year`
/// is null in the first year.
FormulaScope flows_in_year(const Solution& solution, const Paths& paths, int row, int sector, const RouteRegime* routes,
                           FormulaScope* last_year) {
  const Economy& economy = solution.economy;
  const Parameters& parameters = solution.experiment.parameters;
  const Slice all{0, economy.countries()};
  const FormulaScope::Lookup countries = trading_partners(paths, row, all);
  const auto with_routes = [&](FormulaScope flows, std::string_view costs, Table starting_costs, Table tariffs) {
    flows.set(costs, routes != nullptr ? routes_of_sector(routes->iceberg, sector) : std::move(starting_costs));
    flows.set("tariff_rate", routes != nullptr ? routes_of_sector(routes->tariff, sector) : std::move(tariffs));
    if (routes != nullptr && !routes->export_tax.empty())
      flows.set("export_tax_rate", routes_of_sector(routes->export_tax, sector));
    return flows;
  };
  if (!economy.sectors) {
    FormulaScope flows({"flows in the one-sector model", "flows"}, countries);
    flows.set("theta", parameters.theta);
    return with_routes(std::move(flows), "iceberg", economy.iceberg, Table(1, 1));
  }
  const SectorEconomy& benchmark = *economy.sectors;
  const bool is_slow = parameters.frictions.sourcing && &paths != &solution.initial_steady_state;
  std::vector<std::string_view> sections{"flows with sectors", "flows"};
  if (is_slow) sections.insert(sections.begin(), "flows with slow suppliers");
  FormulaScope flows(sections, [countries, own = trading_partners(paths, row, all, sector)](std::string_view name) {
    std::optional<Table> variable = own(name);
    return variable ? variable : countries(name);
  });
  flows.set("is_home", where_alike(each_index(all.count)));
  flows.set("theta", benchmark.theta[sector]);
  flows.set("starting_share", benchmark.trade_shares[sector]);
  flows.set("starting_tariff", benchmark.tariffs[sector]);
  if (is_slow) {
    flows.set("switching", parameters.switching_in(sector));
    flows.set("short_run_theta", parameters.short_run_theta);
    flows.set("last_weight", last_year != nullptr ? last_year->value("weight") : benchmark.trade_shares[sector]);
  }
  return with_routes(std::move(flows), "cost_change", Table(1, 1, 1), benchmark.tariffs[sector]);
}

/// One sector's flows along the path and along the path without shocks. It starts in the base year.
class ComparedFlows {
 public:
  ComparedFlows(const Solution& solution, int sector)
      : solution_(solution),
        sector_(sector),
        base_(flows(solution.no_shock ? solution.no_shock->path : solution.initial_steady_state, 1, nullptr, nullptr)),
        now_(base_),
        previous_(base_),
        previous_base_(base_) {}

  /// Call it for every year in turn.
  void enter(int year, const RouteRegime& routes) {
    previous_ = now_;
    previous_base_ = base_;
    now_ = flows(solution_.outcome.path, year, &routes, year > 1 ? previous_.get() : nullptr);
    if (solution_.no_shock && year > 1) base_ = flows(solution_.no_shock->path, year, nullptr, previous_base_.get());
  }

  /// It lasts until the next year is entered.
  FormulaScope formulas() const {
    return FormulaScope({"sums over routes", "comparing flows"}, [this](std::string_view name) {
      const Flows& year = drop_prefix(name, "now_")             ? now_
                          : drop_prefix(name, "base_")          ? base_
                          : drop_prefix(name, "previous_base_") ? previous_base_
                          : drop_prefix(name, "previous_")      ? previous_
                                                                : none_;
      return year ? std::optional(year->value(name)) : std::nullopt;
    });
  }

  /// Frees the year before, once the formulas have been read.
  void forget_previous() { previous_ = previous_base_ = nullptr; }

 private:
  using Flows = std::shared_ptr<FormulaScope>;

  Flows flows(const Paths& paths, int year, const RouteRegime* routes, FormulaScope* last_year) const {
    return std::make_shared<FormulaScope>(flows_in_year(solution_, paths, year - 1, sector_, routes, last_year));
  }

  const Solution& solution_;
  int sector_;
  Flows base_, now_, previous_, previous_base_, none_;
};

/// Gives `put` the four sums of a table of routes for each place, with the prefixes of their names.
void sum_by_place(const Table& routes, const std::vector<Place>& places, const Table& inside, const auto& put) {
  for (const int place : inside.held()) {
    double imported = 0, exported = 0, within = 0;
    for (const int member : places[place].members) {
      for (int other = 0; other < inside.columns(); ++other) {
        if (inside(place, other) == 0) {
          imported += routes(member, other);
          exported += routes(other, member);
        } else if (other != member) {
          within += routes(member, other);
        }
      }
    }
    put("imported_", place, imported);
    put("exported_", place, exported);
    put("bought_", place, imported + within);
    put("sold_", place, exported + within);
  }
}

}  // namespace

RoutesByYear routes_as_stored(const StoredResults& results) {
  return [&results](int year) -> const RouteRegime& { return results.regimes[results.regime_of_year[year - 1]]; };
}

RoutesByYear routes_by_shocks(const Solution& solution) {
  const auto timeline = std::make_shared<Timeline>(solution.economy, solution.experiment.shocks);
  return [&solution, timeline, regime = RouteRegime(), known_year = 0](int year) mutable -> const RouteRegime& {
    if (known_year > 0 && timeline->same_routes(known_year, year)) return regime;
    const RoutesInForce routes =
        trade_model(solution.economy).routes(solution, *timeline, year, each_index(solution.economy.countries()));
    known_year = year;
    regime = {stacked(routes.iceberg), stacked(routes.tariff), timeline->blocs(year), stacked(routes.export_tax)};
    return regime;
  };
}

RouteSums route_sums(const Solution& solution, const RoutesByYear& routes, const std::vector<Place>& places,
                     int years) {
  const int countries = solution.economy.countries(), sectors = std::max(1, solution.economy.sector_count());
  const Table inside = membership(places, countries), no_routes(countries, countries);
  const auto lines = formula_lines("sums over routes");
  std::vector<ComparedFlows> flows;
  flows.reserve(sectors);
  for (int s = 0; s < sectors; ++s) flows.emplace_back(solution, s);

  RouteSums sums{.by_sector = std::vector<NamedTables>(years + 1)};
  for (int year = 0; year <= years; ++year) {
    const RouteRegime* regime = year > 0 ? &routes(year) : nullptr;
    const Table same_bloc = where_alike(regime != nullptr ? regime->bloc : std::vector<int>(countries));
    for (const auto& line : lines) sums.last_year[line.first] = no_routes;
    for (int s = 0; s < sectors; ++s) {
      if (regime != nullptr) flows[s].enter(year, *regime);
      FormulaScope formulas = flows[s].formulas();
      formulas.set("same_bloc", same_bloc);
      for (auto& [name, sum] : sums.last_year)
        std::ranges::transform(sum.values(), formulas.value(name).values(), sum.values().begin(), std::plus{});
      for (const std::string name : {"flow", "old_flow"}) {
        sum_by_place(formulas.value(name), places, inside, [&](const std::string& side, int place, double sum) {
          sums.by_sector[year].try_emplace(side + name, inside.rows(), sectors).first->second(place, s) = sum;
        });
      }
      flows[s].forget_previous();
    }
    for (const auto& line : sums.last_year) {
      sum_by_place(line.second, places, inside, [&](const std::string& side, int place, double sum) {
        sums.by_place.try_emplace(side + line.first, years + 1, inside.rows()).first->second(year, place) = sum;
      });
    }
  }
  return sums;
}

}  // namespace dyntrade

#include "cycles/comovement/analysis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/matching.hpp"
#include "cycles/comovement/sampling_noise.hpp"
#include "cycles/comovement/statistics.hpp"
#include "cycles/engine/responses.hpp"

namespace dyntrade::cycles::comovement {
namespace {

std::string title_of(const Economy& economy, Closure closure) {
  constexpr std::array markets{"one bond", "complete markets", "financial autarky"};
  return fmt::format("Trade and comovement (Ishise 2009): {} countries, {} sector{}, {}", economy.countries(),
                     economy.sectors(), economy.sectors() == 1 ? "" : "s", markets[static_cast<int>(closure)]);
}

std::vector<Series> traced_series(const Equilibrium& equilibrium) {
  std::vector<Series> series;
  for (const int country : equilibrium.economy().reported) {
    const Accounts a = equilibrium.accounts(country);
    const std::string suffix = "_" + equilibrium.economy().codes[country];
    series.insert(series.end(), {{"output" + suffix, log(a.output)},
                                 {"consumption" + suffix, log(a.consumption)},
                                 {"investment" + suffix, log(a.investment)},
                                 {"hours" + suffix, log(a.hours)},
                                 {"net_exports" + suffix, a.net_exports},
                                 {"exports" + suffix, log(a.exports)},
                                 {"imports" + suffix, log(a.imports)},
                                 {"tfp" + suffix, log(a.tfp)},
                                 {"price" + suffix, log(a.price)}});
    if (!equilibrium.parameters().trade_prices) continue;
    const TradePrices prices = equilibrium.trade_prices(country);
    series.insert(series.end(), {{"export_price" + suffix, log(prices.exports)},
                                 {"import_price" + suffix, log(prices.imports)},
                                 {"terms_of_trade" + suffix, log(prices.terms_of_trade())}});
  }
  return series;
}

/// The responses of the open flows into one country, added up over the quarters and in per cent; NaN where closed.
std::vector<double> import_responses(const Equilibrium& equilibrium, const FirstOrder& solution, int importer,
                                     int sector, const Impulse& impulse, int periods) {
  const Economy& economy = equilibrium.economy();
  std::vector<Number> quantities;
  std::vector<double> totals;
  for (const int exporter : economy.reported) {
    const bool open = equilibrium.steady().flows[sector](importer, exporter) > 0.0;
    quantities.push_back(open ? equilibrium.log_quantity(importer, exporter, sector) : Number());
    totals.push_back(open ? 0.0 : NAN);
  }
  const Matrix paths = impulse_response(solution, quantities, impulse.innovation, periods);
  for (int period = 0; period < periods; ++period) {
    for (int k = 0; k < paths.columns(); ++k) totals[k] += 100.0 * paths(period, k);
  }
  return totals;
}

ReportTable flow_responses(const Equilibrium& equilibrium, const FirstOrder& solution, const ImpulseChoice& choice,
                           const std::vector<Impulse>& impulses) {
  const Economy& economy = equilibrium.economy();
  const int periods = choice.flow_periods;
  ReportTable table{
      "flow_responses",
      fmt::format("Quantities delivered, per cent summed over {} quarters, after {:g}% more productivity in {} or cost "
                  "from it to {}, in sector {}",
                  periods, 100.0 * choice.size, economy.codes[choice.country], economy.codes[choice.partner],
                  choice.sector + 1),
      {"exporter", "importer", "sector", "productivity", "trade_cost"}};
  double direct_effect = 0.0;
  for (int period = 0; period < periods; ++period) {
    direct_effect -= 100.0 * equilibrium.parameters().sigma() * choice.size *
                     std::pow(equilibrium.parameters().trade_cost.persistence, period);
  }
  for (int m = 0; m < economy.sectors(); ++m) {
    for (const int i : economy.reported) {
      const auto of_productivity = import_responses(equilibrium, solution, i, m, impulses[0], periods);
      const auto of_cost = import_responses(equilibrium, solution, i, m, impulses[1], periods);
      for (std::size_t k = 0; k < of_cost.size(); ++k) {
        const int j = economy.reported[k];
        const bool is_hit = i == choice.partner && j == choice.country && m == choice.sector;
        table.add_row({economy.codes[j], economy.codes[i], m + 1.0, of_productivity[k],
                       of_cost[k] + (is_hit ? direct_effect : 0.0)});
      }
    }
  }
  table.printed = table.rows.size() <= 20;
  return table;
}

void warn_of_costs_below_one(Report& report, const Economy& economy) {
  long count = 0;
  for (const Table& costs : economy.costs) {
    count += std::ranges::count_if(costs.values(), [](double cost) { return cost < 1.0 - 1e-12; });
  }
  if (count > 0) {
    report.warnings.push_back(fmt::format("{} trade costs are below 1, so more arrives than is shipped", count));
  }
}

Report analyse_as_given(const Analysis& analysis) {
  const Equilibrium equilibrium(analysis.economy, analysis.parameters);
  const FirstOrder solution(equilibrium.model(), analysis.solver);
  Report report{title_of(analysis.economy, analysis.parameters.closure)};
  report.tables.push_back(steady_state_table(equilibrium));
  warn_of_costs_below_one(report, analysis.economy);
  if (analysis.parameters.sigma() < 1.0) {
    report.warnings.emplace_back("with model.rho below 0 there may be other steady states than the one found");
  }
  if (solution.verdict() == Verdict::unit_root) {
    report.warnings.emplace_back(
        "the solution has a unit root: it never returns to the steady state around which it "
        "is approximated");
  }
  const ImpulseChoice& choice = analysis.impulses;
  std::vector<Impulse> impulses{
      {"productivity", equilibrium.shocks().productivity_impulse(choice.country, choice.sector, choice.size)},
      {"trade_cost", equilibrium.shocks().cost_impulse(choice.partner, choice.country, choice.sector, choice.size)}};
  if (analysis.parameters.government_share > 0.0) {
    impulses.push_back({"government", equilibrium.shocks().government_impulse(choice.country, choice.size)});
  }
  add_dynamics(report, solution, traced_series(equilibrium), impulses, analysis.paths);
  if (!solution.has_solution()) return report;

  add_moments(report, equilibrium, solution, analysis.filter);
  if (analysis.parameters.trade_prices) add_trade_prices(report, equilibrium, solution, analysis.filter);
  add_regression(report, analysis.instruments);
  if (analysis.sample_quarters > 0) {
    add_sampling_noise(report, equilibrium, solution, analysis.filter, analysis.sample_quarters);
  }
  report.statistics.push_back({"largest_stable_root", std::abs(solution.roots()[solution.lagged() - 1]),
                               "Its modulus; " + describe(solution.verdict())});
  if (!analysis.matched_flows.empty()) {
    report.statistics.push_back({"share_error", share_error(equilibrium.steady(), analysis.matched_flows),
                                 "Largest gap between a trade share and the data's"});
  }
  if (choice.flow_periods > 0) report.tables.push_back(flow_responses(equilibrium, solution, choice, impulses));
  return report;
}

void compare(Report& after, const Report& before, const Economy& economy) {
  struct Source {
    const char* table;
    const char* column;
  };
  constexpr std::array<Source, 6> sources{{{"steady_state", "output"},
                                           {"steady_state", "consumption"},
                                           {"volatility", "sd_output"},
                                           {"volatility", "sd_consumption"},
                                           {"comovement", "xc_output"},
                                           {"comovement", "xc_consumption"}}};
  ReportTable table{"cost_change", "Per cent changes that the change in costs brings about", {"country"}};
  for (const Source& source : sources) table.columns.emplace_back(source.column);
  for (const int country : economy.reported) {
    const std::string& code = economy.codes[country];
    std::vector<Cell> row{code};
    for (const auto& [name, column] : sources) {
      const double old = before.table(name).number(code, column);
      row.emplace_back(100.0 * (after.table(name).number(code, column) - old) / std::abs(old));
    }
    table.add_row(std::move(row));
  }
  for (const Source& source : sources) {
    after.statistics.push_back({fmt::format("change_{}", source.column), table.numbers(source.column)[0],
                                "Per cent change from the cost change, for " + economy.codes[economy.reported[0]]});
  }
  after.tables.push_back(std::move(table));
  after.residual = std::max(after.residual, before.residual);
}

}  // namespace

Report analyse(const Analysis& analysis) {
  const CostChange& change = analysis.cost_change;
  if (change.factor == 1.0) return analyse_as_given(analysis);
  Analysis changed = analysis;
  changed.matched_flows = {};
  for (Table& costs : changed.economy.costs) {
    for (const int i : change.importers) {
      for (const int j : change.exporters) costs(i, j) *= i == j ? 1.0 : change.factor;
    }
  }
  Report after = analyse_as_given(changed);
  if (!after.failure.empty()) return after;
  Analysis unchanged = analysis;
  unchanged.paths = {};
  unchanged.impulses.flow_periods = 0;
  const Report before = analyse_as_given(unchanged);
  if (!before.failure.empty()) throw NoSolution("before the change in costs, " + before.failure);
  compare(after, before, analysis.economy);
  return after;
}

}  // namespace dyntrade::cycles::comovement

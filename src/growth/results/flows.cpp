#include "growth/results/flows.hpp"

#include "dynamics/model/indicators.hpp"
#include "dynamics/results/flows_csv.hpp"

namespace dyntrade {
namespace {

FormulaScope one_sector_flows(const Paths& paths, int row, Timeline::Routes routes, double theta) {
  FormulaScope flows({"flows in the one-sector model", "flows"}, trading_partners(paths, row, routes.iceberg.held()));
  flows.set("iceberg", std::move(routes.iceberg));
  flows.set("tariff_rate", std::move(routes.tariff));
  flows.set("theta", theta);
  return flows;
}

}  // namespace

Table trade_shares(const Paths& paths, int row, const Timeline::Routes& routes, double theta) {
  return one_sector_flows(paths, row, routes, theta).table("share", routes.iceberg);
}

Table untaxed_flows(const Economy& economy, const Paths& steady_state, double theta) {
  return one_sector_flows(steady_state, 0, {economy.iceberg, Table(1, 1)}, theta).table("value", economy.iceberg);
}

void write_flows(const Solution& solution, std::span<const int> years,
                 const std::function<void(const std::string&)>& add) {
  const Timeline timeline(solution.economy, solution.experiment.shocks);
  const double theta = solution.experiment.parameters.theta;
  FlowsCsv csv(solution);
  for (const int year : years) {
    const Paths path = solution.outcome.path.one_year(year - 1);
    add(csv.rows(year, solution.economy.iceberg.held(),
                 one_sector_flows(path, 0, timeline.routes(year, theta), theta)));
  }
}

}  // namespace dyntrade

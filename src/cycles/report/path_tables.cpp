#include "cycles/report/path_tables.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/engine/responses.hpp"

namespace dyntrade::cycles {
namespace {

void require_room(const char* key, double periods, std::size_t columns) {
  constexpr double most_cells = 2e7;
  if (periods * static_cast<double>(columns) <= most_cells) return;
  throw InputError(fmt::format("{} asks for {:.0f} rows of {} numbers, more than {:.0f} in all; lower it", key, periods,
                               columns, most_cells));
}

}  // namespace

void add_dynamics(Report& report, const FirstOrder& solution, const std::vector<Series>& series,
                  const std::vector<Impulse>& impulses, const PathOptions& options) {
  report.tables.push_back(roots_table(solution));
  report.residual = std::max(report.residual, solution.residual());
  if (!solution.has_solution()) {
    report.failure = solution.diagnosis();
    return;
  }
  std::vector<std::string> columns{"period"};
  std::vector<Number> expressions;
  for (const Series& one : series) {
    columns.push_back(one.name);
    expressions.push_back(one.expression);
  }
  const std::size_t width = std::max<std::size_t>(series.size(), solution.state_space().size());
  if (options.response_periods > 0 && !impulses.empty()) {
    require_room("responses.periods", static_cast<double>(impulses.size()) * options.response_periods, width);
    ReportTable table{"responses", "Impulse responses, per cent from the steady state", columns, 4, false};
    table.columns.insert(table.columns.begin(), "shock");
    for (const auto& [name, innovation] : impulses) {
      add_paths(table, {name}, impulse_response(solution, expressions, innovation, options.response_periods));
    }
    report.tables.push_back(std::move(table));
  }
  if (options.simulation_periods > 0) {
    require_room("simulation.periods", options.simulation_periods, width);
    ReportTable table{"simulation", "A simulation, unfiltered, per cent from the steady state", columns, 4, false};
    add_paths(table, {}, simulate(solution, expressions, options.simulation_periods, options.seed, options.burn_in));
    report.tables.push_back(std::move(table));
  }
}

}  // namespace dyntrade::cycles

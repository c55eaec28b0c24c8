#include "dynamics/results/results_folder.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/scenario/shock_sentences.hpp"
#include "files/csv_writer.hpp"
#include "growth/results/flows.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr const char* summary_name = "summary.json";
constexpr const char* welfare_name = "welfare.csv";
constexpr const char* flows_name = "flows.csv";
constexpr const char* results_name = "results.h5";

std::string welfare_csv(const Solution& solution) {
  std::vector<std::string> header{"iso", "name"};
  for (const WelfareColumn& column : welfare_columns) header.emplace_back(column.name);
  CsvWriter csv(header);
  for (int i = 0; i < solution.economy.countries(); ++i) {
    csv.add(solution.economy.iso[i]).add(solution.economy.name[i]);
    for (const WelfareColumn& column : welfare_columns) csv.add((solution.welfare.*column.values)[i]);
    csv.end_row();
  }
  return csv.text();
}

std::string summary_json(bool converged, const Json& details) {
  Json summary{{"format_version", 1}, {"program_version", program_version()}, {"converged", converged}};
  summary.update(details);
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json details_of(const Solution& solution) {
  const SolveStatistics& statistics = solution.statistics;
  Json details;
  details["shocks"] = shock_sentences(solution.experiment, solution.economy.iso);
  details["first_year"] = solution.experiment.first_year;
  details["cost_floor"] = solution.experiment.parameters.cost_floor;
  details["residual"] = statistics.residual;
  details["method"] = solution.experiment.solver.method == Method::newton ? "newton" : "tatonnement";
  details["newton_steps"] = statistics.newton_steps;
  details["krylov_iterations"] = statistics.krylov_iterations;
  details["continuation_steps"] = statistics.continuation_steps;
  details["tatonnement_iterations"] = statistics.tatonnement_iterations;
  details["ranks"] = statistics.ranks;
  details["grid"] = fmt::format("{}x{}", statistics.grid.countries, statistics.grid.years);
  details["solve_seconds"] = statistics.solve_seconds;
  details["countries"] = solution.economy.countries();
  details["horizon"] = solution.outcome.path.years();
  details["gains_measured_against"] = solution.no_shock ? "no_shock" : "initial_steady_state";
  details["trade_to_gdp_before"] = solution.initial_steady_state.trade_to_gdp(0);
  details["trade_to_gdp_after"] = solution.outcome.steady_state.trade_to_gdp(0);
  details["warnings"] = solution.warnings;
  return details;
}

/// Only beside a results.h5 are files of these names sure to be ours.
bool holds_results(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_regular_file(folder / results_name, ignored);
}

void move_results(const fs::path& from, const fs::path& to) {
  try {
    fs::create_directories(to);
    for (const char* name : {summary_name, welfare_name, flows_name, results_name}) {
      if (fs::exists(from / name)) {
        fs::rename(from / name, to / name);
      } else if (name == flows_name) {
        fs::remove(to / name);
      }
    }
  } catch (const fs::filesystem_error& fault) {
    throw SystemError(
        fmt::format("cannot move the results in {} to {}: {}", from.string(), to.string(), fault.code().message()));
  }
}

}  // namespace

void write_results(const fs::path& folder, const Solution& solution, const std::string& scenario,
                   std::span<const int> flow_years) {
  StagedFiles files;
  stage_results_file(files, folder / results_name, solution, scenario);
  files.add(folder / welfare_name, welfare_csv(solution));
  if (!flow_years.empty()) {
    files.add(folder / flows_name, flows_csv(solution, flow_years));
  } else if (holds_results(folder)) {
    files.remove(folder / flows_name);
  }
  // Gone first and back last, so a summary never stands beside files of another run.
  files.remove(folder / summary_name);
  files.add(folder / summary_name, summary_json(true, details_of(solution)));
  files.commit();
}

fs::path record_failure(const fs::path& folder, const std::string& error) {
  fs::path previous;
  if (holds_results(folder)) {
    previous = folder / "previous";
    move_results(folder, previous);
  }
  write_atomically(folder / summary_name, summary_json(false, Json::object({{"error", error}})));
  return previous;
}

}  // namespace dyntrade

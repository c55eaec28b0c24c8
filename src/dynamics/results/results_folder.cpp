#include "dynamics/results/results_folder.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/model/decomposition.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/results/sector_notes.hpp"
#include "dynamics/scenario/shock_sentences.hpp"
#include "dynamics/trade_model.hpp"
#include "files/csv_writer.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr const char* summary_name = "summary.json";
constexpr const char* welfare_name = "welfare.csv";
constexpr const char* flows_name = "flows.csv";
constexpr const char* static_name = "static.csv";
constexpr const char* decomposition_name = "decomposition.csv";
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

std::string decomposition_csv(const Solution& solution) {
  std::vector<std::string> header{"iso", "name"};
  header.insert(header.end(), source::names.begin(), source::names.end());
  CsvWriter csv(header);
  const Table parts = decompose_gains(solution.experiment.parameters, solution.initial_steady_state, solution.outcome,
                                      solution.no_shock);
  for (int i = 0; i < parts.rows(); ++i) {
    csv.add(solution.economy.iso[i]).add(solution.economy.name[i]);
    for (const double part : parts.row(i)) csv.add(part);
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
  details["shocks"] = shock_sentences(solution.experiment, solution.economy.iso, solution.economy.sector_code);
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
  if (solution.economy.sectors) details["sectors"] = solution.economy.sector_code.size();
  details["horizon"] = solution.outcome.path.years();
  details["gains_measured_against"] = solution.no_shock ? "no_shock" : "initial_steady_state";
  details["trade_to_gdp_before"] = solution.initial_steady_state.trade_to_gdp(0);
  details["trade_to_gdp_after"] = solution.outcome.steady_state.trade_to_gdp(0);
  if (const std::string note = note_on_transfers(solution); !note.empty()) details["notes"] = Json::array({note});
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
    for (const char* name : {summary_name, welfare_name, flows_name, static_name, decomposition_name, results_name}) {
      if (fs::exists(from / name)) {
        fs::rename(from / name, to / name);
      } else if (name != summary_name && name != welfare_name) {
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
  files.add(folder / decomposition_name, decomposition_csv(solution));
  for (const int year : flow_years) {
    if (year >= 1 && year <= solution.outcome.path.years()) continue;
    throw InputError(
        fmt::format("there are no flows for year {}: choose years from 1 to {}", year, solution.outcome.path.years()));
  }
  const TradeModel& model = trade_model(solution.economy);
  for (const auto& [name, text] :
       {std::pair{flows_name, flow_years.empty() ? "" : model.flows_csv(solution, flow_years)},
        {static_name, model.static_csv(solution)}}) {
    if (!text.empty()) {
      files.add(folder / name, text);
    } else if (holds_results(folder)) {
      files.remove(folder / name);
    }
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

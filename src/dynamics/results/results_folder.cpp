#include "dynamics/results/results_folder.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/model/decomposition.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/results/transfers_note.hpp"
#include "dynamics/results/worker_gains.hpp"
#include "dynamics/trade_model.hpp"
#include "files/csv_writer.hpp"
#include "parallel/runtime.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr const char* summary_name = "summary.json";
constexpr const char* welfare_name = "welfare.csv";
constexpr const char* flows_name = "flows.csv";
constexpr const char* static_name = "static.csv";
constexpr const char* decomposition_name = "decomposition.csv";
constexpr const char* workers_name = "worker_gains.csv";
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

std::string decomposition_csv(const Solution& solution, const Table& parts) {
  std::vector<std::string> header{"iso", "name"};
  header.insert(header.end(), source::names.begin(), source::names.begin() + parts.columns());
  CsvWriter csv(header);
  for (int i = 0; i < parts.rows(); ++i) {
    csv.add(solution.economy.iso[i]).add(solution.economy.name[i]);
    for (const double part : parts.row(i)) csv.add(part);
    csv.end_row();
  }
  return csv.text();
}

std::string workers_csv(const Economy& economy, const Table& gains) {
  CsvWriter csv({"iso", "name", "sector", "sector_name", "worker_gain"});
  for (int i = 0; i < gains.rows(); ++i) {
    for (int s = 0; s < gains.columns(); ++s) {
      csv.add(economy.iso[i]).add(economy.name[i]).add(economy.sector_code[s]).add(economy.sector_name[s]);
      csv.add(gains(i, s)).end_row();
    }
  }
  return csv.take();
}

std::string summary_json(bool converged, const Json& details) {
  Json summary{{"format_version", 1},
               {"program_version", program_version()},
               {"commit", program_commit()},
               {"command_line", command_line()},
               {"converged", converged}};
  summary.update(details);
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json details_of(const Solution& solution, const std::vector<std::string>& notes) {
  const SolveStatistics& statistics = solution.statistics;
  Json details;
  details["shocks"] = solution.shock_sentences;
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
  if (const int sectors = solution.economy.sector_count()) details["sectors"] = sectors;
  details["horizon"] = solution.outcome.path.years();
  details["gains_measured_against"] = solution.no_shock ? "no_shock" : "initial_steady_state";
  details["trade_to_gdp_before"] = solution.initial_steady_state.trade_to_gdp(0);
  details["trade_to_gdp_after"] = solution.outcome.steady_state.trade_to_gdp(0);
  if (!notes.empty()) details["notes"] = notes;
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
    for (const char* name :
         {summary_name, welfare_name, flows_name, static_name, decomposition_name, workers_name, results_name}) {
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

/// Collective. Each rank formats its own importers' rows, and rank 0 writes them a few megabytes at a time.
void stage_flows(StagedFiles& files, const fs::path& target, const Solution& solution, std::span<const int> years) {
  constexpr std::size_t most_waiting = std::size_t{4} << 20U;
  RootWork on_root(solution.economy.holders);
  on_root([&] { files.add(target, {}); });
  std::string waiting;
  const auto flush = [&] { files.append(target, std::exchange(waiting, {})); };
  trade_model(solution.economy).write_flows(solution, years, [&](const std::string& text) {
    pass_to_root(on_root.ranks(), text, [&](std::string_view slab) {
      on_root([&] {
        waiting += slab;
        if (waiting.size() > most_waiting) flush();
      });
    });
  });
  on_root(flush);
  on_root.finish();
}

}  // namespace

void write_results(const fs::path& folder, const Solution& solution, const std::string& scenario,
                   std::span<const int> flow_years) {
  for (const int year : flow_years) {
    if (year >= 1 && year <= solution.outcome.path.years()) continue;
    throw InputError(
        fmt::format("there are no flows for year {}: choose years from 1 to {}", year, solution.outcome.path.years()));
  }
  StagedFiles files;
  const Table sources = sources_of_gains(solution);
  stage_results_file(files, folder / results_name, solution, scenario, sources);
  if (!flow_years.empty()) stage_flows(files, folder / flows_name, solution, flow_years);
  const std::string static_effects = trade_model(solution.economy).static_csv(solution);
  const std::vector<std::string> notes = notes_on_model(solution);
  const Table workers = worker_gains(solution);
  solution.outcome.path.holders.on_root([&] {
    files.add(folder / welfare_name, welfare_csv(solution));
    files.add(folder / decomposition_name, decomposition_csv(solution, sources));
    if (!static_effects.empty()) files.add(folder / static_name, static_effects);
    if (!workers.empty()) files.add(folder / workers_name, workers_csv(solution.economy, workers));
    if (holds_results(folder) && workers.empty()) files.remove(folder / workers_name);
    if (holds_results(folder) && flow_years.empty()) files.remove(folder / flows_name);
    if (holds_results(folder) && static_effects.empty()) files.remove(folder / static_name);
    // Gone first and back last, so a summary never stands beside files of another run.
    files.remove(folder / summary_name);
    files.add(folder / summary_name, summary_json(true, details_of(solution, notes)));
    files.commit();
  });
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

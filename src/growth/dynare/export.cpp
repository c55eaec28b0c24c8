#include "growth/dynare/export.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "growth/dynare/model_text.hpp"

namespace dyntrade {
namespace {

/// A named number by year, from year 0; its last value lasts.
struct Series {
  std::string name;
  std::vector<double> values;

  double in(int year) const { return values[std::min<std::size_t>(year, values.size() - 1)]; }
  bool constant() const { return std::ranges::count(values, values[0]) == std::ssize(values); }
};

[[noreturn]] void refuse(const std::string& what, const std::string& mend) {
  throw InputError(
      fmt::format("the Dynare model cannot express {}: {}, or check this scenario with `dyntrade solve` "
                  "and `dyntrade verify`",
                  what, mend));
}

void check_expressible(const Experiment& experiment) {
  for (const Shock& shock : experiment.shocks) {
    const std::string name = "the shock " + in_quotes(shock.name);
    if (shock.closes_borders()) refuse(name + ", whose closed borders need a numeraire each", "raise costs with `cut`");
    if (shock.kind == ShockKind::embargo) refuse(name + ", whose costs are infinite", "raise them with `cost`");
    if (shock.announced > 1) refuse(name + ", a surprise that needs a second solve", "leave out `announced`");
  }
  if (!experiment.initial.is_steady_state()) {
    refuse("a start away from the steady state, whose gains need a second path", "leave out [initial]");
  }
}

void check_investment_is_positive(const Solution& solution) {
  const Paths& path = solution.outcome.path;
  for (int row = 0; row < path.years(); ++row) {
    for (int i = 0; i < path.countries(); ++i) {
      if (path.investment(row, i) > 0) continue;
      refuse(fmt::format("investment that rests on zero, as {}'s does in year {}, because it works in logs",
                         solution.economy.iso[i], row + 1),
             "choose a smaller shock or model.mu below 1");
    }
  }
}

/// The codes where Dynare allows all of them in names, and otherwise c1, c2, ...
std::vector<std::string> labels_of(const Economy& economy) {
  const auto is_plain = [](const std::string& code) {
    constexpr std::size_t longest = 20;
    return !code.empty() && code.size() <= longest &&
           std::ranges::all_of(code, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) != 0; });
  };
  if (std::ranges::all_of(economy.iso, is_plain)) return economy.iso;
  std::vector<std::string> labels;
  for (int i = 1; i <= economy.countries(); ++i) labels.push_back(fmt::format("c{}", i));
  return labels;
}

/// ln(ν^(−ν) (1 − ν)^(ν − 1)), the constant in a sector's unit cost.
double log_cost_constant(double nu) { return -std::log(std::pow(nu, nu) * std::pow(1 - nu, 1 - nu)); }

/// Every number of the model that is not an unknown.
std::vector<Series> coefficients(const Solution& solution, const std::vector<std::string>& labels, bool tariffs) {
  const Parameters& p = solution.experiment.parameters;
  const int horizon = solution.experiment.solver.horizon;
  std::vector<Series> all{{"theta", {p.theta}},
                          {"alpha", {p.alpha}},
                          {"beta", {p.beta}},
                          {"delta", {p.delta}},
                          {"sigma", {p.sigma}},
                          {"mu", {p.mu}},
                          {"nu_c", {p.nu_c}},
                          {"nu_x", {p.nu_x}},
                          {"nu_m", {p.nu_m}},
                          {"lu_c", {log_cost_constant(p.nu_c)}},
                          {"lu_x", {log_cost_constant(p.nu_x)}},
                          {"lu_m", {log_cost_constant(p.nu_m)}},
                          {"lgamma", {p.log_gamma()}}};
  if (p.investment == Investment::fixed_share) all.push_back({"rho", {p.investment_share()}});
  if (p.closure == Closure::portfolio_cost) all.push_back({"portfolio_cost", {p.portfolio_cost}});
  if (p.closure == Closure::debt_elastic) all.push_back({"debt_elasticity", {p.debt_elasticity}});
  if (p.closure == Closure::uzawa) all.push_back({"uzawa_elasticity", {p.uzawa_elasticity}});
  if (p.holds_bonds()) {
    // β itself, but for the Uzawa closure.
    all.push_back({"peg", {1 / (1 + solution.outcome.steady_state.interest_rate(0, 0))}});
    all.push_back({"is_first", {0, 1, 0}});
  }
  if (p.holds_bonds() || p.investment == Investment::euler) {
    all.push_back({"is_last", std::vector<double>(horizon + 2)});
    all.back().values[horizon] = 1;
  }

  const Timeline timeline(solution.economy, solution.experiment.shocks);
  const Paths& initial = solution.initial_steady_state;
  const std::size_t first_yearly = all.size();
  for (int year = 1; year <= timeline.last_change(); ++year) {
    std::size_t next = first_yearly;
    const auto add = [&](const std::string& name, double value) {
      // No equation looks back at a coefficient, so year 0 may repeat year 1.
      if (year == 1) all.push_back({name, {value}});
      all[next++].values.push_back(value);
    };
    const Fundamentals now = timeline.fundamentals(year, p.theta);
    for (int i = 0; i < std::ssize(labels); ++i) {
      add("lL_" + labels[i], std::log(now.population[i]));
      add("lT_" + labels[i], std::log(now.technology[i]));
      add("lAc_" + labels[i], std::log(now.productivity_consumption[i]));
      add("lAx_" + labels[i], std::log(now.productivity_investment[i]));
      add("Y0_" + labels[i], initial.gdp(0, i));
      add("lc0_" + labels[i], std::log(initial.consumption(0, i) / initial.population(0, i)));
    }
    const Timeline::Routes routes = timeline.routes(year, p.theta);
    for (int i = 0; i < std::ssize(labels); ++i) {
      for (int j = 0; j < std::ssize(labels); ++j) {
        const std::string route = labels[i] + "_" + labels[j];
        add("D_" + route, std::pow(routes.iceberg(i, j) * (1 + routes.tariff(i, j)), -p.theta));
        if (tariffs) add("tau_" + route, routes.tariff(i, j));
      }
    }
  }
  return all;
}

/// The new balanced-trade steady state, with the gap in ln K closing by 5% a year and no assets.
std::vector<Series> guessed_series(const Solution& solution, const Paths& state,
                                   const std::vector<std::string>& labels) {
  const Parameters& p = solution.experiment.parameters;
  std::vector<Series> all{{"lW", {0}}};
  for (int i = 0; i < std::ssize(labels); ++i) {
    const auto log_of = [&](const Table& table) { return std::log(table(0, i)); };
    const auto add = [&](const std::string& name, double value) { all.push_back({name + "_" + labels[i], {value}}); };
    const double log_sum = -p.theta * (log_of(state.price_intermediates) - p.log_gamma());
    add("lY", log_of(state.gdp));
    add("lC", log_of(state.consumption));
    add("lX", log_of(state.investment));
    add("lPm", log_of(state.price_intermediates));
    add("lG", log_of(state.intermediates_produced));
    add("lb", log_of(state.home_share) + log_sum);
    add("lz", log_of(state.intermediates_used) - log_sum);
    add("llambda", (log_of(state.population) - log_of(state.consumption)) / p.sigma - log_of(state.price_consumption));
    add("lpayoff", log_of(state.price_capital) - std::log(p.beta));
    add("a", 0);
    add("revenue", state.tariff_revenue(0, i) / state.gdp(0, i));
    add("lK", log_of(solution.initial_steady_state.capital));
    std::vector<double>& capital = all.back().values;
    for (int year = 1; year <= solution.experiment.solver.horizon; ++year) {
      capital.push_back(std::lerp(capital.back(), log_of(state.capital), 0.05));
    }
  }
  return all;
}

std::string years_csv(const std::vector<Series>& all, int horizon) {
  std::vector<std::string> header{"year"};
  for (const Series& series : all) header.push_back(series.name);
  CsvWriter csv(header);
  for (int year = 0; year <= horizon + 1; ++year) {
    csv.add(year);
    for (const Series& series : all) csv.add(series.in(year));
    csv.end_row();
  }
  return csv.text();
}

std::string calibration_text(const std::vector<Series>& all, const std::vector<std::string>& labels) {
  std::string countries;
  for (const std::string& label : labels) countries += (countries.empty() ? "\"" : ", \"") + label + '"';
  std::string exogenous;
  std::string names;
  std::string values;
  for (const Series& series : all) {
    (series.constant() ? names : exogenous) += "  " + series.name + '\n';
    if (series.constant()) values += fmt::format("{} = {};\n", series.name, series.values[0]);
  }
  return fmt::format(
      "// The calibrated economy, with the shocks in force. Y0 and lc0 are GDP and log consumption per head in the\n"
      "// initial steady state, and lu_c, lu_x and lu_m are the constants in the sectors' log unit costs.\n\n"
      "@#define countries = [{}]\n\n{}parameters\n{};\n\n{}",
      countries, exogenous.empty() ? "" : "// exogenous.csv has these by year.\nvarexo\n" + exogenous + ";\n\n", names,
      values);
}

void write_files(const Solution& solution, const Paths& new_state, const std::filesystem::path& folder,
                 const DynareOptions& options) {
  const Experiment& experiment = solution.experiment;
  const int horizon = experiment.solver.horizon;
  const bool tariffs = std::ranges::any_of(experiment.shocks, &Shock::on_tariffs);
  const std::vector<std::string> labels = labels_of(solution.economy);
  CsvWriter gains({"iso", "dynamic_gain"});
  for (std::size_t i = 0; i < labels.size(); ++i) gains.add(labels[i]).add(solution.welfare.dynamic_gain[i]).end_row();

  StagedFiles files;
  std::vector<Series> numbers = coefficients(solution, labels, tariffs);
  files.add(folder / "calibration.inc", calibration_text(numbers, labels));
  std::erase_if(numbers, [](const Series& series) { return series.constant(); });
  files.add(folder / "exogenous.csv", years_csv(numbers, horizon));
  files.add(folder / "first_guess.csv", years_csv(guessed_series(solution, new_state, labels), horizon));
  files.add(folder / "dyntrade_gains.csv", gains.text());
  files.add(folder / "load_paths.m", dynare::load_paths_script);
  files.add(folder / "report_gains.m", dynare::report_gains_script);
  files.add(folder / "transition.mod", dynare::model_text(experiment.parameters, tariffs, horizon, options));
  // These would be Dynare's answers to an earlier export.
  files.remove(folder / "dynare_gains.csv");
  files.remove(folder / "dynare_run.csv");
  files.commit();
}

}  // namespace

std::vector<std::string> export_dynare(const Communicator& ranks, const Economy& economy, const Experiment& experiment,
                                       const std::filesystem::path& folder, const DynareOptions& options) {
  check_expressible(experiment);
  ranks.on_root([&] { check_output_folder(folder); });
  // The model file has Newton's terminal conditions, so only Newton's gains compare with Dynare's.
  Experiment by_newton = experiment;
  by_newton.solver.method = Method::newton;
  const Solution solution = solve(ranks, economy, by_newton);
  const Paths new_state = solve_steady_state(ranks, economy, experiment.parameters, solution.experiment.shocks);
  ranks.on_root([&] {
    check_investment_is_positive(solution);
    write_files(solution, new_state, folder, options);
  });
  return solution.warnings;
}

}  // namespace dyntrade

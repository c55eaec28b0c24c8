#include <cmath>
#include <map>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "base/text_table.hpp"
#include "dynamics/results/small_world.hpp"

namespace dyntrade::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

Finished succeed(const std::vector<std::string>& arguments, int ranks = 1) {
  Finished finished = run_dyntrade(arguments, ranks);
  INFO(finished.out << finished.err);
  REQUIRE(finished.exit_code == 0);
  return finished;
}

/// Runs `script` in a shell, with the program's command line as "$@".
Finished in_shell(const std::string& script, const std::vector<std::string>& arguments) {
  return run(Assignments{"sh", "-c", script, "sh"} + dyntrade_command(arguments));
}

std::map<std::string, std::string> contents(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path().filename()] = read_text(entry.path());
  }
  return files;
}

std::vector<std::string> lines_of(const std::string& text) { return split(text.substr(0, text.size() - 1), '\n'); }

Solution solution_in(const Scratch& folder) { return read_results(folder / "results.h5").solution; }

/// A column of flows.csv in one year, by "EXPORTER to IMPORTER".
std::map<std::string, double> flows_in(const Scratch& folder, int year, int column = 3) {
  std::map<std::string, double> flows;
  for (const std::string& line : lines_of(read_text(folder / "flows.csv"))) {
    const std::vector<std::string> cells = split(line, ',');
    if (cells[0] == std::to_string(year)) flows[cells[2] + " to " + cells[1]] = std::stod(cells[column]);
  }
  return flows;
}

Solution solve_example(const std::string& name, const Scratch& folder) {
  const Finished solved =
      succeed({"solve", source_folder() / "inputs" / "examples" / (name + ".toml"), "--out", folder.path()});
  CHECK_THAT(solved.err, !Contains("warning"));
  succeed({"verify", folder / "results.h5"});
  return solution_in(folder);
}

double gain_of(const Solution& solution, const std::string& iso) {
  return solution.welfare.dynamic_gain.at(index_of(solution, iso));
}

TEST_CASE("With no arguments, solve runs the paper's experiment into ./results", "[solve]") {
  const Scratch folder;
  const Finished solved = run(dyntrade_command({"solve"}), folder.path());
  REQUIRE(solved.exit_code == 0);
  CHECK_THAT(solved.out, Contains("United States") && Contains("Median") && Contains("Highest"));
  CHECK_THAT(solved.err, Contains("93 countries") && Contains("zero flows") && !Contains("warning"));
  CHECK(contents(folder / "results").size() == 4);
  const auto summary = nlohmann::json::parse(read_text(folder / "results/summary.json"));
  CHECK(summary.at("converged") == true);
  CHECK(summary.at("residual").get<double>() <= 1e-10);
  CHECK(summary.at("ranks") == 1);
  CHECK_THAT(summary.at("command_line").get<std::string>(),
             Contains(program().filename().string()) && Catch::EndsWith(" solve"));
  CHECK_THAT(summary.at("commit").get<std::string>(), Catch::Matches("[0-9a-f]{40,}(-modified)?|unknown"));
  for (const char* key : {"newton_steps", "krylov_iterations", "solve_seconds"})
    CHECK(summary.at(key).get<double>() > 0);
  succeed({"verify", folder / "results/results.h5"});
}

TEST_CASE("The table, welfare.csv and results.h5 agree, and the stored scenario repeats the run", "[solve]") {
  const Scratch folder;
  const Finished solved = succeed(on_small_world({"solve"}, folder.path(), {"model.theta=5"}));
  const StoredResults stored = read_results(folder / "results.h5");
  const Welfare& welfare = stored.solution.welfare;

  const std::vector<std::string> csv = lines_of(read_text(folder / "welfare.csv"));
  CHECK(csv.at(0) == "iso,name,dynamic_gain,steady_state_gain,static_gain,half_life");
  CHECK_THAT(csv.at(3), Catch::StartsWith("CHN,'=1+1,"));
  CHECK_THAT(csv.at(4), Catch::StartsWith("ISL,\"Isle, the \"\"Small\"\"\","));
  for (std::size_t k = 0; k < welfare_columns.size(); ++k) {
    CHECK(std::stod(split(csv.at(2), ',').at(2 + k)) == (welfare.*welfare_columns[k].values)[1]);
  }

  const std::vector<std::string> table = lines_of(solved.out.substr(0, solved.out.find("\n\n") + 1));
  for (std::size_t line = 2; line < table.size(); ++line) CHECK(display_width(table[line]) == display_width(table[3]));
  CHECK_THAT(table.at(5), Contains("Côte du Sud") && Contains(fixed(welfare.dynamic_gain[1], 2)) &&
                              Contains(fixed(100 * welfare.dynamic_gain[1] / welfare.steady_state_gain[1], 1)));
  std::vector<double> sorted = welfare.dynamic_gain;
  std::ranges::sort(sorted);
  CHECK_THAT(table.at(9), Contains("Median") && Contains(fixed((sorted[1] + sorted[2]) / 2, 2)));
  CHECK_THAT(solved.out, !Contains("no-shock") && !Contains("tariff"));

  write_text(folder / "again.toml", stored.scenario);
  succeed({"solve", folder / "again.toml", "--out", folder / "again"});
  CHECK(read_text(folder / "again/welfare.csv") == read_text(folder / "welfare.csv"));
}

TEST_CASE("No shock prints zeros, and no half-life or ratio", "[solve]") {
  const Scratch folder;
  const Finished solved = succeed(on_small_world({"solve"}, folder.path(), {"shock.global.cut=0"}));
  CHECK_THAT(lines_of(solved.out).at(4), Catch::Matches(R"(USA +Large +0\.0000 +0\.0000 +0\.0000 +- +- .*)"));
  CHECK_THAT(lines_of(read_text(folder / "welfare.csv")).at(1), Catch::EndsWith(","));
}

TEST_CASE("The output says when gains are against the no-shock path", "[solve]") {
  const Scratch folder;
  CHECK_THAT(succeed(on_small_world({"solve"}, folder.path(), {"initial.capital=data"})).out,
             Contains("no-shock path"));
  CHECK(nlohmann::json::parse(read_text(folder / "summary.json")).at("gains_measured_against") == "no_shock");
}

TEST_CASE("Failures have their exit codes and lose no earlier results", "[solve]") {
  const Scratch folder;
  succeed(on_small_world({"solve"}, folder.path(), {"output.flow_years=[1]"}));
  const auto earlier = contents(folder.path());
  const std::vector<std::string> again = on_small_world({"solve"}, folder.path(), {"shock.global.cut=0.1"});

  SECTION("Bad input") {
    for (const Assignments& mistake : {Assignments{"--grid", "2"},
                                       {"--grid", "0x1"},
                                       {"--grid", "1x1x1"},
                                       {"--grid", "2x2"},
                                       {"--set", "model.thta=3"},
                                       {"--set", "output.flow_years=[151]"},
                                       {"--set", "shock.global.start=200"}}) {
      CAPTURE(mistake);
      const Finished refused = run_dyntrade(again + mistake);
      CHECK(refused.exit_code == 2);
      CHECK(refused.out.empty());
    }
    CHECK(run_dyntrade(on_small_world({"solve"}, folder / "welfare.csv")).exit_code == 2);
    CHECK(contents(folder.path()) == earlier);
  }
  SECTION("No room on the disk") {
    // MPI would make a large file for shared memory, which a lone run does not need.
    const Finished full = in_shell("unset OMPI_MCA_btl; ulimit -f 64; UCX_TLS=self exec \"$@\"", again);
    CHECK(full.exit_code == 1);
    CHECK_THAT(full.err, Contains("results.h5") && Contains("free some space") && !Contains("HDF5"));
    CHECK(contents(folder.path()) == earlier);
  }
  SECTION("No solution") {
    for (int attempt = 0; attempt < 2; ++attempt) {
      const Finished failed = run_dyntrade(again + Assignments{"--set", "solver.tolerance=1e-30"});
      CHECK(failed.exit_code == 3);
      CHECK(failed.out.empty());
      CHECK(contents(folder / "previous") == earlier);
      CHECK(contents(folder.path()).size() == 1);
      CHECK(nlohmann::json::parse(read_text(folder / "summary.json")).at("converged") == false);
    }
  }
  SECTION("A later run leaves no flows of the earlier one") {
    succeed(again);
    CHECK(!fs::exists(folder / "flows.csv"));
  }
}

TEST_CASE("A reader that stops early costs no results and causes no crash report", "[solve]") {
  const Scratch folder;
  const std::string reader = GENERATE("head -n 1", "true");
  const Finished piped = in_shell("\"$@\" | " + reader, {"solve", "--out", folder.path()});
  CHECK_THAT(piped.err, !Contains("PETSC") && !Contains("ignal") && !Contains("error"));
  CHECK(read_results(folder / "results.h5").checksum_matches == true);
}

TEST_CASE("A tariff falls on goods from the exporter, and pays the importer", "[policies]") {
  const Scratch folder;
  const Assignments base{"shock.global.cut=0", "output.flow_years=[1]"};
  succeed(on_small_world({"solve"}, folder.path(), base));
  const auto before = flows_in(folder, 1);
  const Finished solved = succeed(on_small_world(
      {"solve"}, folder.path(),
      base + Assignments{"shock.t.tariff=0.25", "shock.t.importers=['USA']", "shock.t.exporters=['ISL']"}));
  CHECK_THAT(solved.out, Contains("Peak tariff"));
  for (const auto& [route, rate] : flows_in(folder, 1, 5)) CHECK(rate == (route == "ISL to USA" ? 0.25 : 0));

  // ISL is too small to move the others' costs, so its sales to them shift by (1 + τ)^(−θ − 1) against each other.
  const auto after = flows_in(folder, 1);
  const auto change = [&](const std::string& route) { return after.at(route) / before.at(route); };
  CHECK(change("ISL to USA") / change("ISL to CHN") == Approx(std::pow(1.25, -5)).epsilon(1e-3));
  CHECK(change("USA to ISL") / change("CHN to ISL") == Approx(1).epsilon(1e-3));

  const Paths path = solution_in(folder).outcome.path;
  CHECK(path.tariff_revenue(0, 0) == Approx(0.25 * after.at("ISL to USA")).epsilon(1e-8));
  CHECK(path.tariff_revenue(0, 3) == 0);
  CHECK(after.at("ISL to ISL") + after.at("ISL to USA") + after.at("ISL to CHN") ==
        Approx(path.intermediates_produced(0, 3)).epsilon(1e-8));
}

TEST_CASE("The tariff war gives the gains of an independent implementation", "[policies]") {
  const Scratch folder;
  const Solution solution = solve_example("tariff-war", folder);
  CHECK(gain_of(solution, "USA") == Approx(-0.08347).margin(2e-5));
  CHECK(gain_of(solution, "CHM") == Approx(-0.15032).margin(2e-5));
  CHECK(gain_of(solution, "MEX") == Approx(-0.00113).margin(2e-5));
}

TEST_CASE("The regional agreement takes ten years and helps every member", "[policies]") {
  const Scratch folder;
  const Solution solution = solve_example("regional-agreement", folder);
  CHECK(read_results(folder / "results.h5").regimes.size() == 10);
  for (const int member : solution.experiment.shocks.at(0).importers) CHECK(solution.welfare.dynamic_gain[member] > 0);
  CHECK(flows_in(folder, 10).at("JPN to VNM") > flows_in(folder, 1).at("JPN to VNM"));
}

TEST_CASE("A country saves ahead of an announced break-up", "[policies]") {
  const Scratch folder;
  const Solution solution = solve_example("break-up", folder);
  const int leaver = index_of(solution, "GBR");
  CHECK(gain_of(solution, "GBR") < 0);
  CHECK(solution.outcome.path.consumption(0, leaver) < solution.initial_steady_state.consumption(0, leaver));
  CHECK(flows_in(folder, 5).at("GBR to DEU") < 0.8 * flows_in(folder, 4).at("GBR to DEU"));
}

TEST_CASE("A surprise blockade changes nothing before it, and stops trade while it lasts", "[policies]") {
  const Scratch folder;
  const Solution solution = solve_example("blockade", folder);
  const int besieged = index_of(solution, "KOR");
  const Paths& path = solution.outcome.path;
  CHECK(path.consumption(1, besieged) == Approx(solution.initial_steady_state.consumption(0, besieged)).epsilon(1e-8));
  for (int year = 1; year <= 7; ++year)
    CHECK((path.home_share(year - 1, besieged) > 1 - 1e-9) == (year >= 3 && year <= 5));
  CHECK(flows_in(folder, 3).at("KOR to USA") == 0);
  CHECK(gain_of(solution, "KOR") < 0);
}

TEST_CASE("The cost of autarky follows from the home share", "[policies]") {
  const Scratch folder;
  const Solution solution = solve_example("autarky", folder);
  const Parameters& p = solution.experiment.parameters;
  const double through_productivity = (1 - p.nu_c) / (p.theta * p.nu_m);
  const double through_capital = p.alpha * (1 - p.nu_x) / ((1 - p.alpha) * p.theta * p.nu_m);
  for (int i = 0; i < solution.economy.countries(); ++i) {
    const double home_share = solution.initial_steady_state.home_share(0, i);
    CHECK(solution.welfare.steady_state_gain[i] ==
          Approx(100 * (std::pow(home_share, through_productivity + through_capital) - 1)).margin(1e-7));
  }
}

TEST_CASE("Every rank grid verifies, prints once and gives the gains of one rank", "[grids]") {
  const Assignments mixed{
      "solver.horizon=41",           "shock.war.tariff=0.25",          "shock.war.between=['USA','CHN']",
      "shock.war.phase_in=4",        "shock.siege.autarky=each",       "shock.siege.countries=['MEX']",
      "shock.siege.announced=19",    "shock.siege.start=20",           "shock.siege.end=22",
      "shock.people.population=0.1", "shock.people.countries=['ISL']", "initial.capital=data"};
  const Assignments settings =
      GENERATE_REF(as<Assignments>{}, mixed + Assignments{"initial.assets.USA=-0.02", "initial.assets.CHN=0.02"},
                   mixed + Assignments{"model.closure=uzawa"}, mixed + Assignments{"model.closure=debt-elastic"},
                   mixed + dear_machines + Assignments{"model.preset=baseline", "shock.global.cut=0"},
                   mixed + Assignments{"model.preset=fixed-rate"});
  const Scratch folder;
  const Finished alone = succeed(on_small_world({"solve"}, folder.path(), settings));
  const Solution expected = solution_in(folder);
  for (const auto& [grid, ranks] : {std::pair{"2x1", 2}, {"1x2", 2}, {"2x2", 4}}) {
    CAPTURE(settings, grid);
    const Finished solved = succeed(on_small_world({"solve", "--grid", grid}, folder.path(), settings), ranks);
    CHECK(occurrences(solved.out, "Median") == 1);
    for (const char* part : {"4 countries", "Converged", "warning:"}) {
      CHECK(occurrences(solved.err, part) == occurrences(alone.err, part));
    }
    CHECK(nlohmann::json::parse(read_text(folder / "summary.json")).at("grid") == grid);
    CHECK_THAT(solution_in(folder).welfare.dynamic_gain,
               Catch::Matchers::Approx(expected.welfare.dynamic_gain).epsilon(0).margin(1e-7));
    succeed({"verify", folder.path()});
  }
}

TEST_CASE("Under MPI, verdicts and errors appear once and keep their exit codes", "[grids]") {
  const Scratch folder;
  succeed(on_small_world({"solve"}, folder.path()), 3);
  CHECK(occurrences(succeed({"verify", folder.path()}, 2).out, "Verified") == 1);
  fs::create_directories(folder / "blocked/welfare.csv");
  for (const auto& [arguments, code] : {std::pair{on_small_world({"solve", "--grid", "3x1"}, folder.path()), 2},
                                        {on_small_world({"solve"}, folder / "blocked"), 1},
                                        {on_small_world({"solve"}, folder.path(), {"solver.tolerance=1e-30"}), 3}}) {
    const Finished failed = run_dyntrade(arguments, 2);
    CHECK(failed.exit_code == code);
    CHECK(occurrences(failed.err, "\nerror: ") == 1);
  }
}

TEST_CASE("The export refuses what Dynare's model cannot express, and writes nothing", "[export]") {
  const auto [settings, reason] = GENERATE(table<Assignments, std::string>(
      {{{"shock.closed.autarky=each"}, "closed borders"},
       {{"shock.global.start=3", "shock.global.announced=2"}, "surprise"},
       {{"initial.capital=data"}, "away from the steady state"},
       {dear_machines + Assignments{"model.preset=baseline", "shock.global.cut=0"}, "rests on zero"}}));
  const Scratch folder;
  const Finished refused = run_dyntrade(on_small_world({"export", "dynare"}, folder / "out", settings));
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, Contains(reason));
  CHECK(!fs::exists(folder / "out"));
}

TEST_CASE("Dynare finds our gains from the export", "[dynare]") {
  if (run({"sh", "-c", "command -v octave"}).exit_code != 0) {
    skip("Dynare needs Octave, which is not installed");
    return;
  }
  const Assignments policy{"shock.war.tariff=0.25", "shock.war.between=['USA','CHN']", "shock.war.start=3",
                           "shock.war.phase_in=3",  "shock.people.population=0.1",     "shock.people.countries=['MEX']",
                           "shock.people.start=4"};
  const Assignments settings = GENERATE_REF(
      as<Assignments>{}, Assignments{}, policy + Assignments{"model.closure=uzawa"},
      policy + Assignments{"model.preset=baseline", "model.sigma=1"}, Assignments{"model.preset=fixed-price"},
      Assignments{"model.closure=portfolio-cost", "model.investment=fixed-share"},
      Assignments{"model.closure=debt-elastic"});
  CAPTURE(settings);
  const Assignments scenario = Assignments{"shock.global.cut=0.55", "solver.horizon=60"} + settings;
  const Scratch folder;
  succeed(on_small_world({"export", "dynare"}, folder.path(), scenario));
  const Finished dynare = run({"octave", "--no-window-system", "--norc", "--eval", "dynare transition"}, folder.path());
  INFO(dynare.out << dynare.err);
  REQUIRE(dynare.exit_code == 0);

  const std::vector<double> ours = solve_small_world(scenario, folder / "ours").solution.welfare.dynamic_gain;
  const std::vector<std::string> theirs = lines_of(read_text(folder / "dynare_gains.csv"));
  REQUIRE(theirs.size() == ours.size() + 1);
  for (std::size_t i = 0; i < ours.size(); ++i)
    CHECK(std::abs(std::stod(split(theirs[i + 1], ',')[1]) - ours[i]) < 1e-6);
}

}  // namespace
}  // namespace dyntrade::test

// The model with sectors behind the program's commands.

#include "dynamics/results/results_file.hpp"
#include "dynamics/verify/verify.hpp"
#include "files/csv_reader.hpp"
#include "support/samples.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;
using Words = std::vector<std::string>;

/// Three countries and two sectors, with the stored files of format 2 that were made from them.
std::filesystem::path stored() { return source_folder() / "tests/formats/v2/sectors"; }

Finished expect(int exit_code, Words arguments, const Words& settings = {}, int ranks = 1) {
  for (const std::string& setting : settings) arguments.insert(arguments.end(), {"--set", setting});
  Finished finished = run_dyntrade(arguments, ranks);
  INFO(finished.out << finished.err);
  REQUIRE(finished.exit_code == exit_code);
  return finished;
}

double cell(const std::filesystem::path& file, const std::string& iso, const std::string& column) {
  const CsvTable table = CsvTable::read(file);
  for (int row = 0; row < table.rows(); ++row) {
    if (table.text(row, table.column("iso")) == iso) return table.number(row, table.column(column));
  }
  throw std::runtime_error(file.string() + " has no row for " + iso);
}

double gain_in(const std::filesystem::path& folder, const std::string& iso) {
  return cell(folder / "welfare.csv", iso, "dynamic_gain");
}

TEST_CASE("every example with sectors solves without a warning, verifies, and says what the cookbook says",
          "[examples]") {
  const auto [name, iso, gain, sector] =
      GENERATE(table<std::string, std::string, double, std::string>({{"us-tariffs", "USA", 0.25, "Textiles"},
                                                                     {"us-retaliation", "USA", 0.08, "Coal"},
                                                                     {"steel", "CAN", -0.04, "Motor vehicles"},
                                                                     {"brexit", "GBR", -1.08, "Oil and gas"},
                                                                     {"free-trade", "IND", 0.10, "Computers"}}));
  const Scratch folder;
  const Finished solved =
      expect(0, {"solve", source_folder() / "inputs/examples" / (name + ".toml"), "--out", folder.path()});
  CHECK_THAT(solved.err, !Contains("warning"));
  CHECK_THAT(solved.out, Contains("Deficit") && Contains("Sectors that grow most") && Contains(sector));
  CHECK(gain_in(folder.path(), iso) == Approx(gain).margin(0.005));
  expect(0, {"verify", folder / "results.h5"});
}

TEST_CASE("the built-in benchmark is what calibrate makes of the observations", "[observations]") {
  const auto data = observations("icio2022");
  if (!data) return;
  const Scratch folder;
  expect(0, {"calibrate", "--data", *data, "--out", folder / "made"},
         {"economy.deficits=" + (*data / "average-deficits.csv").string()});
  const Words shock{"shock.global.cost=-0.1", "solver.horizon=10"};
  expect(0, {"solve", "--data", folder / "made", "--out", folder / "anew"}, shock);
  expect(0, {"solve", "--data", "sectors2022", "--out", folder / "shipped"}, shock);
  for (const char* iso : {"USA", "NOR", "STP"})
    CHECK(gain_in(folder / "anew", iso) == Approx(gain_in(folder / "shipped", iso)).epsilon(1e-7));
}

TEST_CASE("reproduce meets Caliendo and Parro's tables", "[observations]") {
  const auto data = observations("cp1993");
  if (!data) return;
  const Scratch folder;
  const Finished done =
      expect(0, {"reproduce", "--paper", "caliendo-parro2015", "--data", *data, "--out", folder.path()});
  CHECK_THAT(done.out, Contains("Table A5") && Contains("dynamic_gain"));
  CHECK_THAT(done.err, !Contains("put a %"));
  const CsvTable figures = CsvTable::read(folder / "scorecard.csv");
  REQUIRE(figures.rows() == 243);
  int met = 0;
  for (int row = 0; row < figures.rows(); ++row) {
    CHECK(figures.number(row, figures.column("ours")) ==
          Approx(figures.number(row, figures.column("published"))).epsilon(0).margin(0.006));
    met += figures.text(row, figures.column("verdict")) == "met" ? 1 : 0;
  }
  CHECK(met == 236);
}

TEST_CASE("that reproduction says which data it needs", "[small]") {
  CHECK_THAT(expect(2, {"reproduce", "--paper", "caliendo-parro2015"}).err,
             Contains("--data") && Contains("nafta.csv"));
  CHECK_THAT(expect(2, {"reproduce", "--paper", "caliendo-parro2015", "--data", stored() / "data"}).err,
             Contains("nafta.csv"));
}

TEST_CASE("a tariff in force can be cut by more than 100 points, but not to below -100%", "[small]") {
  const Scratch folder;
  write_text(folder / "rates.csv", "importer,exporter,value\nBBB,AAA,130%\n");
  write_text(folder / "cut.csv", "importer,exporter,value\nBBB,AAA,-130%\n");
  const Words solve{"solve", "--data", stored() / "data", "--out", folder / "out"};
  const std::string in_force = "economy.tariffs=" + folder / "rates.csv",
                    cut = "shock.global.tariff=" + folder / "cut.csv";
  expect(0, solve, {in_force, "shock.global.tariff_level=0"});
  const double abolished = gain_in(folder / "out", "AAA");
  expect(0, solve, {in_force, cut});
  CHECK(gain_in(folder / "out", "AAA") == Approx(abolished).epsilon(1e-8));
  CHECK_THAT(expect(2, solve, {cut}).err, Contains("keep their sum above -1"));
}

TEST_CASE("a written benchmark gives the gains of the data that it was made from", "[small]") {
  const Scratch folder;
  const Words changes{"economy.deficits=none"};
  CHECK_THAT(expect(0, {"calibrate", "--data", stored() / "data", "--out", folder / "made"}, changes).err,
             Contains("not the data"));
  expect(0, {"solve", stored() / "solve.toml", "--out", folder / "direct"}, changes);
  CHECK_THAT(expect(0, {"solve", stored() / "solve.toml", "--data", folder / "made", "--out", folder / "again"}).err,
             !Contains("not the data"));
  CHECK(gain_in(folder / "again", "AAA") == Approx(gain_in(folder / "direct", "AAA")).epsilon(1e-6));
}

TEST_CASE("the stored scenario repeats a run with sectors, and flows.csv adds up to its exports", "[small]") {
  const Scratch folder;
  expect(0, {"solve", stored() / "solve.toml", "--out", folder / "first"},
         {"output.flow_years=[3]", "model.theta_scale=1.5"}, 2);
  const StoredResults results = read_results(folder / "first/results.h5");
  write_text(folder / "again.toml", results.scenario);
  expect(0, {"solve", folder / "again.toml", "--out", folder / "again"});
  CHECK(gain_in(folder / "again", "BBB") == Approx(gain_in(folder / "first", "BBB")).epsilon(1e-7));

  const CsvTable flows = CsvTable::read(folder / "first/flows.csv");
  double exports = 0;
  for (int row = 0; row < flows.rows(); ++row) {
    const auto is = [&](const char* column, const char* text) { return flows.text(row, flows.column(column)) == text; };
    if (is("exporter", "AAA") && !is("importer", "AAA") && is("sector", "goods"))
      exports += flows.number(row, flows.column("value"));
  }
  CHECK(exports == Approx(results.solution.outcome.path.sectors.exports(2, 0)).epsilon(1e-8));
}

TEST_CASE("one file of flows is enough, and gives the usual gravity model", "[small]") {
  const Scratch folder;
  write_text(folder / "flows.csv", "exporter,importer,value\nAAA,AAA,80\nAAA,BBB,20\nBBB,AAA,20\nBBB,BBB,80\n");
  expect(0, {"solve", "--data", folder / "flows.csv", "--out", folder / "out"},
         {"shock.global.cost=-0.1", "model.theta=5"});
  // In two like countries wages stay equal, so the home share falls to 0.8/(0.8 + 0.2 × 0.9^−θ).
  const double gain = 100 * (std::pow(0.8 + 0.2 * std::pow(0.9, -5), 0.2) - 1);
  CHECK(cell(folder / "out/welfare.csv", "AAA", "static_gain") == Approx(gain).epsilon(1e-9));
  CHECK(cell(folder / "out/static.csv", "AAA", "real_wage") == Approx(gain).epsilon(1e-9));
}

TEST_CASE("the three static terms add up to the change in real income from any small shock", "[small]") {
  const Scratch folder;
  const Words shock = GENERATE(Words{"shock.a.cost=1e-4", "shock.a.importers=AAA"},
                               Words{"shock.a.productivity=1e-4", "shock.a.countries=BBB", "shock.a.sectors=goods"},
                               Words{"shock.a.tariff=1e-4", "shock.a.exporters=CCC"});
  write_text(folder / "rates.csv", "importer,exporter,value\nAAA,BBB,0.3\nBBB,CCC,0.2\nCCC,AAA,0.1\n");
  write_text(folder / "s.toml", "economy.tariffs = 'rates.csv'\nsolver.horizon = 5");
  expect(0, {"solve", folder / "s.toml", "--data", stored() / "data", "--out", folder / "out"}, shock);
  for (const char* iso : {"AAA", "BBB", "CCC"}) {
    const auto term = [&](const char* name) { return cell(folder / "out/static.csv", iso, name); };
    CAPTURE(shock, iso);
    // The shock is 0.01 per cent, so what is of the second order is about 1e-6.
    CHECK(std::abs(term("real_income")) > 2e-5);
    CHECK(term("terms_of_trade") + term("volume_of_trade") + term("efficiency") ==
          Approx(term("real_income")).margin(2e-6));
  }
}

TEST_CASE("with sectors theta may be below 1, and a cost falls on the imports", "[small]") {
  const Scratch folder;
  write_text(folder / "flows.csv", "exporter,importer,value\nAAA,AAA,80\nAAA,BBB,20\nBBB,AAA,20\nBBB,BBB,80\n");
  expect(0, {"solve", "--data", folder / "flows.csv", "--out", folder / "out"},
         {"shock.global.cost=0.01", "model.theta=0.76"});
  const double gain = 100 * (std::pow(0.8 + 0.2 * std::pow(1.01, -0.76), 1 / 0.76) - 1);
  CHECK(cell(folder / "out/static.csv", "AAA", "real_income") == Approx(gain).epsilon(1e-8));
  CHECK(cell(folder / "out/static.csv", "AAA", "efficiency") == Approx(-0.2).epsilon(1e-9));
}

TEST_CASE("a sweep over sectors' elasticities gives what lone solves give", "[small]") {
  const Scratch folder;
  expect(0, {"sweep", stored() / "sweep.toml", "--out", folder / "sweep"}, {}, 2);
  expect(0, {"solve", stored() / "solve.toml", "--out", folder / "lone"}, {"model.theta_scale=0.5"});
  CHECK(gain_in(folder / "sweep", "AAA") == Approx(gain_in(folder / "lone", "AAA")).epsilon(1e-7));
}

TEST_CASE("what the model with sectors cannot do gets one message with the mend", "[small]") {
  const auto [setting, mend] =
      GENERATE(table<std::string, std::string>({{"solver.method=tatonnement", "use \"newton\""},
                                                {"model.preset=fixed-price", "use fixed-rate"},
                                                {"shock.closed.autarky=each", "economy.deficits = \"none\""},
                                                {"shock.war.sectors=['good']", "the nearest is goods"},
                                                {"shock.war.importers=['goods']", "name countries here"},
                                                {"initial.capital=data", "initial.capital_multiple"},
                                                {"shock.better.productivity_intermediates=0.1", "productivity"}}));
  const Scratch folder;
  CHECK_THAT(expect(2, {"solve", stored() / "solve.toml", "--out", folder / "out"}, {setting}).err, Contains(mend));
  CHECK(!std::filesystem::exists(folder / "out/results.h5"));
}

TEST_CASE("the Dynare export refuses sectors, and the one-sector model refuses their keys", "[small]") {
  const Scratch folder;
  CHECK_THAT(expect(2, {"export", "dynare", stored() / "solve.toml", "--out", folder / "out"}).err, Contains("sector"));
  for (const char* setting : {"model.theta_scale=2", "shock.global.sectors=['C29']", "economy.deficits=observed"}) {
    CHECK_THAT(expect(2, {"check"}, {setting}).err, Contains("calibrated to prices") || Contains("sector"));
  }
}

TEST_CASE("verify finds a wrong number in any table by sector", "[small]") {
  const StoredResults right = read_results(stored() / "results.h5");
  const auto worst = [](const StoredResults& results) {
    return std::ranges::max(equilibrium_errors(results), {}, &ConditionError::error).error;
  };
  CHECK(worst(right) < 1e-9);
  for (const Field& field : right.solution.outcome.path.fields()) {
    if (!field.by_sector) continue;
    StoredResults wrong = right;
    field.of(wrong.solution.outcome.path)(4, 2) *= 1.0001;
    INFO(field.name);
    CHECK(worst(wrong) > 1e-6);
  }
}

TEST_CASE("results, checkpoints and sweep folders of format 2 open, and go on", "[small]") {
  for (const char* model : {"sectors", "growth"}) expect(0, {"verify", stored().parent_path() / model / "results.h5"});
  const Scratch folder;
  std::filesystem::copy(stored() / "solve", folder / "out");
  CHECK_THAT(expect(0, {"solve", stored() / "solve.toml", "--out", folder / "out"}).err, Contains("checkpoint"));
  CHECK(gain_in(folder / "out", "AAA") ==
        Approx(read_results(stored() / "results.h5").solution.welfare.dynamic_gain[0]).epsilon(1e-7));
  std::filesystem::copy(stored() / "sweep", folder / "sweep", std::filesystem::copy_options::recursive);
  CHECK_THAT(expect(0, {"sweep", stored() / "sweep.toml", "--out", folder / "sweep"}).err,
             Contains("3 of 3") && Contains("saved"));
}

}  // namespace
}  // namespace dyntrade::test

// `dyntrade reproduce --paper trade-war2018`.

#include "files/csv_reader.hpp"
#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;

Finished reproduce_war(const std::filesystem::path& data, const std::filesystem::path& out) {
  return run_dyntrade({"reproduce", "--paper", "trade-war2018", "--data", data, "--out", out});
}

void check_column(const std::filesystem::path& file, const std::string& column, const std::vector<double>& expected,
                  double margin) {
  const CsvTable table = CsvTable::read(file);
  REQUIRE(table.rows() == std::ssize(expected));
  for (int row = 0; row < table.rows(); ++row) {
    INFO(table.place(row) << ": " << column);
    CHECK(table.number(row, table.column(column)) == Approx(expected[row]).epsilon(0).margin(margin));
  }
}

TEST_CASE("the trade war gives the figures of a separate implementation", "[observations]") {
  const auto data = observations("tradewar2018");
  if (!data) return;
  const Scratch out;
  REQUIRE(reproduce_war(*data, out.path()).exit_code == 0);
  // China's imports from 2018 to 2022, and then those of the United States. The figures have two decimals.
  check_column(out / "imports.csv", "observed", {-0.12, -0.34, -0.28, -0.25, -0.26, 0.03, -0.12, 0.01, 0.00, -0.13},
               0.005);
  check_column(out / "imports.csv", "gradual", {-0.07, -0.17, -0.21, -0.23, -0.24, -0.05, -0.21, -0.26, -0.27, -0.29},
               0.005);
  check_column(out / "imports.csv", "instant", {-0.24, -0.52, -0.61, -0.61, -0.61, -0.15, -0.63, -0.76, -0.75, -0.75},
               0.005);
}

constexpr const char* outcomes_header = "importer,exporter,year,from_exporter,from_others\n";

/// Three countries, goods with θ = 5, and services. The United States taxes Chinese goods by 0.1% from 2019.
void write_small_war(const Scratch& folder, const std::string& outcomes) {
  std::string trade = "exporter,importer,sector,value\n";
  for (const std::string exporter : {"USA", "CHN", "DEU"}) {
    for (const std::string importer : {"USA", "CHN", "DEU"}) {
      for (const char* sector : {",GOODS,", ",SERV,"})
        trade.append(exporter).append(",").append(importer).append(sector).append(exporter == importer ? "100\n"
                                                                                                       : "10\n");
    }
  }
  write_text(folder / "trade.csv", trade);
  write_text(folder / "sectors.csv", "sector,theta\nGOODS,5\nSERV,2\n");
  write_text(folder / "changes.csv", "importer,exporter,sector,year,value\nUSA,CHN,GOODS,2019,0.001\n");
  write_text(folder / "outcomes.csv", outcomes_header + outcomes);
}

TEST_CASE("on a small table, the measured elasticities are those of the formula", "[trade_war]") {
  const Scratch data, out;
  write_small_war(data, "USA,CHN,2019,10,40\nUSA,CHN,2017,10,20\n");
  const Finished done = reproduce_war(data.path(), out.path());
  INFO(done.err);
  REQUIRE(done.exit_code == 0);
  CHECK_THAT(done.out, Contains("no_change") && Contains("Boehm") && Contains("no test"));
  const auto after = [](int years) { return 5 - (5 - 0.7) * std::pow(0.96, years); };
  check_column(out / "elasticities.csv", "gradual", {after(1), after(2), after(3), after(5), after(10), after(20)},
               1e-3);
  check_column(out / "elasticities.csv", "instant", std::vector(6, 5.0), 1e-6);
  check_column(out / "estimates.csv", "gradual", {after(1), after(5), after(10), 1 + after(2), 1 + after(10)}, 1e-3);
  check_column(out / "imports.csv", "observed", {-std::log(2)}, 1e-9);
  // The fall in China's costs undoes a small part of the tariff.
  check_column(out / "imports.csv", "instant", {-0.001 * (1 + 5)}, 0.001);
  check_column(out / "errors.csv", "no_change", {std::log(2), std::log(2)}, 1e-9);
}

TEST_CASE("the trade war says which data it needs, and what is wrong with them", "[trade_war]") {
  CHECK_THAT(run_dyntrade({"reproduce", "--paper", "trade-war2018"}).err,
             Contains("--data") && Contains("outcomes.csv"));
  const std::string base = "USA,CHN,2017,10,20\n";
  for (const auto& [outcomes, message] : std::vector<std::pair<std::string, std::string>>{
           {"USA,CHN,2019,10,40\n", "add that year's imports of USA from CHN"},
           {base, "add the imports of a year after 2017"},
           {base + base, "outcomes.csv:3: an earlier row"},
           {base + "USA,MEX,2018,1,2\n", "outcomes.csv:3: the data have no country"},
           {base + "USA,CHN,2018,0,2\n", "must both be positive"},
           {base + "USA,CHN,2016,1,2\n", "give one from 2017"}}) {
    const Scratch data, out;
    write_small_war(data, outcomes);
    const Finished done = reproduce_war(data.path(), out.path());
    CHECK(done.exit_code == 2);
    CHECK_THAT(done.err, Contains(message));
  }
}

}  // namespace
}  // namespace dyntrade::test

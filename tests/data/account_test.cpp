// Every column, row, code and table is used, or is known to be harmless, or is reported.

#include <random>

#include "base/format.hpp"
#include "data/project.hpp"
#include "data/published/trade_account.hpp"
#include "dynamics/scenario/answers.hpp"
#include "files/csv_file.hpp"

namespace dyntrade::test {
namespace {

const std::string two_countries = "exporter,importer,value\nUSA,USA,80\nUSA,CAN,10\nCAN,USA,10\nCAN,CAN,80\n";

std::string with_column(const std::string& table, const std::string& header, const std::string& cell) {
  const std::size_t end = table.find('\n');
  return table.substr(0, end) + ',' + header + '\n' + replaced(table.substr(end + 1), "\n", ',' + cell + '\n');
}

}  // namespace

TEST_CASE("a column that is not read is reported, unless it can change nothing", "[account]") {
  const auto is_reported = [](const std::string& header, const std::string& cell, const CsvOptions& options = {}) {
    return !CsvTable::parse(with_column("a,b\n1,2\n", header, cell), "t.csv", {{"a"}, {"b"}}, options)
                .warnings()
                .empty();
  };
  for (const char* header : {"tau", "AVE", "resource_tax", "source"}) CHECK(is_reported(header, "0.2"));
  CHECK(is_reported("mode", "sea"));
  for (const char* cell : {"", "NA", "all", "Total"}) CHECK_FALSE(is_reported("mode", cell));
  CHECK_FALSE(is_reported("Partner name", "Canada"));
  CHECK_FALSE(is_reported("note", "3"));
  CHECK_FALSE(is_reported("mode", "sea", {.where = {{"MODE", {"sea"}}}}));
  CHECK(CsvTable::parse(",a\n0,5\n1,6\n", "t.csv", {{"a"}}).warnings().empty());
  // A file of a sweep's cases asks for no column, and reads all that have a header.
  check_mentions(listed(CsvTable::parse("a,,b,c\n1,2,3,4\n", "t.csv").warnings()), {"column 2 (with no header)"});

  std::string large = "a,b\n";
  for (int row = 0; row < 2000; ++row) large += "1,\n";
  const TableFile file{"t.csv", large + "1,0.2\n"};
  Faults faults;
  CHECK(CsvFile(file, {{"a"}}, {}, faults, 512).table().unread_columns() == std::vector{1});
}

TEST_CASE("tariffs under another header are reported, and read once they are named", "[account]") {
  const Project project;
  check_warns(project.with_case("tariff-column-ignored").read(), {"'applied_tariff' is not read", "tariff"});
  const Answer named(Settings::read(Communicator::self(), project.folder() / "scenario.toml"),
                     {"economy.columns.tariff=applied_tariff"});
  CHECK(named.gain("USA") == Approx(-0.1063).margin(1e-4));
  CHECK_THAT(named.warnings, !Catch::Contains("not read"));
  project.refuses("economy.columns.tariff = 'applied_tarif'", {"no column 'applied_tarif'"});
}

TEST_CASE("every file of the economy reports its unread columns", "[account]") {
  for (const auto& [source, file] : std::vector<std::pair<std::string, std::string>>{{"baci", "flows.csv"},
                                                                                     {"baci", "gross_output.csv"},
                                                                                     {"baci", "products.csv"},
                                                                                     {"comtrade", "flows.csv"},
                                                                                     {"comtrade", "countries.csv"},
                                                                                     {"imf", "flows.csv"},
                                                                                     {"itpd", "flows.csv"},
                                                                                     {"icio", "2020.csv"},
                                                                                     {"wiod", "2014.csv"}}) {
    const Project project(source);
    check_warns(project.write(file, with_column(project.text(file), "duty", "7")).read(),
                {file + ":1: the column 'duty' is not read"});
  }
  const Project project;
  project.write("trade.csv", two_countries)
      .write("sectors.csv", "sector,sigma\nGOODS,5\n")
      .write("use.csv", "country,sector,user,value,tax\nUSA,GOODS,consumption,90,1\nCAN,GOODS,consumption,90,1\n")
      .write("d.csv", "iso,value,scale\nUSA,0,9\nCAN,0,9\n");
  check_warns(project.read("economy.deficits = 'd.csv'"), {"'sigma' is not read", "'tax'", "'scale'"});
  check_warns(project.read("economy.files.sectors.columns.theta = 'sgima'"), {"no column 'sgima'"});
  project.write("trade.csv", with_column(with_column(two_countries, "hs6", "870310"), "origin", "CHN"));
  check_warns(project.read(), {"'origin' is not read"});
  check_mentions(listed(parse(sample_countries, with_column(sample_trade, "tariff", "0.1")).warnings),
                 {"'tariff' is not read"});
}

TEST_CASE("weights in the map of products are refused", "[account]") {
  const Project project("baci");
  const std::string map = project.text("products.csv");
  for (const auto& [header, cell] : {std::pair{"weight", "40"}, {"w", "0.4"}, {"part", "40%"}})
    project.write("products.csv", with_column(map, header, cell)).refuses("", {header, "cannot be divided"});
  CHECK(flow(project.write("products.csv", with_column(map, "weight", "1")).read(), "USA", "CAN") == Approx(120));
}

TEST_CASE("a table that nothing reads is reported", "[account]") {
  const Project project;
  project.write("trade.csv", two_countries)
      .write("tariffs.csv", "importer,exporter,value\nUSA,CAN,0.1\n")
      .write("sector.csv", "sector,theta\nGOODS,8\n")
      .write("use.txt", "")
      .write("readme.txt", "")
      .write("old.dta", "");
  const Scenario scenario = project.read();
  check_warns(scenario, {"tariffs.csv: this table is not read", "economy.tariffs", "sector.csv", "sectors.csv"});
  check_warns(scenario, {"use.txt: this table is not read; to use it, save it as use.csv"});
  CHECK_THAT(scenario.data_summary, Catch::EndsWith("no part of the economy: old.dta"));
  for (const char* key : {"economy.tariffs", "shock.t.tariff"})
    CHECK_THAT(listed(project.read(key + std::string(" = 'tariffs.csv'")).warnings), !Catch::Contains("tariffs.csv"));

  const Project prices;
  write_sample(prices.folder());
  check_warns(prices.write("use.csv", "").read(), {"use.csv: this table is not read", "economy.calibration"});
}

TEST_CASE("figures that others replace, and rows of unknown countries, are reported", "[account]") {
  const Project project;
  project.write("trade.csv", with_column(two_countries, "sector", "x"))
      .write("countries.csv", "iso,gross_output\nUSA,90\nCAN,90\n")
      .write("gross_output.csv", "country,sector,value\nUSA,x,90\nCAN,x,70\nCNA,x,5\n");
  check_warns(project.read("economy.rest = 'drop'"),
              {"column gross_output is not used", "x in CAN (60 for 80)", "left out the rows of CNA"});
  check_warns(project.write("trade.csv", two_countries).read("economy.rest = 'drop'"),
              {"in place of the column gross_output", "differs for CAN"});
}

TEST_CASE("an account that does not balance stops the run", "[account]") {
  TradeAccount account;
  account.hold(100);
  account.leave_out(LeftOut::unspecified_area, 10);
  CHECK_NOTHROW(account.check(90, "t.csv"));
  CHECK_THROWS_AS(account.check(89.99, "t.csv"), std::logic_error);
}

TEST_CASE("the account gives the value of what is left out, by reason", "[account]") {
  std::mt19937 random(21);
  for (int trial = 0; trial < 12; ++trial) {
    // The file has chapters 01 and 02, which the map keeps, 03, which it excludes, and 04, which it misses.
    std::map<std::string, int> sums;
    std::string rows = "period,reporterISO,partnerISO,flowCode,cmdCode,primaryValue\n2021,USA,CAN,M,01,5\n";
    const auto add = [&](const std::string& ends, const std::string& product, int value, const std::string& reason) {
      rows += fmt::format("2022,{},{},{}\n", ends, product, value);
      sums[reason] += value;
      sums["held"] += value;
    };
    const auto draw = [&] { return 2 + static_cast<int>(random() % 50); };
    for (const auto& [own, other] : {std::pair<std::string, std::string>{"USA", "CAN"}, {"CAN", "USA"}}) {
      const std::string imports = fmt::format("{},{},M", own, other);
      const int chapter = draw();
      add(imports, "01", chapter, "used");
      add(imports, "0101", chapter - 1, "in products that are counted at another level");
      add(imports, "02", draw(), "used");
      add(imports, "03", draw(), "in products of the sector 'none'");
      add(imports, "04", draw(), "in products that the map gives no sector");
      add(fmt::format("{},{},X", own, other), "01", draw(), "in second reports of a flow");
      add(fmt::format("{},{},RX", own, other), "01", draw(), "in re-imports and re-exports");
      for (const char* product : {"01", "04"}) add(own + ",W00,M", product, draw(), "in totals of countries (W00)");
      add(own + ",_X,M", "01", draw(), "with unspecified areas (_X)");
      add(own + ",MEX,M", "02", draw(), "sold by dropped countries (MEX)");
      add(own + ",MEX,X", "02", draw(), "sold to dropped countries");
      add(fmt::format("{0},{0},M", own), "02", draw(), "in flows from a country to itself");
    }
    const Project project;
    project.write("trade.csv", rows)
        .write("map.csv", "hs2,sector\n01,A\n02,B\n03,none\n")
        .write("countries.csv", trial % 2 == 0
                                    ? "iso\nUSA\nCAN\n"
                                    : replaced(replaced(sample_countries, "NA,Namibia,2.25,200,0.5,0.75,1.5,100\n", ""),
                                               "CIV,Côte d'Ivoire", "CAN,Canada"));
    if (trial % 2 == 0)
      project.write("gross_output.csv", "country,sector,value\nUSA,A,900\nUSA,B,900\nCAN,A,900\nCAN,B,900\n");
    const Scenario scenario =
        project.read("economy = {year = 2022, rest = 'drop', products = 'map.csv', trade_scale = 0.5}");
    CHECK(flow(scenario, "USA", "CAN") + flow(scenario, "CAN", "USA") == 0.5 * sums["used"]);
    check_mentions(scenario.data_summary,
                   {"1 row of other years", fmt::format("used {} of the {} ", sums["used"], sums["held"])});
    for (const auto& [reason, value] : sums) {
      if (reason != "used" && reason != "held")
        check_mentions(scenario.data_summary, {fmt::format(" {} {}", value, reason)});
    }
  }
}

TEST_CASE("a plain list has the same account", "[account]") {
  const Project project;
  project.write("trade.csv", two_countries);
  CHECK(project.read().data_summary.find('\n') == std::string::npos);
  project.write("countries.csv", "iso\nUSA\nCAN\nMEX\n")
      .append("trade.csv", "MEX,USA,7\nUSA,MEX,9\nMEX,CAN,NA\nUSA,WLD,19\nXXX,USA,4\n");
  check_mentions(project.read("economy.drop = ['MEX', 'WLD', 'XXX']").data_summary,
                 {"used 180 of the 219", "19 in totals of countries (WLD)", "left out 10% of the flows",
                  "7 sold by dropped countries (MEX)", "9 sold to dropped", "4 under dropped codes (XXX)"});
}

}  // namespace dyntrade::test

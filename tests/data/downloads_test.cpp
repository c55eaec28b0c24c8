// Publishers' files as they arrive: invented files in their layouts, and real downloads where those are at hand.

#include "base/text.hpp"
#include "data/countries/country_matcher.hpp"
#include "data/project.hpp"
#include "dynamics/scenario/answers.hpp"
#include "optional_libraries.inc"

namespace dyntrade::test {
namespace {

constexpr bool reads_workbooks = DYNTRADE_HAS_LIBARCHIVE && DYNTRADE_HAS_EXPAT;

/// Keys that name a real download as the flows, or nothing where it is not at hand.
std::optional<std::string> download(const std::string& key, const std::string& file) {
  const auto folder = observations("downloads");
  return folder ? std::optional(key + " = '" + (*folder / file).string() + "'\n") : std::nullopt;
}

}  // namespace

TEST_CASE("WITS's own codes for countries are matched", "[published]") {
  const Scenario pooled = Project().with_case("wits-serbia-pooled").read();
  CHECK(flow(pooled, "ROW", "DEU") == 300);
  CHECK(flow(pooled, "ITA", "ROW") == 300);
  const Scenario serbia = Project().with_case("wits-serbia-listed").read();
  CHECK(flow(serbia, "SRB", "DEU") == 100);
  CHECK(flow(serbia, "ITA", "SRB") == 100);

  CountryMatcher matcher;
  for (const char* code : {"SRB", "MNE", "SDN"}) matcher.add(code, code);
  CHECK(matcher.code_of("MNT") == "MNE");
  CHECK(matcher.code_of("SUD") == "SDN");
  CHECK(matcher.code_of("891") == "SRB");
  matcher.add("SCG", "SCG");
  CHECK(matcher.code_of("891") == "SCG");
}

TEST_CASE("two codes of one country do not count its trade twice", "[published]") {
  const Project project;
  project.write("countries.csv", "iso,gross_output\nUSA,900\nSDN,900\n")
      .write("trade.csv",
             "reporterISO,partnerISO,flowCode,primaryValue\nUSA,SDN,M,10\nUSA,SDN,X,18\nSUD,USA,X,9\nSUD,USA,M,20\n");
  CHECK(flow(project.read(), "SDN", "USA") == 10);
  CHECK(flow(project.read(), "USA", "SDN") == 20);
  check_warns(project.append("trade.csv", "USA,SUD,M,1\n").read(), {"SDN and SUD are codes of one country"});
}

TEST_CASE("a code that we do not know is a country, and never a total", "[published]") {
  const Project project;
  project.with_case("wits-serbia-pooled").edit("flows.csv", "\"SER\"", "\"QQQ\"");
  CHECK(flow(project.read(), "ROW", "DEU") == 300);
  check_warns(project.read(), {"ROW includes QQQ"});
  CHECK(flow(project.read("economy.drop = ['QQQ']"), "ROW", "DEU") == 200);
  project.write("countries.csv", "iso,gross_output\nDEU,5000\nITA,5000\n");
  check_warns(project.read("economy.rest = 'drop'"), {"drops QQQ"});
  project.edit("scenario.toml", "rest =", "#").refuses("", {"'QQQ'", "economy.rest"});

  // 8 is Albania in ISO's list, and nothing in the IMF's.
  project.write("countries.csv", "iso,gross_output\nUSA,900\nCAN,900\nALB,900\n")
      .write("flows.csv",
             "Country Code,Counterpart Country Code,Indicator Code,Time Period,Value\n111,156,TXG_FOB_USD,2021,7\n"
             "111,8,TXG_FOB_USD,2021,7\n111,998,TXG_FOB_USD,2021,7\n")
      .refuses("", {"Only here: 'IMF 8' (line 3)."});
}

TEST_CASE("groups that a file has by name are not pooled beside their members", "[published]") {
  const Project project;
  std::string rows = "COUNTRY,COUNTERPART_COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE\nJapan,Canada,XG_FOB_USD,2022,9\n";
  for (const char* partner : {"Japan", "South Africa", "Central African Republic", "Advanced Economies", "Africa",
                              "Euro Area (EA)", "European Union (EU)", "Sub-Saharan Africa (SSA)", "G1201",
                              "East Asia & Pacific", "Middle East and Central Asia not specified", "F19"})
    rows += "Canada," + std::string(partner) + ",XG_FOB_USD,2022,10\n";
  project.write("countries.csv", "iso,gross_output\nCAN,900\nROW,900\n").write("trade.csv", rows);
  const Scenario scenario = project.read("economy.rest = 'pool'");
  CHECK(flow(scenario, "CAN", "ROW") == 30);
  check_mentions(scenario.data_summary, {"70 in totals of countries", "20 with unspecified areas"});
}

TEST_CASE("a sum of countries that may be counted beside its members is reported", "[published]") {
  const Project project;
  project.write("countries.csv", "iso,gross_output\nUSA,900\nEU,900\nROW,900\n")
      .write("trade.csv",
             "reporterISO,partnerISO,flowCode,primaryValue\nUSA,EU,M,90\nUSA,EU,X,90\nUSA,DEU,M,60\nUSA,DEU,X,60\n"
             "USA,JPN,M,7\nUSA,JPN,X,7\n");
  check_warns(project.read("economy.rest = 'pool'"), {"both EU and its members DEU"});
  const Scenario mended = project.read("economy = {rest = 'pool', drop = ['DEU']}");
  CHECK(flow(mended, "USA", "ROW") == 7);
  CHECK(mended.warnings.empty());

  project.write("countries.csv", "iso,gross_output\nUSA,900\nROW,900\n")
      .write("trade.csv", "exporter,importer,value\nUSA,ROW,9\nROW,USA,9\nUSA,G7,5\n");
  check_warns(project.read("economy.rest = 'pool'"), {"ROW includes G7"});
}

TEST_CASE("an importer's report that lacks much of the exporter's is named", "[published]") {
  const Project project;
  project.write("countries.csv", "iso,gross_output\nUSA,900\nCAN,900\n")
      .write("trade.csv",
             "ReporterISO3,PartnerISO3,TradeFlowCode,ProductCode,TradeValue\nUSA,CAN,5,01,25\nCAN,USA,6,01,20\n"
             "CAN,USA,2,01,20\nCAN,USA,5,01,50\nUSA,CAN,6,01,70\n");
  CHECK(project.read().warnings.empty());
  const Scenario scenario = project.append("trade.csv", "CAN,USA,6,02,80\nCAN,USA,2,02,80\n").read();
  CHECK(flow(scenario, "CAN", "USA") == 25);
  check_warns(scenario, {"sold to USA (75%) is not in the importer's own report"});
}

TEST_CASE("WITS's flows are told apart by their codes, and one kind is taken", "[published]") {
  const Project codes;
  codes.with_case("wits-flow-codes");
  CHECK(flow(codes.read(), "ITA", "DEU") == 100);
  CHECK(flow(codes.read(), "DEU", "USA") == 120);

  const Project both;
  const Scenario net = both.with_case("wits-gross-and-net").read();
  CHECK(flow(net, "ITA", "DEU") == 100);
  CHECK(net.warnings.empty());
  check_mentions(net.data_summary, {"without re-imports and re-exports", "used 600 of the 1248"});
  CHECK(flow(both.read("economy.where.TradeFlowCode = ['1', '2']"), "ITA", "DEU") == 104);
}

TEST_CASE("trade that is only in the totals for the world is named", "[published]") {
  const Project project;
  project.write("countries.csv", "iso,gross_output\nUSA,900\nCAN,900\nROW,900\n")
      .write("trade.csv",
             "period,reporterISO,partnerISO,flowCode,cmdCode,primaryValue\n"
             "2022,USA,W00,M,TOTAL,100\n2022,CAN,W00,M,TOTAL,20\n")
      .refuses("", {"only with the world", "W00", "all partners"});
  project.append("trade.csv",
                 "2022,USA,CAN,M,TOTAL,30\n2022,CAN,USA,M,TOTAL,20\n2022,USA,MEX,M,TOTAL,10\n"
                 "2022,USA,MEX,X,TOTAL,10\n");
  check_warns(project.read("economy.rest = 'pool'"), {"with W00 of USA (60%)", "ROW lacks it"});
  project.append("trade.csv", "2022,USA,EUN,M,TOTAL,25\n");
  check_warns(project.read("economy.rest = 'pool'"), {"with EUN of USA (100%)"});
}

TEST_CASE("WIOD's workbook of 2013 is read, and FIGARO is named", "[published]") {
  Project().with_case("figaro-misread").refuses("economy.data = 'matrix.csv'", {"FIGARO", "not read"});
  const Project other;
  other.write("matrix.csv", "exporter,A_x,B_x,A_final,B_final\nA_x,1,1,1,1\nB_x,1,1,1,1\n")
      .refuses("economy.data = 'matrix.csv'", {"no rows for 'A_FINAL'", "input-output matrix"});
  if (!reads_workbooks) return;
  for (const char* name : {"wiod-2013-workbook", "wiod-2013-total-column"}) {
    CAPTURE(name);
    const Scenario scenario = Project().with_case(name).read("economy.data = 'wiot10.xlsx'");
    CHECK(scenario.data->sectors->code == Texts{"AtB", "C"});
    CHECK(flow(scenario, "AUS", "AUS", "C") == 140);
    CHECK(flow(scenario, "ROW", "AUS", "AtB") == 35);
    CHECK(scenario.data->sectors->investment(0, 0) == 25);
    CHECK(scenario.data->sectors->consumption(0, 0) == 100);
    CHECK(scenario.warnings.empty());
  }
}

TEST_CASE("high tariffs from WITS are not suspected of a lost per cent sign", "[published]") {
  const Project project("wits");
  const Scenario scenario = project.edit("tariffs.csv", "3.40", "900").edit("tariffs.csv", "2.45", "900").read();
  CHECK(tariff(scenario, "CHN", "USA", "C26") == Approx(9));
  CHECK_THAT(listed(scenario.warnings, 99), !Catch::Contains("put a %"));
}

TEST_CASE("the pool can be merged with other countries", "[published]") {
  const Scenario scenario = Project().with_case("merge-with-pool").read();
  CHECK(scenario.data->iso == Texts{"DEU", "OTH"});
  CHECK(flow(scenario, "OTH", "DEU") == 300);
  CHECK(flow(scenario, "OTH", "OTH") == 10000 - 300);
}

TEST_CASE("a compact folder does not scale the elasticities twice", "[published]") {
  const Project project;
  const std::filesystem::path folder = project.with_case("calibrate-scales-twice").folder();
  run_dyntrade({"calibrate", folder / "scenario.toml", "--out", folder / "compact"});
  const std::string compact = "economy.data=" + (folder / "compact").string();
  Settings settings = Settings::read(Communicator::self(), folder / "scenario.toml");
  CHECK(Answer(settings, {compact}).gain("USA") == Approx(0.5487).margin(1e-4));
  settings.erase("model.theta_scale");
  CHECK(Answer(settings, {compact}).gain("USA") == Approx(0.5487).margin(1e-4));
}

// The figures below are sums of the files' own rows, taken with another program.

TEST_CASE("real downloads from WITS are read whole", "[observations]") {
  const Project project;
  project.write("countries.csv", "iso,gross_output\nIND,9e9\nUSA,9e9\nCHN,9e9\nROW,9e9\n");
  const std::string keys = "economy.data = '.'\neconomy.year = 2022\neconomy.rest = 'pool'\n";
  const auto archive = download("economy.trade", "3018440_37401536-B.ZIP");
  if (!archive || !DYNTRADE_HAS_LIBARCHIVE) return;
  const Scenario net = project.read(keys + *archive);
  CHECK(flow(net, "IND", "ROW") == Approx(328330388.890).epsilon(1e-11));
  CHECK(flow(net, "USA", "IND") == Approx(38350745.168).epsilon(1e-11));
  const Scenario gross = project.read(keys + *archive + "economy.where.TradeFlowCode = ['1', '2']");
  CHECK(flow(gross, "IND", "ROW") == Approx(328355986.504).epsilon(1e-11));

  // This file has India's imports alone, so one row of exports is added for each partner.
  project.write("countries.csv", "iso,gross_output\nIND,9e9\nSDN,9e9\nROW,9e9\n")
      .write("trade.csv", read_text(*observations("downloads") / "wits_india_all.csv") +
                              "IND,Total,SUD,2022,6,1\nIND,Total,USA,2022,6,1\n");
  const Scenario india = project.read(keys);
  CHECK(flow(india, "SDN", "IND") == 177317.964);
  CHECK(flow(india, "ROW", "IND") == Approx(732565993.390 - 177317.964 - 60662.868).epsilon(1e-11));
  check_mentions(india.data_summary, {"60662.9 with unspecified areas (UNS)"});
  CHECK(india.warnings.empty());
}

TEST_CASE("real downloads from Comtrade and the IMF are read, or refused for their reason", "[observations]") {
  const auto present = download("economy.trade", "ctn_mk.csv");
  if (!present) return;
  const Project project;
  project.write("countries.csv", "iso,gross_output\nUSA,2e13\nCHN,2e13\nDEU,5e12\nROW,5e13\n");
  const Scenario three = project.read(*present + "economy.rest = 'pool'");
  CHECK(flow(three, "CHN", "USA") == 575688091172);
  CHECK(flow(three, "USA", "DEU") == 99761080104.045);
  CHECK_THAT(listed(three.warnings), !Catch::Contains("not read") && !Catch::Contains("do not know"));

  project.write("countries.csv", "iso,gross_output\nUSA,2e13\nCHN,2e13\n");
  const Scenario two = project.read(*download("economy.trade", "cto_uscn.csv"));
  CHECK(flow(two, "CHN", "USA") == 526022013512);
  CHECK(flow(two, "USA", "CHN") == 129893514886);
  CHECK(two.warnings.empty());
  project.refuses(*download("economy.trade", "dots_old.csv"), {"IMF", "annual"});
}

TEST_CASE("a real copy of WIOD's workbook of 2013 is read", "[observations]") {
  const auto workbook = download("economy.data", "wiot09_row_sep12.xlsx");
  if (!workbook || !reads_workbooks) return;
  const Scenario scenario = Project().read(*workbook);
  CHECK(scenario.data->countries() == 6);
  CHECK(scenario.data->sectors->sectors() == 8);
  CHECK(flow(scenario, "AUS", "USA", "AtB") == Approx(1231.78351302).epsilon(1e-10));
}

TEST_CASE("the example of ge_gravity is reproduced", "[observations]") {
  const auto data = download("economy.data", "GE_gravity_example_data.dta");
  if (!data || !DYNTRADE_HAS_READSTAT) return;
  const Answer answer = Answer::of(*data + *download("shock.eu.gravity_effect", "eu-enlargement.csv") +
                                   "economy.year = 2000\nmodel.theta = 4");
  const CsvTable published = CsvTable::read(source_folder() / "tests/data/cases/ge_gravity_eu_enlargement.csv");
  REQUIRE(published.rows() == answer.scenario.data->countries());
  for (int row = 0; row < published.rows(); ++row) {
    const std::string code(published.text(row, 0));
    CAPTURE(code);
    CHECK(answer.solution.welfare.static_gain.at(answer.country(code)) ==
          Approx(published.number(row, published.column("additive"))).epsilon(0).margin(1e-5));
  }
}

}  // namespace dyntrade::test

#include <random>

#include "base/format.hpp"
#include "base/text.hpp"
#include "data/countries/iso_countries.hpp"
#include "data/project.hpp"
#include "dynamics/scenario/answers.hpp"
#include "dynamics/shocks/rate_schedule.hpp"
#include "files/gzip.hpp"

namespace dyntrade::test {
namespace {

const std::string three_outputs = "iso,gross_output\nUSA,1500\nCAN,1000\nMEX,250\n";

/// The flows that every miniature of a list was made from.
void check_north_america(const Scenario& scenario, const Texts& codes = {"USA", "CAN", "MEX"}) {
  const std::array<std::array<double, 3>, 3> sales{{{0, 120, 50}, {130, 845, 25}, {45, 28, 0}}};
  for (int from = 0; from < 3; ++from) {
    for (int to = 0; to < 3; ++to) {
      if (sales[from][to] > 0) CHECK(flow(scenario, codes[from], codes[to]) == Approx(sales[from][to]).epsilon(1e-12));
    }
  }
}

/// The size that the first shock has on a route.
/// The tariff that the shocks set in the first sector, where there was none before.
double shock_on(const Scenario& scenario, const std::string& from, const std::string& to) {
  const Texts& iso = scenario.data->iso;
  return RateSchedule(scenario.experiment.shocks, scenario.data->countries())
      .rates({place_of(iso, to), 0}, 1, {})[place_of(iso, from)]
      .tariff;
}

/// A list of products between two countries, in which A sells these rows of product and value to B.
Scenario with_products(const std::string& header, const std::string& rows, const std::string& map = "") {
  const Project project;
  std::string text = "exporter,importer," + header + ",value\n";
  for (const std::string& row : split(rows, ' ')) text += fmt::format("A,B,{0}\nB,A,{0}\nA,A,{0}\nB,B,{0}\n", row);
  project.write("trade.csv", text).write("map.csv", map);
  return project.read(map.empty() ? "" : "economy.products = 'map.csv'");
}

}  // namespace

TEST_CASE("the cases that were misread or refused give the right gains", "[published]") {
  const auto answer = [](const std::string& folder, const Texts& assignments = {}) {
    return Answer(Settings::read(Communicator::self(), source_folder() / "tests/data/cases" / folder / "s.toml"),
                  assignments);
  };
  answer("comtrade-flow-column/exports").check_gains({3.11, 4.21, 10.27}, 0.006);
  answer("comtrade-flow-column/both").check_gains({3.386, 5.067, 9.968}, 0.0006);
  answer("baci-year-column").check_gains({3.386, 5.067, 9.968}, 0.0006);
  CHECK(flow(answer("products-not-summed").scenario, "842", "124") == Approx(230000.5));
  check_refused([&] { answer("route-columns-advice"); }, {"t.csv", "may be shares", "shock.t.columns"});
  const Answer named =
      answer("route-columns-advice",
             {R"(shock.t.columns={importer="ReporterISO3", exporter="PartnerISO3", value="Weighted Average"})"});
  CHECK(shock_on(named.scenario, "DEU", "USA") == 0.016);
}

TEST_CASE("every miniature solves, and is read alike in any form of text", "[published]") {
  for (const auto& [source, file] : std::map<std::string, std::string>{{"baci", "flows.csv"},
                                                                       {"comtrade", "flows.csv"},
                                                                       {"imf", "flows.csv"},
                                                                       {"itpd", "flows.csv"},
                                                                       {"icio", "2020.csv"},
                                                                       {"wiod", "2014.csv"},
                                                                       {"wits", "tariffs.csv"}}) {
    CAPTURE(source);
    const Project project(source);
    const Scenario scenario = project.read();
    CHECK(scenario.warnings.empty());
    check_mentions(scenario.data_summary, {file + ": read as"});
    CHECK(solve(Communicator::self(), *scenario.data, scenario.experiment).welfare.dynamic_gain[0] != 0);

    const std::string text = project.text(file);
    const std::size_t header = text.find('\n');
    std::string german = text, wide = "\xFF\xFE";
    std::ranges::replace(german, ',', ';');
    std::replace(german.begin() + header, german.end(), '.', ',');
    for (const char letter : replaced(replaced(text, ",", "\t"), "\n", "\r\n")) wide += {letter, '\0'};
    for (const std::string& form :
         {german, wide, gzip("A title\n\n" + lower_case(text.substr(0, header)) + text.substr(header))}) {
      const Scenario again = project.write(file, form).read();
      CHECK(again.data->sectors->flows == scenario.data->sectors->flows);
      CHECK(again.data->sectors->tariffs == scenario.data->sectors->tariffs);
      CHECK(again.data->sectors->inputs == scenario.data->sectors->inputs);
    }
  }
}

TEST_CASE("BACI's products become sectors, and its other countries a pool", "[published]") {
  const Project project("baci");
  const Scenario scenario = project.read();
  check_north_america(scenario);
  CHECK(scenario.data->iso == Texts{"USA", "CAN", "MEX", "ROW"});
  CHECK(flow(scenario, "USA", "CAN", "VEHICLES") == Approx(60));
  CHECK(flow(scenario, "USA", "USA", "FOOD") == Approx(300 - 17.6));
  CHECK(flow(scenario, "ROW", "USA") == Approx(5));
  CHECK(flow(scenario, "ROW", "ROW") == Approx(60 - 5));
  CHECK(flow(project.edit("flows.csv", "010121", "10121").read(), "USA", "CAN", "FOOD") == Approx(12));
  project.refuses("economy.year = 2012", {"no row is of 2012", "2011"});
  project.refuses("economy.trade_scale = 1", {"gross_output.csv", "economy.trade_scale"});
  check_warns(project.read("economy.trade_scale = 1e-6"), {"of gross output is traded"});
  CHECK(flow(project.read("economy.where.k = ['01*', '84*']"), "USA", "CAN") == Approx(60));
  check_warns(project.edit("gross_output.csv", "MEX,VEHICLES,75", "MEX,VEHICLES,30").read(),
              {"VEHICLES in MEX", "raised"});
  project.edit("products.csv", "VEHICLES", "CARS").refuses("", {"no row is of the sector 'CARS'"});
  project.edit("products.csv", "CARS", "VEHICLES")
      .edit("gross_output.csv", "ROW", "BLZ")
      .refuses("", {"pools GTM", "add a row ROW"});
  project.append("flows.csv", "2011,842,124,847130,5,1\n")
      .refuses("", {"flows.csv:35", "'847130' from 842 to 124 is repeated"});
  project.write("scenario.toml", "economy.data = 'flows.csv'")
      .edit("flows.csv", "2011,842,124,847130,5,1", "2012,842,124,847130,5,1");
  project.refuses("", {"2011, 2012", "economy.year"});
  project.refuses("economy.year = 2011", {"no home sales for USA", "economy.trade"});
  project.refuses("economy.trade = 'flows.csv'", {"name that folder"});
}

TEST_CASE("Comtrade's rows are turned the right way, and counted once", "[published]") {
  const Project project("comtrade");
  const Scenario scenario = project.read();
  check_north_america(scenario);
  check_mentions(scenario.data_summary, {"UN Comtrade", "importer's report", "(W00)", "(_X)", "months", "re-imports"});
  project.append("flows.csv", "C,A,2011,2011,124,CAN,Canada,M,Import,124,CAN,Canada,0,H3,TOTAL,All,C00,0,4000000\n");
  check_warns(project.read(), {"CAN (4 against 845)"});
  // As the manual of the last release advised.
  check_north_america(project.read("economy.columns = {importer = 'reporterCode', exporter = 'partnerCode'}"));
  CHECK(flow(project.read("economy.where.flowCode = 'X'"), "USA", "CAN") == Approx(117));
  project.refuses("economy.where.freqCode = 'M'", {"download annual data"});
  project.edit("flows.csv", "reporterISO", "DECLARANT")
      .edit("flows.csv", "reporterCode", "a")
      .edit("flows.csv", "reporterDesc", "b");
  check_north_america(project.read("economy.columns = {importer = 'DECLARANT', exporter = 'partnerISO'}"));
  project.edit("flows.csv", "DECLARANT", "reporterISO")
      .edit("flows.csv", ",RM,", ",Q,")
      .refuses("", {"'Q'", "neither imports nor exports"});

  project.write("countries.csv", "iso,gross_output\nUSA,1500\nTWN,100\n")
      .write("flows.csv",
             "Classification,Year,Period,Trade Flow Code,Trade Flow,Reporter Code,Reporter ISO,Partner Code,Partner "
             "ISO,Commodity Code,Trade Value (US$)\n"
             "H3,2011,2011,1,Import,842,USA,490,,1,3000000\nH3,2011,2011,1,Import,842,USA,490,,101,1000000\n"
             "H3,2011,2011,1,Import,842,USA,490,,10,4000000\nH3,2011,2011,2,Export,842,USA,490,,TOTAL,9000000\n"
             "H3,2011,2011,3,Re-Export,842,USA,490,,TOTAL,1000000\nH3,2011,2011,2,Export,842,USA,97,EU2,TOTAL,5\n");
  CHECK(flow(project.read(), "TWN", "USA") == Approx(7));
  CHECK(flow(project.read(), "USA", "TWN") == Approx(9));

  const std::string by_sea = "A,2011,USA,TWN,M,2100,TOTAL,2000000\n";
  project.write("flows.csv", "freqCode,period,reporterISO,partnerISO,flowCode,motCode,cmdCode,primaryValue\n" + by_sea +
                                 "A,2011,USA,TWN,M,1000,TOTAL,3000000\nA,2011,USA,TWN,X,0,TOTAL,1000000\n");
  CHECK(flow(project.read(), "TWN", "USA") == Approx(5));
  project.append("flows.csv", by_sea);
  project.refuses("", {"flows.csv:5", "is repeated"});
}

TEST_CASE("the IMF's layouts are read, with its own numbers", "[published]") {
  const Project project("imf");
  check_north_america(project.read());
  project.write("countries.csv", "iso,gross_output\nBEL,900\nCAN,1000\n");
  const std::string ends = "Country Name,Country Code,Counterpart Country Name,Counterpart Country Code,";
  const std::string out = "Belgium,124,Canada,156,", world = "Belgium,124,Advanced Economies,110,";
  for (const std::string& text :
       Texts{ends + "Indicator Code,Attribute,2010,2011,2011Q1,\n" + out + "TXG_FOB_USD,Value,1,7,2,\n" + out +
                 "TXG_FOB_USD,Status,,e,,\n" + out + "TMG_FOB_USD,Value,1,8,2,\n" + out + "TMG_CIF_USD,Value,1,9,2,\n" +
                 world + "TMG_CIF_USD,Value,1,99,2,\n",
             ends +
                 "Time Period,\"Goods, Value of Exports, Free on board (FOB), US Dollars (TXG_FOB_USD)\",Status,"
                 "\"Goods, Value of Imports, Cost, Insurance, Freight (CIF), US Dollars (TMG_CIF_USD)\",Status\n" +
                 out + "2011,7,e,9,\n" + out + "2011M1,1,,1,\n",
             "SERIES_CODE,OBS_MEASURE,COUNTRY,INDICATOR,COUNTERPART_COUNTRY,FREQUENCY,2011\n"
             "BEL.XG_FOB_USD.CAN.A,OBS_VALUE,x,\"Exports of goods, Free on board (FOB), US dollar\",y,Annual,7\n"
             "BEL.MG_CIF_USD.CAN.A,OBS_VALUE,x,\"Imports of goods, Cost insurance freight (CIF), US "
             "dollar\",y,Annual,9\n"}) {
    CAPTURE(text);
    const Scenario scenario = project.write("flows.csv", text).read();
    CHECK(flow(scenario, "BEL", "CAN") == 7);
    CHECK(flow(scenario, "CAN", "BEL") == 9);
  }
  project.write("flows.csv", ends + "Indicator Code,Time Period,Value\n" + out + "TXG_FOB_USD,2011,7\n" + out +
                                 "TMG_CIF_USD,2011,9\n");
  CHECK(flow(project.write("countries.csv", "iso,gross_output\n124,900\n156,1000\n").read(), "124", "156") == 7);
  CHECK(flow(project.write("countries.csv", "iso,gross_output\n56,900\n124,1000\n").read(), "56", "124") == 7);
}

TEST_CASE("ITPD-E has its own home sales, and its gaps are named", "[published]") {
  const Project project("itpd");
  const Scenario scenario = project.read();
  check_north_america(scenario);
  CHECK(flow(scenario, "USA", "CAN", "Agriculture") == Approx(24));
  CHECK(flow(scenario, "ROW", "ROW") == Approx(40));
  CHECK(project.read("economy.columns.sector = 'industry_id'").data->sectors->name[1] == "Other sweeteners");
  project.write("map.csv", "industry_id,sector\n1,WHEAT\n2-170,OTHER\n");
  CHECK(flow(project.read("economy.products = 'map.csv'"), "USA", "CAN", "WHEAT") == Approx(12));
  CHECK(flow(project.read("economy.rest = 'drop'"), "USA", "USA") == Approx(1330 + 6));
  project.refuses("economy.columns.sector = 'narrow_sector'", {"no column 'narrow_sector'"});
  check_warns(project.edit("flows.csv", "Manufacturing,141.6,", "Manufacturing,0,").read(),
              {"no home sales", "MEX (80%)"});
  check_warns(project.edit("flows.csv", "Manufacturing,96,", "Manufacturing.,96,").read(),
              {"'Manufacturing.'", "spelling"});
}

TEST_CASE("no total is counted beside its parts", "[published]") {
  const auto sum = [](const std::string& header, const std::string& rows) {
    return flow(with_products(header, rows), "A", "B");
  };
  CHECK(sum("hs", "0101,1 01,3 0102,2 8703,10") == 13);
  CHECK(sum("hs", "101,1 1,3 10,20") == 23);
  CHECK(sum("product", "0101,1 Total,30 01,3") == 30);
  CHECK(sum("sitc", "7,9 78,5 781,4 0,1") == 10);
  CHECK(sum("product", "1,1 2,1 3,1 4,1 5,1 10,1") == 6);
  CHECK(sum("product", "Rice,1 Rice_flour,2") == 3);
  check_refused([&] { sum("product", "7,9 78,5 781,4"); }, {"may or may not be a total"});

  const std::string map = "product,sector\n01-24,FOOD\n87,OTHER\n8703,CARS\n99,none\n";
  const Scenario mapped = with_products("hs", "TOTAL,25 01,3 0101,1 87,15 8703,10 8708,5 99,7", map);
  CHECK(flow(mapped, "A", "B", "FOOD") == 3);
  CHECK(flow(mapped, "A", "B", "CARS") == 10);
  CHECK(flow(mapped, "A", "B", "OTHER") == 5);
  CHECK(mapped.warnings.empty());
  CHECK(flow(with_products("product", "10121,1 870323,2", map), "A", "B", "FOOD") == 1);
  check_warns(with_products("hs", "01,6 87,3 30,1", map), {"40% of trade", "30, 87 (of several sectors)"});
  check_refused([&] { with_products("hs", "30,1", map); }, {"no sector to any"});
  check_refused([&] { with_products("hs", "0101,1", "product,sector\n1,FOOD\n"); }, {"map.csv", "write 01"});
  check_refused([&] { with_products("hs", "01,1", map + "8703,VANS\n9-3,X\n"); },
                {"map.csv:6", "another sector", "map.csv:7"});
}

TEST_CASE("what the parts in a file leave of their total is counted, or else reported", "[published]") {
  const std::string map = "product,sector\n01-24,FOOD\n25-97,OTHER\n8703,CARS\n";
  const Scenario chapters_and_cars = with_products("hs", "TOTAL,90 01,10 30,20 87,60 8703,10", map);
  CHECK(flow(chapters_and_cars, "A", "B", "CARS") == 10);
  CHECK(flow(chapters_and_cars, "A", "B", "OTHER") == 20 + 50);
  CHECK(chapters_and_cars.warnings.empty());

  const Project project;
  project.write("map.csv", map)
      .write("trade.csv",
             "exporter,importer,hs,value,tariff\nA,B,87,60,0.1\nA,B,8703,10,0.25\nB,A,87,5,0\n"
             "A,A,01,9,\nA,A,87,90,\nA,A,8703,9,\nB,B,01,9,\nB,B,87,90,\n");
  const Scenario with_tariffs = project.read("economy.products = 'map.csv'");
  CHECK(tariff(with_tariffs, "A", "B", "OTHER") == Approx((6 - 2.5) / 50));
  CHECK(flow(with_tariffs, "B", "A", "OTHER") == 5);
  project.append("trade.csv", "A,B,01,9,0\nB,A,01,9,0\n");
  check_warns(project.read("economy.products = 'map.csv'\neconomy.where.hs = ['01', '87']"), {"87 (of several"});

  // The rest of 87 would include its parts, 8708, and nothing says what is in the rest of TOTAL.
  check_warns(with_products("hs", "01,40 87,60 8703,10", map + "8708,PARTS\n"), {"50% of trade", "87 (of several"});
  check_warns(with_products("hs", "TOTAL,100 01,10 30,20", map), {"70% of trade", "TOTAL (of several"});
}

TEST_CASE("codes with points, and short codes in a map, reach their sectors", "[published]") {
  const auto cars = [](const std::string& header, const std::string& rows, const std::string& exception) {
    CAPTURE(header, rows, exception);
    const std::string map = "hs4,sector\n0101-2403,FOOD\n30,OTHER\n" + exception + ",CARS\n";
    const Scenario scenario = with_products(header, rows, map);
    CHECK(scenario.warnings.empty());
    CHECK(flow(scenario, "A", "B", "FOOD") == 10);
    CHECK(flow(scenario, "A", "B", "CARS") == 20);
  };
  // As a spreadsheet saves 0101.21, 8703.10 and 3004.90.
  cars("hs6", "101.21,10 8703.1,20 3004.9,70", "8703");
  cars("product", "0101.21,10 8703.10,20 3004.90,70", "870310");
  for (const char* exception : {"87", "8703.10", "8703.1", "87.03", "87.01-87.05", "8703.10-8703.24", "8701–8705"})
    cars("hs6", "010121,10 870310,20 300490,70", exception);

  const auto sum = [](const std::string& header, const std::string& rows) {
    return flow(with_products(header, rows), "A", "B");
  };
  CHECK(sum("product", "10,30 10.1,20 10.2,10 29,70") == 100);
  CHECK(sum("product", "1,3 1.1,2 1.2,1 2,1 3,1 4,1 5,1 10,1") == 8);
  CHECK(sum("sitc", "781.2,20 781.21,5 781,30 001,70") == 100);
  CHECK(sum("industry_id", "10.1,1 10.11,2") == 3);
  check_refused([&] { sum("product", "10.1,1 10.11,2"); }, {"10.1 and 10.11 may or may not be a total"});
}

TEST_CASE("reports of any mix of levels, in any order, add up to their finest parts", "[published]") {
  std::mt19937 random(9);
  for (int trial = 0; trial < 10; ++trial) {
    Texts rows;
    std::map<std::pair<std::string, std::string>, std::array<double, 2>> truth;
    for (const auto& [from, to] : {std::pair{"USA", "CAN"}, {"CAN", "USA"}, {"MEX", "USA"}, {"USA", "MEX"}}) {
      std::map<std::string, int> sums;
      for (int k = 0; k < 8; ++k) {
        const std::string code = fmt::format("0{}0{}0{}", 1 + k % 2, random() % 3, random() % 3);
        const int value = 1 + static_cast<int>(random() % 5);
        for (const std::string& level : {std::string("TOTAL"), code.substr(0, 2), code.substr(0, 4), code})
          sums[level] += value;
        truth[{from, to}][k % 2] += value;
      }
      const bool importer_reports = random() % 2 == 0;
      for (const auto& [code, value] : sums) {
        if (code.size() != 6 && random() % 2 == 0) continue;
        if (importer_reports) rows.push_back(fmt::format("{},{},M,{},{}\n", to, from, code, value));
        rows.push_back(fmt::format("{},{},X,{},{}\n", from, to, code, importer_reports ? 2 * value : value));
      }
    }
    std::shuffle(rows.begin(), rows.end(), random);
    const Project project;
    project
        .write("trade.csv", std::accumulate(rows.begin(), rows.end(),
                                            std::string("reporterISO,partnerISO,flowCode,cmdCode,primaryValue\n")))
        .write("gross_output.csv", "country,sector,value\nUSA,A,90\nUSA,B,90\nCAN,A,90\nCAN,B,90\nMEX,A,90\nMEX,B,90\n")
        .write("map.csv", "hs2,sector\n1,A\n2,B\n");
    const Scenario whole = project.read(), by_sector = project.read("economy.products = 'map.csv'");
    for (const auto& [route, values] : truth) {
      CHECK(flow(whole, route.first, route.second) == values[0] + values[1]);
      CHECK(flow(by_sector, route.first, route.second, "A") == values[0]);
      CHECK(flow(by_sector, route.first, route.second, "B") == values[1]);
    }
  }
}

TEST_CASE("countries are matched under any standard code or name", "[published]") {
  for (const auto& [text, code] : std::map<std::string, std::string>{{"842", "USA"},
                                                                     {"251", "FRA"},
                                                                     {"699", "IND"},
                                                                     {"490", "TWN"},
                                                                     {"757", "CHE"},
                                                                     {"579", "NOR"},
                                                                     {"36", "AUS"},
                                                                     {"036", "AUS"},
                                                                     {"840.0", "USA"},
                                                                     {"de", "DEU"},
                                                                     {"NA", "NAM"},
                                                                     {"ROM", "ROU"},
                                                                     {"ZAR", "COD"},
                                                                     {"TMP", "TLS"},
                                                                     {"891", "SCG"},
                                                                     {"YUG", "YUG"},
                                                                     {"Korea, Rep.", "KOR"},
                                                                     {"Dem. People's Rep. of Korea", "PRK"},
                                                                     {"Cote d'Ivoire", "CIV"},
                                                                     {"Congo, Dem. Rep.", "COD"},
                                                                     {"Congo, Rep.", "COG"},
                                                                     {"St. Kitts & Nevis", "KNA"},
                                                                     {"Viet Nam", "VNM"},
                                                                     {"Türkiye", "TUR"},
                                                                     {"Gambia, The", "GMB"}}) {
    CAPTURE(text);
    REQUIRE(find_iso_country(text) != nullptr);
    CHECK(find_iso_country(text)->code == code);
  }
  for (const char* text : {"", "0", "_CI", "899", "Europe", "-"}) CHECK(find_iso_country(text) == nullptr);

  const Project project;
  project.write("countries.csv", three_outputs)
      .write("trade.csv",
             "exporter,importer,value\n842,CA,120\nUS,Mexico,50\nCanada,840,130\n124,MX,25\n484,USA,45\nMEX,CAN,28\n");
  check_north_america(project.read());
  check_mentions(project.read().data_summary, {"842 as USA"});
  project.write("t.csv", "importer,exporter,value\nUS,124,0.1\n");
  CHECK(shock_on(project.read("shock.t.tariff = 't.csv'"), "CAN", "USA") == 0.1);
  project.append("trade.csv", "USA,CAN,1\n").refuses("", {"repeated from line 2"});

  // CH is China here, and the states are not countries.
  project.write("countries.csv", "iso,name,gross_output\nCH,China,90\nDE,Germany,90\n");
  CHECK(flow(project.write("trade.csv", "exporter,importer,value\nCH,DE,1\nDEU,CHN,2\n").read(), "DE", "CH") == 2);
  project.append("trade.csv", "CHE,DE,3\n").refuses("", {"Only here: 'CHE'"});
  project.write("countries.csv", "iso,gross_output\nCA,90\nTX,90\n")
      .write("trade.csv", "exporter,importer,value\nCA,TX,1\nTX,CAN,2\n");
  project.refuses("", {"Only here: 'CAN'", "economy.rest"});
}

TEST_CASE("the countries that are not kept are dropped or pooled", "[published]") {
  const Project project;
  project.write("countries.csv", sample_countries)
      .write("trade.csv", sample_trade + "USA,FRA,7\nFRA,USA,5\nFRA,CIV,2\n");
  const Scenario two = project.read("economy.keep = ['USA', 'CIV']");
  CHECK(two.data->iso == Texts{"USA", "CIV"});
  CHECK(flow(two, "USA", "USA") == 5000.5 - 1200);
  CHECK(project.read("economy.rest = 'drop'").data->countries() == 3);
  check_warns(project.read("economy = {keep = ['USA'], rest = 'pool'}"), {"trade of FRA but not their output"});
  project.refuses("economy.rest = 'pool'", {"add a row ROW"});
  project.refuses("economy.keep = ['USA', 'CIV', 'NAM']", {"economy.keep", "write NA"});

  const Scenario pooled = project.append("countries.csv", "ROW,Others,10,100,0.5,1,1,50\n")
                              .read("economy = {keep = ['USA', 'CIV'], rest = 'pool'}");
  CHECK(pooled.data->iso == Texts{"USA", "ROW", "CIV"});
  CHECK(pooled.data->population[1] == 12.25);
  CHECK(pooled.data->price_consumption[1] == Approx(0.5));
  CHECK(flow(pooled, "USA", "ROW") == 17.5);
  CHECK(flow(pooled, "ROW", "ROW") == 150 - 35 - 2);
  project.append("trade.csv", "USA,EU27,9\n").refuses("economy.rest = 'pool'", {"'EU27' is a group"});
}

TEST_CASE("both layouts of a matrix give the table that they were made from", "[published]") {
  const Project icio("icio"), wiod("wiod"), workbook;
  // WIOD's workbook, with its four rows and four columns of labels.
  std::array<std::string, 4> headers{"World table,,,", "43 countries,,,", "(industry-by-industry),,,", "(millions),,,"};
  const Texts lines = split(wiod.text("2014.csv"), '\n'),
              codes{"19", "C26", "CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN"};
  for (const std::string& name : split(lines[0], ',')) {
    if (name[0] != 'v') continue;
    const Texts labels{codes[name[4] - '1'], "Words", name.substr(1, 3), "c" + name.substr(4)};
    for (int k = 0; k < 4; ++k) headers[k] += ',' + labels[k];
  }
  std::string text =
      "A title\n\n" + headers[0] + ",GO\n" + headers[1] + ",Total\n" + headers[2] + ",TOT\n" + headers[3] + ",c8\n";
  for (std::size_t k = 1; k + 1 < lines.size(); ++k)
    text += replaced(lines[k], ",2014", "").insert(lines[k].find(",2014") - (k == 9 ? 2 : 1), "r") + '\n';
  workbook.write("trade.csv", text);

  for (const Scenario& scenario : {icio.read(), wiod.read(), workbook.read()}) {
    CAPTURE(scenario.data_summary);
    const SectorData& table = *scenario.data->sectors;
    REQUIRE(scenario.data->iso == Texts{"USA", "CHN", "ROW"});
    CHECK(flow(scenario, "CHN", "USA", "C26") == (6 + 10) + (14 + 2 + 4 + 8));
    CHECK(flow(scenario, "CHN", "CHN", table.code[0]) == (22 + 26) + (92 + 2 + 4 + 30 - 2));
    CHECK(table.inputs[1](1, 0) == 6 + 26 + 10);
    CHECK(table.investment(1, 1) == 8 + 60 + 8);
    CHECK(table.consumption(0, 0) == 110 + 6 + 12 - 2);
  }
  CHECK(wiod.read().data->sectors->name[1] == "Electronics");
  check_mentions(icio.read().data_summary, {"merged the parts of CHN"});

  const std::string matrix = icio.text("2020.csv");
  icio.write("2020.csv", matrix.substr(0, matrix.find("\nCN2_C26"))).refuses("", {"have no row: CHN C26", "cut short"});
  icio.write("2020.csv", replaced(matrix, "\nROW_C26", "\nUSA_C26")).refuses("", {"2020.csv:7", "repeated"});
  icio.write("2020.csv", replaced(matrix, "\nTLS", "\nOTHER")).refuses("", {"2020.csv:12", "'OTHER'"});
  icio.write("2020.csv", replaced(matrix, "USA_GGFC", "USA_GOV")).refuses("", {"USA GOV"});
  check_warns(icio.write("2020.csv", replaced(matrix, "USA_HFCE", "other")).read(),
              {"differ from the column of total output"});
  icio.write("2020.csv", matrix).refuses("economy.year = 2019", {"economy.year"});

  const std::string out = icio.folder() / "compact";
  REQUIRE(run_dyntrade({"calibrate", "--data", icio.folder() / "2020.csv", "--set", "economy.year=2020", "--out", out})
              .exit_code == 0);
  CHECK(flow(icio.read("economy.data = 'compact'"), "CHN", "USA", "C26") == Approx(44));
}

TEST_CASE("a chapter's tariff, less that of a heading in another sector, holds for the rest of it", "[published]") {
  const Project project("wits");
  project.append("products.csv", "8501,A01_02\n")
      .append("tariffs.csv", "HS,H5,840,United States,8501,Motors,156,China,2020,2020,AHS,9.00,9.00,1000\n");
  const Scenario scenario = project.read();
  CHECK(tariff(scenario, "CHN", "USA", "C26") == Approx((3.4 * 5000 - 9 * 1000) / 4000 / 100));
  CHECK(tariff(scenario, "CHN", "USA", "A01_02") == Approx((4 * 300 + 8 * 100 + 9 * 1000) / 1400.0 / 100));
  CHECK(tariff(scenario, "ROW", "USA", "C26") == Approx(0.015));
}

TEST_CASE("WITS's tariffs are in per cent, and weighted by imports", "[published]") {
  const Project project("wits");
  const Scenario scenario = project.read();
  CHECK(tariff(scenario, "CHN", "USA", "A01_02") == Approx((4 * 300 + 8 * 100) / 400.0 / 100));
  CHECK(tariff(scenario, "CHN", "USA", "C26") == Approx(0.034));
  CHECK(tariff(scenario, "ROW", "USA", "C26") == Approx(0.015));
  CHECK(tariff(scenario, "ROW", "CHN", "C26") == 0);
  check_mentions(scenario.data_summary, {"no rates for the imports of ROW"});
  CHECK(tariff(project.read("economy.files.tariffs.where.DutyType = 'BND'"), "CHN", "USA", "C26") == Approx(0.09));
  CHECK(tariff(project.read("economy.files.tariffs.columns.value = 'Simple Average'"), "CHN", "USA", "C26") ==
        Approx(0.044));
  const Scenario merged =
      project.read("economy.merge_sectors.ALL2 = ['A01_02', 'C26']\nshock.free_trade.tariff_level = 'tariffs.csv'");
  const double food = flow(scenario, "CHN", "USA", "A01_02"), electronics = flow(scenario, "CHN", "USA", "C26");
  CHECK(shock_on(merged, "CHN", "USA") == Approx((0.05 * food + 0.034 * electronics) / (food + electronics)));
  project.edit("scenario.toml", "products = ", "#");
  check_warns(project.read(), {"every sector", "economy.products"});

  const std::string header =
      "Reporter,Partner,Product,Tariff Year,DutyType,Weighted Average,Imports Value in 1000 USD\n";
  project.write("scenario.toml", "shock.t.tariff = 't.csv'")
      .write("t.csv", header +
                          "918,000,Total,2011,AHS,2,9\n840,156,Total,2010,AHS,4,30\n840,344,Total,2010,AHS,0,10\n840,"
                          "156,85,2010,AHS,9,5\n");
  CHECK(shock_on(project.read(), "USA", "ITA") == Approx(0.02));
  const Scenario shocked = project.read("groups.EU = ['DEU', 'FRA']");
  CHECK(shock_on(shocked, "CHM", "USA") == Approx(0.03));
  CHECK(shock_on(shocked, "USA", "DEU") == Approx(0.02));
  CHECK(shock_on(shocked, "FRA", "DEU") == 0);
  project.append("t.csv", "840,156,Total,2011,AHS,5,30\n")
      .refuses("groups.EU = ['DEU']", {"several years", "shock.t.where"});
  CHECK(shock_on(project.read("groups.EU = ['DEU']\nshock.t.where.Tariff_Year = 2011"), "CHM", "USA") == Approx(0.05));
  project.write(
      "t.csv",
      "NomenCode,Reporter_ISO_N,Year,ProductCode,SimpleAverage\nH5,840,2020,10121,0.2\nH5,840,2020,870323,0.6\n");
  CHECK(shock_on(project.read(), "CAN", "USA") == Approx(0.004));
}

TEST_CASE("each file has its own names of columns", "[published]") {
  const Project project;
  project.write("countries.csv", replaced(sample_countries, "iso,", "state,"))
      .write("trade.csv", replaced(sample_trade, "exporter,importer,value", "a,b,c"))
      .write("t.csv", "b,a,duty,kind\nNA,USA,0.1,new\nNA,USA,0.2,old\n")
      .write("scenario.toml",
             "[economy]\ndata = '.'\ncolumns = {exporter = 'a', importer = 'b', value = 'c'}\n"
             "files.countries.columns.iso = 'state'\n[shock.t]\ntariff = 't.csv'\n");
  project.refuses("", {"t.csv:1", "shock.t.columns.importer"});
  const Scenario scenario =
      project.read("[shock.t]\ncolumns = {importer = 'a', exporter = 'b', value = 'duty'}\nwhere.kind = 'new'");
  CHECK(shock_on(scenario, "NA", "USA") == 0.1);
  CHECK(scenario.warnings.empty());
  project.refuses("economy.files.flows.columns.value = 'c'", {"economy.files.flows", "none of our files"});
  project.refuses("shock.t.columns.imprter = 'a'", {"the nearest is 'importer'"});
  project.refuses("[shock.t]\ntariff = 0.1\nwhere.kind = 'new'", {"no file of routes"});
  project.write("t.parquet", "PAR1\x15").refuses("shock.t.tariff = 't.parquet'", {"Parquet"});
}

}  // namespace dyntrade::test

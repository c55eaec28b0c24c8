// Shocks and tariffs in force that are finer than the economy, and downloads of tariffs from WITS.

#include "dynamics/policy/three_countries.hpp"

namespace dyntrade::test {
namespace {

const std::string wits_header =
    "Reporter,Partner,Product,Selected Nomen,Tariff Year,DutyType,Simple Average,Weighted Average,Imports Value in "
    "1000 USD\n";

TEST_CASE("a rate on one member falls on that member's share of a region", "[weights]") {
  const Answer pooled = answer_to("wits-shock-spreads/pooled.toml");
  CHECK(rate(pooled.scenario, "ROW", "USA", "C26") == Approx(0.06589).margin(5e-6));
  CHECK(pooled.gain("USA") == to_printed_digit(0.0116));
  CHECK(pooled.gain("ROW") == to_printed_digit(-0.0107));
  check_mentions(pooled.solution.shock_sentences.at(0),
                 {"from ROW to USA in C26 goes from 0% to 6.59%", "covers 14.3%"});
  check_mentions(pooled.warnings, {"shock.vietnam differs widely"});
  check_verifies(pooled.solution);

  const std::string pool = "economy = { data = 'sectors2022', keep = ['USA', 'CHN'], rest = 'pool' }\n";
  const Scenario by_keys =
      Project().read(pool + "shock.a = { tariff = 0.46, importers = ['USA'], exporters = ['VNM'], sectors = ['C26'] }");
  CHECK(rate(by_keys, "ROW", "USA", "C26") == Approx(rate(pooled.scenario, "ROW", "USA", "C26")));
  check_warns(Project().read(pool + "shock.a = { tariff = 0.1, importers = ['VNM'] }"),
              {"shock.a does not reach", "within ROW"});
  Project().refuses(pool + "shock.a = { tariff = 0.1, between = ['VNM', 'JPN'] }", {"except within merged regions"});
  Project().refuses(pool + "shock.a = { productivity = 0.1, countries = ['VNM'] }", {"VNM", "ROW"});
}

TEST_CASE("a file that is both in force and the new level changes nothing", "[weights]") {
  const Answer pooled = answer_to("wits-shock-spreads/no-change.toml");
  pooled.check_gains({0, 0, 0}, 1e-9);
  check_mentions(pooled.warnings, {"shock.same sets tariffs to the level that they have"});
  const Scenario merged =
      resolve_scenario(Communicator::self(),
                       Settings::read(Communicator::self(), policy_case("wits-shock-spreads/no-change-sectors.toml")));
  CHECK(tariff(merged, "VNM", "USA", "MAKE") == Approx(0.1755).margin(5e-5));
  CHECK(rate(merged, "VNM", "USA", "MAKE") == Approx(tariff(merged, "VNM", "USA", "MAKE")).epsilon(1e-14));
}

TEST_CASE("a merge says what it removed, and keeps the accounts in balance", "[weights]") {
  const Answer merged = answer_to("merge-drops-internal-tariffs/merged.toml");
  check_mentions(merged.warnings,
                 {"tariffs among the members of REST", "revenue of 24 out of the world's 48", "No shock reaches"});
  check_mentions(merged.scenario.data_summary, {"among the members of REST (120, or 50% of world trade)"});
  answer_to("merge-drops-internal-tariffs/apart.toml").check_gains({2.2635, 2.2635, 2.2635, 2.2635}, 5e-5);

  const Project project;
  project.write("t.csv", "importer,exporter,value\nall,all,10%\n");
  const Scenario pooled =
      project.read("economy = { data = 'sectors2022', tariffs = 't.csv', keep = ['USA', 'CHN'], rest = 'pool' }");
  const SectorData& data = *pooled.data->sectors;
  const int rest = place_of(pooled.data->iso, "ROW"), cars = place_of(data.code, "C29");
  double used = data.consumption(rest, cars) + data.investment(rest, cars), bought = 0;
  for (int user = 0; user < data.sectors(); ++user) used += data.inputs[rest](user, cars);
  for (int j = 0; j < 3; ++j) bought += data.flows[cars](rest, j) * (1 + data.tariffs[cars](rest, j));
  CHECK(used == Approx(bought).epsilon(1e-6));
}

TEST_CASE("a code that a region shares with a member means the region, unless the file names members", "[weights]") {
  const PolicyProject project("merge-drops-internal-tariffs");
  const std::string merged =
      "economy = { data = 'trade.csv', merge.CHN = ['CHN', 'MEX'] }\nshock.a.tariff_total = 't.csv'";
  project.write("t.csv", "importer,exporter,value\nUSA,CHN,50%\n");
  CHECK(rate(project.read(merged), "CHN", "USA", "") == 0.5);
  project.append("t.csv", "CAN,MEX,20%\n");
  CHECK(rate(project.read(merged), "CHN", "USA", "") == Approx(0.35));
  check_warns(project.read(merged), {"took CHN for the member"});

  const PolicyProject untaxed("tariff-level-order");
  untaxed.write("t.csv", "importer,exporter,value\nUSA,CHN,50%\n").write("copy.csv", untaxed.text("t.csv"));
  const Scenario copied = untaxed.read(
      "economy = { data = 'trade.csv', tariffs = 't.csv', merge.CHN = ['CHN', 'MEX'] }\nshock.a.tariff_level = "
      "'copy.csv'");
  CHECK(rate(copied, "CHN", "USA", "CARS") == Approx(0.25));
}

TEST_CASE("a gravity effect on a member moves just that member's trade", "[weights]") {
  const PolicyProject project("tariff-level-order");
  const std::string merged = "economy = { data = 'trade.csv', merge.R = ['CHN', 'MEX'] }\n";
  const Scenario gravity =
      project.read(merged + "shock.a = { gravity_effect = -3, importers = ['USA'], exporters = ['MEX'] }");
  check_mentions(sentences_of(gravity), {"falls by 47.5%", "covers 50%"});
  check_verifies(solve(Communicator::self(), *gravity.data, gravity.experiment));
  check_warns(project.read(merged + "shock.a = { tariff_at_least = 1, importers = ['USA'], exporters = ['MEX'] }"),
              {"differs widely"});
}

TEST_CASE("several lists of products give one set of weights, whatever their names", "[weights]") {
  const PolicyProject project("wits-world-rate");
  const auto row = [](const char* partner, const char* product, int rate, int imports) {
    return fmt::format("840,{0},{1},HS,2022,AHS,{2},{2},{3}\n", partner, product, rate, imports);
  };
  project.write("scenario.toml", "economy = { data = 'trade.csv', products = 'map.csv' }")
      .write("both.csv", wits_header + row("156", "870380", 100, 500) + row("156", "870899", 10, 500))
      .write("one.csv", wits_header + row("156", "870380", 100, 10))
      .write("parts.csv", wits_header + row("000", "870899", 2, 900))
      .write("all.csv", wits_header + row("000", "870899", 10, 490) + row("000", "870380", 0, 10));
  const auto on_cars = [&](const std::string& keys) { return rate(project.read(keys), "CHN", "USA", "CARS"); };
  // A partner's own imports weight its products, and the world's tell how large they are together.
  CHECK(on_cars("economy.tariffs = 'parts.csv'\nshock.a.tariff = 'both.csv'") == Approx(0.02 + 0.55));
  // Where the rates in force differ, their weights stand, so that the starting rate and the shock have the same ones.
  const std::string overruled = "economy.tariffs = 'all.csv'\nshock.a.tariff = 'both.csv'";
  CHECK(on_cars(overruled) == Approx(0.098 + 0.118));
  check_warns(project.read(overruled), {"both.csv has its products weighted by the imports in another file"});
  project.write("same.csv", wits_header + row("156", "870899", 10, 5) + row("156", "870380", 0, 95));
  CHECK(on_cars("economy.tariffs = 'all.csv'\nshock.a.tariff_level = 'same.csv'") == Approx(0.098));
  project.write("japan.csv", wits_header + row("000", "87", 5, 1000) + row("392", "87", 5, 900))
      .write("tenth.csv", wits_header + row("000", "870380", 100, 100));
  CHECK(on_cars("economy.tariffs = 'japan.csv'\nshock.a.tariff = 'tenth.csv'") == Approx(0.15));
  project.write("blank.csv", wits_header + row("156", "8703", 10, 49) + "840,156,8708,HS,2022,AHS,100,100,\n");
  check_warns(project.read("shock.a.tariff = 'blank.csv'"), {"line 3 has no imports"});
  CHECK(on_cars("shock.a.tariff = 'one.csv'\nshock.b.tariff = 'all.csv'") == Approx(0.118));
  CHECK(on_cars("shock.z.tariff = 'one.csv'\nshock.b.tariff = 'all.csv'") == Approx(0.118));
  project.refuses("economy.tariffs = 'parts.csv'\nshock.a.tariff = 'one.csv'", {"no trade in its products"});

  const PolicyProject products("wits-one-product");
  products.write("scenario.toml", "economy = { data = 'trade.csv', products = 'map.csv' }\nshock.a.tariff = 'one.csv'");
  check_warns(products.append("one.csv", row("156", "870390", 100, 40)).read(),
              {"rates for 870390", "fall on nothing"});
  products.write("one.csv", wits_header + row("156", "87038010", 100, 40));
  check_warns(products.read(), {"only a part of the product 870380"});
  CHECK(rate(products.read(), "CHN", "USA", "CARS") == Approx(0.02));
}

TEST_CASE("rows for the EU stand between a member's and the world's, and none reaches within it", "[weights]") {
  const Project project;
  std::string trade = "exporter,importer,hs6,value\n";
  for (const std::string from : {"USA", "DEU", "FRA", "JPN"}) {
    for (const std::string to : {"USA", "DEU", "FRA", "JPN"})
      trade +=
          fmt::format("{0},{1},870380,{2}\n{0},{1},870899,{3}\n", from, to, from == to ? 100 : 1, from == to ? 900 : 9);
  }
  const std::string header = "Reporter,Partner,Product,DutyType,Simple Average\n";
  project.write("trade.csv", trade)
      .write("us.csv", header + "840,000,870899,AHS,2\n840,918,870899,AHS,15\n840,276,870380,AHS,25\n")
      .write("eu.csv", header + "918,000,870380,AHS,10\n");
  CHECK(rate(project.read("economy.tariffs = 'us.csv'"), "DEU", "USA", "") == Approx(0.16));
  CHECK(rate(project.read("shock.a.tariff = 0.2\nshock.b.tariff_total = 'eu.csv'"), "FRA", "DEU", "") == Approx(0.2));
  project.refuses(
      "shock.a.tariff_level = 'us.csv'\nshock.b = { tariff_level = 0.1, importers = ['USA'], exporters = ['DEU'] }",
      {"Neither lies within"});
  project.write("both.csv", header + "840,276,87,AHS,10\n840,276,870380,AHS,100\n")
      .write("finer.csv", header + "840,276,87038010,AHS,100\n");
  check_warns(project.read("economy.tariffs = 'both.csv'\nshock.cap.tariff_at_most = 0.5"), {"only the totals' rates"});
  check_warns(project.read("economy.tariffs = 'finer.csv'"), {"the flows do not divide the products 870380"});
}

TEST_CASE("a ceiling acts on each product's own tariff in the flows", "[weights]") {
  const Project project;
  project.write("trade.csv",
                "exporter,importer,hs6,value,tariff\nA,A,870380,90,0\nB,B,870380,90,0\nA,B,870380,10,0\nB,A,870380,1,"
                "1\nB,A,870899,9,0\n");
  CHECK(rate(project.read("shock.cap.tariff_at_most = 0.2"), "B", "A", "") == Approx(0.02));
}

TEST_CASE("a rate on one product falls on that product's share of a sector", "[weights]") {
  for (const char* file : {"wits-one-product/one.toml", "wits-one-product/full.toml"}) {
    const Answer answer = answer_to(file);
    CHECK(answer.gain("USA") == to_printed_digit(0.0532));
    CHECK(answer.gain("CHN") == to_printed_digit(-0.0644));
  }
  const PolicyProject products("wits-one-product");
  products.write("scenario.toml", "economy = { data = 'trade.csv', products = 'map.csv' }");
  const Scenario in_force = products.read("economy.tariffs = 'one.csv'\nshock.cap.tariff_at_most = 0.5");
  CHECK(tariff(in_force, "CHN", "USA", "CARS") == Approx(0.02));
  CHECK(rate(in_force, "CHN", "USA", "CARS") == Approx(0.01));
  check_warns(in_force, {"no rate for products with 98%"});
  const std::string level =
      "shock.all = { tariff_level = 0.1, importers = ['USA'], exporters = ['CHN'], sectors = ['CARS'] }\n";
  CHECK(rate(products.read(level + "shock.electric.tariff_level = 'one.csv'"), "CHN", "USA", "CARS") ==
        Approx(0.02 + 0.98 * 0.1));
  // A total beside its parts leaves the parts their weights.
  products.append("trade.csv", "CHN,USA,87,100\n");
  CHECK(rate(products.read("shock.a.tariff = 'one.csv'"), "CHN", "USA", "CARS") == Approx(0.01));

  // Without flows by product, the imports of the tariffs in force serve. Without those too, the run warns.
  const PolicyProject sectors("wits-world-rate");
  sectors
      .write("scenario.toml",
             "economy = { data = 'trade.csv', products = 'map.csv' }\nshock.a.tariff_level = 'one.csv'")
      .write("one.csv", products.text("one.csv"));
  check_warns(sectors.read(), {"one.csv may list only a part"});
  const Scenario weighted = sectors.read("economy.tariffs = 'world.csv'");
  CHECK(rate(weighted, "CHN", "USA", "CARS") == Approx(0.1 * 1 + 0.9 * 0.3));
  CHECK_THAT(listed(weighted.warnings), !Catch::Contains("only a part"));
}

TEST_CASE("WITS's row for the world is a total, and an empty weighted average is no zero", "[weights]") {
  const Answer world = answer_to("wits-world-rate/world.toml");
  CHECK(world.gain("MEX") == to_printed_digit(-0.0702));
  CHECK(world.gain("USA") == to_printed_digit(-0.2654));
  const Answer blank = answer_to("wits-rows-dropped/blank.toml");
  CHECK(blank.gain("MEX") == to_printed_digit(1.0532));
  check_mentions(blank.scenario.data_summary, {"simple average in 1 row"});

  const PolicyProject project("wits-world-rate");
  project.write("scenario.toml", "economy = { data = 'trade.csv', products = 'map.csv', tariffs = 't.csv' }");
  project.write("t.csv", wits_header +
                             "840,000,87,HS,2022,AHS,5,5,20\n840,156,87,HS,2022,AHS,30,30,10\n156,840,87,HS,2022,AHS,,,"
                             "5\n484,000,87,HS,2022,MFN,7,7,5\n");
  const Scenario odd = project.read();
  CHECK(tariff(odd, "MEX", "USA", "CARS") == Approx(0.05));
  CHECK(tariff(odd, "USA", "MEX", "CARS") == Approx(0.07));
  check_warns(odd, {"more imports or duties than the world has on line 2", "on line 4 have no rate"});
  project.write("t.csv", "Reporter,Partner,Product,DutyType,Weighted Average,until\n840,156,87,AHS,5,2027\n");
  check_warns(project.read(), {"'until'"});
}

TEST_CASE("WITS's rates are those of the economy's year, and none holds within the EU", "[weights]") {
  const PolicyProject years("wits-tariff-years");
  CHECK(tariff(years.read(), "CAN", "USA", "GOODS") == Approx(0.03));
  years.edit("trade.csv", ",2019", "").edit("trade.csv", ",year", "").edit("trade.csv", "CAN", "HTI");
  years.refuses("", {"several years for HTI", "where.Tariff_Year = [2019, 2018]"});
  const Scenario stand_in = years.read("economy.files.tariffs.where.Tariff_Year = [2019, 2018]");
  CHECK(tariff(stand_in, "USA", "HTI", "GOODS") == Approx(0.07));
  check_mentions(stand_in.data_summary, {"the rates are of 2019, but for HTI (2018)"});

  const PolicyProject union_of("wits-tariffs-inside-eu");
  for (const char* scenario : {"", "economy = { data = 'trade.csv', tariffs = 'tariffs.csv' }"}) {
    if (*scenario != 0) union_of.write("scenario.toml", scenario);
    CHECK(tariff(union_of.read(), "FRA", "DEU", "GOODS") == 0);
    CHECK(tariff(union_of.read(), "DEU", "FRA", "GOODS") == 0);
    CHECK(tariff(union_of.read(), "USA", "DEU", "GOODS") == Approx(0.03));
  }
  const Project history;
  for (const auto& [year, on_britain] : {std::pair{2019, 0.0}, {2022, 0.04}}) {
    history.write("t.csv", wits_header + fmt::format("918,000,Total,HS,{},AHS,4,4,100\n", year));
    CHECK(rate(history.read("economy.data = 'world2011'\nshock.a.tariff = 't.csv'"), "GBR", "DEU", "") ==
          Approx(on_britain));
  }
}

TEST_CASE("real schedules of tariffs", "[observations]") {
  const auto downloads = observations("downloads"), icio = observations("icio2022");
  if (!downloads || !icio) return;
  const Project project;
  std::string trade = "exporter,importer,value\n";
  for (const char* from : {"USA", "MEX", "KOR", "DEU", "FRA"}) {
    for (const char* to : {"USA", "MEX", "KOR", "DEU", "FRA"})
      trade += fmt::format("{},{},{}\n", from, to, std::string(from) == to ? 100 : 5);
  }
  project.write("trade.csv", trade);
  const Scenario trains =
      project.read(fmt::format("economy.year = 2000\neconomy.tariffs = '{}'", (*downloads / "wits_tar2.csv").string()));
  for (const auto& [importer, published] : {std::pair{"USA", 0.0184}, {"MEX", 0.1522}, {"KOR", 0.0823}, {"DEU", 0.0}})
    CHECK(tariff(trains, "FRA", importer, "GOODS") == Approx(published));

  const std::string schedule =
      fmt::format("economy.data = 'sectors2022'\nshock.us.tariff = '{}'\n", (*icio / "us-2025.csv").string());
  const Scenario apart = project.read(schedule), merged = project.read(schedule + "economy.merge.EU = ['EU']");
  const RateSchedule rates(apart.experiment.shocks, apart.data->countries());
  const int usa = place_of(apart.data->iso, "USA");
  for (int s = 0; s < apart.data->sector_count(); ++s) {
    double revenue = 0, imports = 0;
    for (int j = 0; j < apart.data->countries(); ++j) {
      const double flow =
          std::ranges::count(merged.data->iso, apart.data->iso[j]) > 0 ? 0 : apart.data->flows_in(s)(usa, j);
      revenue += flow * rates.rates({usa, s}, 1, {})[j].tariff;
      imports += flow;
    }
    CHECK(rate(merged, "EU", "USA", apart.data->sectors->code[s]) == Approx(revenue / imports));
  }
}

TEST_CASE("what is levied on a closed part of a route does not fall on the rest", "[weights]") {
  const ThreeCountries world;
  const std::string ban =
      "economy.merge.ROW = ['CHN', 'MEX']\nsolver.horizon = 40\n"
      "shock.ban = { embargo = true, importers = ['USA'], exporters = ['CHN'], sectors = ['CARS'], start = 2026 }\n";
  // Mexico's cars keep their tariff of 25%, their price, and their share of the spending, of which China's bore 5%.
  const Scenario scenario = world.read(ban);
  const auto left = [&](double RouteRate::*field) { return rate(scenario, "ROW", "USA", "CARS", 2, field); };
  CHECK(left(&RouteRate::tariff) == Approx(0.25));
  CHECK(left(&RouteRate::cost) * 1.25 == Approx(1.15));
  CHECK(left(&RouteRate::gravity) * left(&RouteRate::open) == Approx(1.25 / (1.05 + 1.25)));

  const Solution alone = world.solved(ban);
  check_verifies(alone);
  for (const std::string key : {"tariff", "tariff_total", "export_tax", "cost", "gravity_effect"}) {
    CAPTURE(key);
    const std::string both = ban + "shock.idle = { " + key +
                             " = 0.5, importers = ['USA'], exporters = ['CHN'], sectors = ['CARS'], start = 2026 }";
    check_mentions(listed(world.read(both).warnings, 99), {"shock.idle changes no open route"});
    const Solution solution = world.solved(both);
    CHECK_THAT(solution.welfare.dynamic_gain, Catch::Approx(alone.welfare.dynamic_gain).margin(1e-7));
    check_verifies(solution);
  }
  const std::string on_the_rest = ban + "shock.tax = { export_tax = 0.5, exporters = ['MEX'] }";
  CHECK(rate(world.read(on_the_rest), "ROW", "USA", "CARS", 2, &RouteRate::export_tax) == Approx(0.5));
  check_verifies(world.solved(on_the_rest));
  // The embargo moves that mean again in its first year.
  CHECK_THAT(sentences_of(world.read(on_the_rest)), !Catch::Contains("stays there"));
}

}  // namespace
}  // namespace dyntrade::test

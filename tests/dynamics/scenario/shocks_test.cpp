#include <cmath>
#include <random>

#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "dynamics/scenario/answers.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "dynamics/verify/verify.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;

/// A scenario on three countries, USA, CAN and MEX, with a file of routes that the test writes.
class RouteCase {
 public:
  Settings settings(const std::string& csv, const std::string& more = "", const std::string& key = "tariff") const {
    write_text(folder_ / "routes.csv", csv);
    Settings parsed = Settings::parse(fmt::format("shock.a.{} = 'routes.csv'\n{}", key, more), folder_ / "s.toml");
    parsed.set("economy.data", case_folder("calendar-year").string());
    return parsed;
  }
  Scenario resolve(const std::string& csv, const std::string& more = "") const {
    return resolve_scenario(Communicator::self(), settings(csv, more));
  }
  void refuses(const std::string& csv, const std::vector<std::string>& parts, const std::string& more = "") const {
    check_refused([&] { resolve(csv, more); }, parts);
  }

 private:
  Scratch folder_;
};

Table tariffs_in(const Scenario& scenario, int year) {
  const Economy economy = calibrate(*scenario.data, {});
  return Timeline(economy, scenario.experiment.shocks).routes(year, 4).tariff;
}

TEST_CASE("the dates of a file of routes count", "[shocks]") {
  const Answer dated = Answer::of_file("route-file-dates-ignored/s.toml");
  dated.check_gains({-0.00500, -0.04988}, 1e-5);
  dated.check_gains(Answer::of_file("route-file-dates-ignored/reference.toml").solution.welfare.dynamic_gain, 1e-9);
  const std::string years = (case_folder("route-file-dates-ignored") / "years.csv").string();
  Answer::of_file("route-file-dates-ignored/s.toml", {"shock.war.tariff=" + years})
      .check_gains({-0.2216, -0.1871}, 1e-4);

  const RouteCase routes;
  const Scenario steps =
      routes.resolve("year,importer,exporter,value\n2027,USA,CAN,0.2\n2025,USA,CAN,0.1\n2029,USA,CAN,0\n",
                     "economy.first_year = 2024");
  for (const auto& [year, rate] : {std::pair{1, 0.0}, {2, 0.1}, {3, 0.1}, {4, 0.2}, {5, 0.2}, {6, 0.0}})
    CHECK(tariffs_in(steps, year)(0, 1) == rate);
  routes.refuses("year,importer,exporter,value\n2025,USA,CAN,0.1\n", {"routes.csv:2", "economy.first_year"});
  routes.refuses("start,end,importer,exporter,value\n3,2,USA,CAN,0.1\n", {"routes.csv:2", "before the start"});
  routes.refuses("start,importer,exporter,value\n3,USA,CAN,0.1\n", {"phase_in"}, "shock.a.phase_in = 2");
  routes.refuses("start,importer,exporter,value\n3,USA,CAN,0.1\n", {"announced", "year 3"}, "shock.a.announced = 4");
}

TEST_CASE("the narrowest row in force sets each route, in any order of the rows", "[shocks]") {
  const RouteCase routes;
  std::mt19937 random(7);
  for (int trial = 0; trial < 20; ++trial) {
    // Each row lies within those before it.
    const std::vector<std::string> ends{"all,all", "USA,all", "USA,CAN"};
    std::vector<std::string> rows;
    std::vector<std::pair<int, int>> spans;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      const int start = 1 + static_cast<int>(random() % 5);
      spans.emplace_back(start, start + random() % 5);
      rows.push_back(fmt::format("{},{}%,{},{}\n", ends[k], 10 * (k + 1), start, spans.back().second));
    }
    std::ranges::shuffle(rows, random);
    const Scenario scenario = routes.resolve("importer,exporter,value,start,end\n" + rows[0] + rows[1] + rows[2]);
    for (int year = 1; year <= 10; ++year) {
      const auto narrowest_of = [&](int count) {
        while (count > 0 && (year < spans[count - 1].first || year > spans[count - 1].second)) --count;
        return Approx(0.1 * count);
      };
      const Table tariff = tariffs_in(scenario, year);
      CHECK(tariff(2, 0) == narrowest_of(1));
      CHECK(tariff(0, 2) == narrowest_of(2));
      CHECK(tariff(0, 1) == narrowest_of(3));
    }
  }
  routes.refuses("importer,exporter,value\nUSA,all,0.1\nall,CAN,0.2\n", {"routes.csv:3", "CAN to USA", "line 2"});
  CHECK(tariffs_in(routes.resolve("importer,exporter,value\nUSA,all,0.1\nall,CAN,0.2\nUSA,CAN,0\n"), 1)(0, 1) == 0);
}

TEST_CASE("rates in per cent are read as such, or draw a warning", "[shocks]") {
  const Answer headed = Answer::of_file("tariff-percent-silent/s.toml");
  CHECK(tariffs_in(headed.scenario, 1)(0, 3) == Approx(0.034));
  const RouteCase routes;
  for (const char* csv : {"importer,exporter,value\nUSA,CAN,3.4%\nUSA,MEX,0\n",
                          "importer;exporter;rate\nUSA;CAN;3,4 %\n", "importer,exporter,tariff_pct\nUSA,CAN,3.4\n"}) {
    const Scenario scenario = routes.resolve(csv);
    CHECK(tariffs_in(scenario, 1)(0, 1) == Approx(0.034));
    CHECK(scenario.warnings.empty());
  }
  check_mentions(routes.resolve("importer,exporter,value\nUSA,CAN,3.4\n").warnings.at(0), {"340%", "header"});
  routes.refuses("importer,exporter,value\nUSA,CAN,3.4%\nUSA,MEX,0.1\n", {"routes.csv:3", "no per cent sign"});
}

TEST_CASE("no column that could change a row is passed over in silence", "[shocks]") {
  const RouteCase routes;
  routes.refuses("importer,exporter,value,sector\nUSA,CAN,0.1,steel\n", {"routes.csv:1", "'sector'"});
  routes.refuses("importer,exporter,value,tariff\nUSA,CAN,0.7,0.1\n", {"'tariff' would be ignored"});
  routes.refuses("importer,exporter,value,phase_in\nUSA,CAN,0.1,4\n", {"'phase_in'"});
  check_mentions(routes.resolve("importer,exporter,value,duration\nUSA,CAN,0.1,4\n").warnings.at(0), {"'duration'"});
  CHECK(routes.resolve("importer,exporter,value,source\nUSA,CAN,0.1,ours\n").warnings.empty());
}

TEST_CASE("cost and gravity_effect scale d, after any cut", "[shocks]") {
  const std::string data = fmt::format("economy.data = '{}'\nmodel.theta = 5\n", case_folder("calendar-year").string());
  const Answer gravity = Answer::of(data + "shock.a.gravity_effect = 0.4\nshock.b.cut = 0.3");
  gravity.check_gains(Answer::of(data + fmt::format("shock.b.cut = 0.3\nshock.a.cost = {}", std::expm1(-0.4 / 5)))
                          .solution.welfare.dynamic_gain,
                      1e-9);
  const Scratch folder;
  write_results(folder.path(), gravity.solution);
  const StoredResults stored = read_results(folder / "results.h5");
  const double before = gravity.solution.economy.iceberg(0, 2);
  CHECK(stored.regimes[0].iceberg(0, 2) == Approx((1 + 0.7 * (before - 1)) * std::exp(-0.08)));
  for (const ConditionError& found : equilibrium_errors(stored)) CHECK(found.error < 1e-8);
}

TEST_CASE("calendar years name the same path", "[shocks]") {
  check_refused([] { Answer::of_file("calendar-year/s.toml"); }, {"s.toml:5", "count from 1", "economy.first_year"});
  Answer::of_file("calendar-year/s.toml", {"shock.a.start=1"}).check_gains({-0.392, -0.599, -1.121}, 1e-3);
  Answer::of_file("calendar-year/s.toml", {"economy.first_year=2023", "shock.a.end=2030", "shock.a.announced=2024"})
      .check_gains(Answer::of_file("calendar-year/s.toml", {"shock.a.start=3", "shock.a.end=8", "shock.a.announced=2"})
                       .solution.welfare.dynamic_gain,
                   1e-12);
  check_refused([] { Answer::of_file("calendar-year/s.toml", {"economy.first_year=2026"}); },
                {"before the first year"});

  const Scratch folder;
  const Finished solved = run_dyntrade({"solve", case_folder("calendar-year/s.toml"), "--out", folder.path(), "--set",
                                        "economy.first_year=2023", "--set", "output.flow_years=2025"});
  const std::string sentence =
      "Shock 'a': the tariff on every route goes from 0% to 20% in 2025 and stays there. Everyone knows of it from "
      "2023.";
  CHECK_THAT(solved.out, Contains(sentence));
  CHECK(nlohmann::json::parse(read_text(folder / "summary.json"))["shocks"] == std::vector{sentence});
  CHECK_THAT(read_text(folder / "flows.csv"), Contains("\n2025,USA,CAN,"));
  CHECK(read_results(folder / "results.h5").solution.experiment.first_year == 2023);
}

}  // namespace
}  // namespace dyntrade::test

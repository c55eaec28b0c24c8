// Seeded random policies on seeded random worlds.

#include <numeric>
#include <random>

#include "base/weighted_mean.hpp"
#include "dynamics/policy/policy.hpp"

namespace dyntrade::test {
namespace {

const Texts random_countries{"USA", "CHN", "MEX", "CAN", "JPN"}, random_sectors{"FOOD", "CARS", "TOYS"};
/// Two for each sector.
const Texts random_products{"1001", "1002", "8703", "8708", "9503", "9504"};
constexpr int last_year = 8;

class RandomPolicy : public Project {
 public:
  explicit RandomPolicy(unsigned seed) : random_(seed) {
    std::string trade = "exporter,importer,hs4,value\n", by_sector = "importer,exporter,sector,value\n";
    std::string by_product = "Reporter,Partner,Product,DutyType,Weighted Average,Imports Value in 1000 USD\n";
    for (const std::string& from : random_countries) {
      for (const std::string& to : random_countries) {
        for (const std::string& product : random_products) {
          trade += fmt::format("{},{},{},{}\n", from, to, product, from == to ? 300 : 5 + draw(20));
          if (from != to && draw(3) > 0)
            by_product += fmt::format("{},{},{},AHS,{},{}\n", to, from, product, draw(30), 1 + draw(9));
        }
        for (const std::string& sector : random_sectors) {
          if (from != to && draw(3) > 0) by_sector += fmt::format("{},{},{},{}%\n", to, from, sector, draw(30));
        }
      }
    }
    write("trade.csv", trade).write("by-sector.csv", by_sector).write("by-product.csv", by_product);
    write("map.csv", "product,sector\n10,FOOD\n87,CARS\n95,TOYS\n");
    write("scenario.toml", "economy = { data = 'trade.csv', products = 'map.csv' }\nsolver.horizon = 30\n");
  }

  int draw(int count) { return static_cast<int>(random_() % count); }

  Texts some(Texts codes, int count) {
    shuffle(codes);
    codes.resize(count);
    return codes;
  }
  void shuffle(Texts& texts) {
    for (int k = static_cast<int>(texts.size()); k > 1; --k) std::swap(texts[k - 1], texts[draw(k)]);
  }
  static std::string toml_list(Texts codes) {
    for (std::string& code : codes) code = in_quotes(code);
    return "[" + listed(codes) + "]";
  }

  /// A line of TOML for each. The first adds a tariff, so that there is something to suspend.
  Texts shocks() {
    const Texts keys{"tariff", "tariff_level", "tariff_total", "tariff_at_least", "tariff_at_most", "cost", "suspend"};
    Texts lines, names;
    for (int k = 0; k < 6; ++k) {
      const std::string& key = keys[k == 0 ? 0 : draw(static_cast<int>(keys.size()))];
      const bool has_file = key.starts_with("tariff") && draw(4) == 0;
      const int start = 1 + draw(3);
      std::string line = key == "suspend" ? toml_list(some(names, 1))
                         : has_file       ? (draw(2) == 0 ? "'by-sector.csv'" : "'by-product.csv'")
                                          : fmt::format("{}", 0.01 * draw(40));
      if (!has_file && draw(3) > 0) line += ", importers = " + toml_list(some(random_countries, 3));
      if (!has_file && draw(3) > 0) line += ", exporters = " + toml_list(some(random_countries, 3));
      if (draw(2) == 0) line += ", sectors = " + toml_list(some(random_sectors, 2));
      if (draw(2) == 0) line += fmt::format(", end = {}", start + 2 + draw(2));
      lines.push_back(fmt::format("shock.s{} = {{ {} = {}, start = {}, phase_in = {}, announced = {} }}\n", k, key,
                                  line, start, 1 + draw(3), 1 + draw(start)));
      if (key != "suspend") names.push_back(fmt::format("s{}", k));
    }
    return lines;
  }

  std::string in_force() {
    return draw(2) == 0 ? "economy.tariffs = 'by-sector.csv'\n" : "economy.tariffs = 'by-product.csv'\n";
  }

  /// Nothing where two levels or two totals are refused as rivals.
  std::optional<Scenario> try_to_read(const std::string& keys) const {
    try {
      return read(keys);
    } catch (const InputError& refusal) {
      check_mentions(refusal.what(), {"Neither lies within the other"});
      return std::nullopt;
    }
  }

 private:
  std::mt19937 random_;
};

std::string all_of(const Texts& lines) { return std::accumulate(lines.begin(), lines.end(), std::string()); }

std::vector<double> all_tariffs(const Scenario& scenario, int year) {
  const WorldData& data = *scenario.data;
  const RateSchedule schedule(scenario.experiment.shocks, data.countries());
  std::vector<double> tariffs;
  for (int s = 0; s < data.sector_count(); ++s) {
    for (int i = 0; i < data.countries(); ++i) {
      for (const RouteRate& route : schedule.rates({i, s}, year, data.tariffs_into(i, s)))
        tariffs.push_back(route.tariff);
    }
  }
  return tariffs;
}

const std::string random_merge = "economy.merge.R = ['MEX', 'JPN']\neconomy.merge_sectors.M = ['FOOD', 'TOYS']\n";

TEST_CASE("the order of the shocks never matters", "[random]") {
  int accepted = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    RandomPolicy world(seed);
    const std::string economy = world.in_force() + (seed % 2 == 0 ? random_merge : "");
    Texts shocks = world.shocks();
    CAPTURE(seed, economy, shocks);
    const std::optional<Scenario> one = world.try_to_read(economy + all_of(shocks));
    world.shuffle(shocks);
    const std::optional<Scenario> other = world.try_to_read(economy + all_of(shocks));
    REQUIRE(one.has_value() == other.has_value());
    accepted += one ? 1 : 0;
    for (int year = 1; one && year <= last_year; ++year)
      CHECK_THAT(all_tariffs(*one, year), Catch::Approx(all_tariffs(*other, year)).epsilon(0).margin(1e-15));
  }
  CHECK(accepted > 30);
}

TEST_CASE("a merged economy has the mean of the separate export taxes and embargoes", "[random]") {
  for (unsigned seed = 200; seed < 210; ++seed) {
    RandomPolicy world(seed);
    std::string policy;
    int count = 0;
    for (const char* key :
         {"export_tax = 0.3, phase_in = 2", "export_tax = -0.1", "embargo = true", "suspend = ['s0', 's2']"}) {
      const int start = 1 + world.draw(3);
      const Texts ends = world.some(random_countries, 4);
      policy += fmt::format(
          "shock.s{} = {{ {}, start = {}, end = {}, importers = {}, exporters = {}, sectors = {} }}\n", count++, key,
          start, start + 2, RandomPolicy::toml_list({ends[0], ends[1]}), RandomPolicy::toml_list({ends[2], ends[3]}),
          RandomPolicy::toml_list(world.some(random_sectors, 2)));
    }
    CAPTURE(seed, policy);
    const Scenario apart = world.read(policy), merged = world.read(random_merge + policy);
    for (int year = 1; year <= last_year; ++year) {
      WeightedMean open, tax;
      for (const char* member : {"MEX", "JPN"}) {
        for (const char* sector : {"FOOD", "TOYS"}) {
          const double share = rate(apart, member, "USA", sector, year, &RouteRate::open);
          open.add(share, flow(apart, member, "USA", sector));
          tax.add(rate(apart, member, "USA", sector, year, &RouteRate::export_tax),
                  share * flow(apart, member, "USA", sector));
        }
      }
      CHECK(rate(merged, "R", "USA", "M", year, &RouteRate::open) == Approx(open.mean()).epsilon(0).margin(1e-14));
      if (open.mean() == 0) continue;
      CHECK(rate(merged, "R", "USA", "M", year, &RouteRate::export_tax) == Approx(tax.mean()).epsilon(0).margin(1e-14));
    }
    check_verifies(solve(Communicator::self(), *merged.data, merged.experiment));
  }
}

TEST_CASE("a merged economy has the mean of the separate rates in every year", "[random]") {
  for (unsigned seed = 100; seed < 130; ++seed) {
    RandomPolicy world(seed);
    const std::string policy = world.in_force() + all_of(world.shocks());
    CAPTURE(seed, policy);
    const std::optional<Scenario> apart = world.try_to_read(policy);
    if (!apart) continue;
    const Scenario merged = world.read(random_merge + policy);
    for (int year = 0; year <= last_year; ++year) {
      double revenue = 0, imports = 0;
      for (const char* member : {"MEX", "JPN"}) {
        for (const char* sector : {"FOOD", "TOYS"}) {
          revenue += flow(*apart, "CHN", member, sector) * rate(*apart, "CHN", member, sector, year);
          imports += flow(*apart, "CHN", member, sector);
        }
      }
      CHECK(rate(merged, "CHN", "R", "M", year) == Approx(revenue / imports).epsilon(0).margin(1e-14));
      CHECK(rate(merged, "CAN", "USA", "CARS", year) ==
            Approx(rate(*apart, "CAN", "USA", "CARS", year)).epsilon(0).margin(1e-14));
    }
    if (seed % 5 == 0) check_verifies(solve(Communicator::self(), *merged.data, merged.experiment));
  }
}

TEST_CASE("a sector has the mean of its products' rates in every year", "[random]") {
  for (unsigned seed = 200; seed < 230; ++seed) {
    RandomPolicy world(seed);
    const std::string policy = world.in_force() + all_of(world.shocks());
    CAPTURE(seed, policy);
    // In this economy each product is a sector, and the former sectors are groups.
    world.write("products.csv", "product,sector\n1001,A\n1002,B\n8703,C\n8708,D\n9503,E\n9504,F\n");
    const std::optional<Scenario> by_sector = world.try_to_read(policy);
    const std::optional<Scenario> by_product = world.try_to_read(
        policy +
        "economy.products = 'products.csv'\ngroups = { FOOD = ['A', 'B'], CARS = ['C', 'D'], TOYS = ['E', 'F'] }");
    for (int year = 0; by_sector && by_product && year <= last_year; ++year) {
      double revenue = 0;
      for (const char* product : {"C", "D"})
        revenue += flow(*by_product, "CHN", "USA", product) * rate(*by_product, "CHN", "USA", product, year);
      CHECK(rate(*by_sector, "CHN", "USA", "CARS", year) ==
            Approx(revenue / flow(*by_sector, "CHN", "USA", "CARS")).epsilon(0).margin(1e-14));
    }
  }
}

TEST_CASE("the tariffs in force, given again as the level, change no rate under any merging", "[random]") {
  for (unsigned seed = 300; seed < 324; ++seed) {
    RandomPolicy world(seed);
    const std::string file = seed % 2 == 0 ? "by-sector.csv" : "by-product.csv";
    const Texts members = world.some(random_countries, 2), sectors = world.some(random_sectors, 2);
    std::string keys =
        fmt::format("economy.tariffs = '{0}'\nshock.same.tariff_level = '{0}'\neconomy.merge_sectors.{1} = {2}\n", file,
                    sectors[0], RandomPolicy::toml_list(sectors));
    keys += seed % 3 == 0 ? "economy.rest = 'pool'\neconomy.keep = " : fmt::format("economy.merge.{} = ", members[0]);
    keys += RandomPolicy::toml_list(members) + "\n";
    if (seed % 4 == 1) {
      // Flows by sector alone, so that the file's own imports weight its products.
      std::string trade = "exporter,importer,sector,value\n";
      for (const std::string& sector : random_sectors) {
        for (const std::string& from : random_countries) {
          for (const std::string& to : random_countries)
            trade += fmt::format("{},{},{},{}\n", from, to, sector, from == to ? 300 : 5 + world.draw(20));
        }
      }
      world.write("trade.csv", trade);
    }
    CAPTURE(seed, keys);
    const Scenario scenario = world.read(keys);
    CHECK_THAT(all_tariffs(scenario, 1), Catch::Approx(all_tariffs(scenario, 0)).epsilon(0).margin(1e-15));
    CHECK(std::ranges::max(all_tariffs(scenario, 0)) > 0.01);
  }
}

TEST_CASE("ranks that hold their own importers give the same sentences, warnings and gains", "[ranks]") {
  for (unsigned seed = 400; seed < 406; ++seed) {
    RandomPolicy world(seed);
    const std::string keys = world.in_force() + random_merge + all_of(world.shocks());
    const std::optional<Scenario> alone = world.try_to_read(keys);
    if (!alone) continue;
    const Communicator ranks = Communicator::world();
    std::string toml = alone->resolved.to_toml();
    ranks.broadcast(toml);
    DataCache cache(DataCache::Rows::own);
    const Scenario spread = resolve_scenario(ranks, Settings::parse(toml), cache);
    const Solution together = solve(ranks, *spread.data, spread.experiment),
                   apart = solve(Communicator::self(), *alone->data, alone->experiment);
    CHECK(together.shock_sentences == apart.shock_sentences);
    CHECK_THAT(together.welfare.dynamic_gain, Catch::Approx(apart.welfare.dynamic_gain).margin(1e-7));
    if (ranks.is_root()) CHECK(spread.warnings == alone->warnings);
  }
}

}  // namespace
}  // namespace dyntrade::test

#include "base/format.hpp"
#include "data/project.hpp"

namespace dyntrade::test {
namespace {

/// Each country sells 50 at home and 1 to each other, in each of two sectors of goods and one of services.
struct FiveCountries : Project {
  explicit FiveCountries(const Texts& codes = {"USA", "DEU", "FRA", "MLT", "CHN"}) {
    std::string rows = "exporter,importer,sector,value\n";
    for (const char* sector : {"A01", "C26", "SERV"}) {
      for (const std::string& from : codes) {
        for (const std::string& to : codes) rows += fmt::format("{},{},{},{}\n", from, to, sector, from == to ? 50 : 1);
      }
    }
    write("trade.csv", rows);
  }
  Texts countries(const std::string& keys) const { return read(keys).data->iso; }
};

}  // namespace

TEST_CASE("the keys that choose countries take the built-in group EU", "[groups]") {
  const FiveCountries project;
  const Scenario merged = project.read("economy.merge.EU = ['EU']");
  CHECK(merged.data->iso == Texts{"USA", "EU", "CHN"});
  CHECK(flow(merged, "EU", "USA") == 9);
  check_mentions(merged.data_summary, {"economy.merge.EU: EU is without AUT, BEL"});
  CHECK(project.countries("economy.keep = ['EU', 'USA']") == Texts{"USA", "DEU", "FRA", "MLT"});
  CHECK(project.countries("economy.drop = ['eu']") == Texts{"USA", "CHN"});
  CHECK(project.countries("economy = {keep = ['EU', 'USA'], merge.EU = ['EU'], rest = 'pool'}") ==
        Texts{"USA", "EU", "ROW"});
  CHECK(flow(project.read("economy = {merge.EU = ['EU', 'DEU'], drop = ['MLT']}"), "EU", "USA") == 6);
  CHECK(FiveCountries({"US", "DE", "FR"}).countries("economy.merge.EU = ['EU']") == Texts{"US", "EU"});
  FiveCountries({"USA", "CHN"}).refuses("economy.merge.EU = ['EU']", {"economy.merge.EU", "'EU'"});
}

TEST_CASE("a code of the data wins over a group, and the user's group over a built-in one", "[groups]") {
  CHECK(FiveCountries({"USA", "EU", "DEU"}).countries("economy.drop = ['EU']") == Texts{"USA", "DEU"});
  const FiveCountries project;
  CHECK(project.countries("groups.EU = ['DEU', 'FRA']\neconomy.keep = ['EU']") == Texts{"DEU", "FRA"});
  CHECK(project.countries("groups = {A = ['B', 'USA'], B = ['DEU']}\neconomy.keep = ['A']") == Texts{"USA", "DEU"});
  CHECK(project.countries("groups.G = ['DEU', 'FRA']\neconomy.drop = ['G']") == Texts{"USA", "MLT", "CHN"});
  CHECK(project.countries("groups.EU = ['DEU', 'FRA']\neconomy.merge.EU = ['EU']") == Texts{"USA", "EU", "MLT", "CHN"});
  project.refuses("groups.A = ['DEU', 'FRX']\neconomy.merge.R = ['A']", {"economy.merge.R", "'FRX'"});
  project.refuses("groups.A = ['A']\neconomy.keep = ['A']", {"economy.keep", "no members"});
  // Only the flows have this total.
  project.write("countries.csv", "iso\nUSA\nDEU\nFRA\nMLT\nCHN\n").append("trade.csv", "USA,EU,A01,3\n");
  CHECK(project.countries("economy.drop = ['EU']").size() == 5);
  CHECK(project.countries("economy = {drop = ['EU'], merge.EU = ['EU']}") == Texts{"USA", "EU", "CHN"});
}

TEST_CASE("sectors are merged by their groups", "[groups]") {
  const FiveCountries project;
  const Scenario scenario = project.read("economy.merge_sectors.THINGS = ['goods']");
  CHECK(scenario.data->sectors->code == Texts{"THINGS", "SERV"});
  CHECK(flow(scenario, "USA", "CHN", "THINGS") == 2);
  CHECK(project.read("groups.G = ['A01', 'SERV']\neconomy.merge_sectors.G = ['G']").data->sectors->code ==
        Texts{"G", "C26"});
  project.write("t.csv", "importer,exporter,sector,value\nWEST,CHN,THINGS,0.1\n");
  CHECK(tariff(
            project.read("economy = {merge_sectors.THINGS = ['goods'], merge.WEST = ['EU', 'USA'], tariffs = 't.csv'}"),
            "CHN", "WEST", "THINGS") == Approx(0.1));
}

TEST_CASE("the data are read again when a group changes", "[groups]") {
  const FiveCountries project;
  DataCache cache;
  for (const Texts& members : {Texts{"USA", "DEU"}, Texts{"USA", "CHN"}}) {
    const Settings settings = Settings::parse(
        fmt::format("economy = {{data = '.', keep = ['G']}}\ngroups.G = ['{}', '{}']", members[0], members[1]),
        project.folder() / "scenario.toml");
    CHECK(resolve_scenario(Communicator::self(), settings, cache).data->iso == members);
  }
}

}  // namespace dyntrade::test

#include "data/project.hpp"

namespace dyntrade::test {
namespace {

const std::string sector_trade =
    "exporter,importer,sector,value\n"
    "A,A,x,50\nA,B,x,10\nA,C,x,5\nB,A,x,8\nB,B,x,40\nC,A,x,4\nC,B,x,2\nC,C,x,30\n"
    "A,A,y,60\nA,B,y,30\nB,A,y,32\nB,B,y,70\nB,C,y,3\nC,C,y,20\n";
const std::string sector_uses =
    "country,sector,user,value\n"
    "A,x,y,20\nA,x,consumption,42\nA,y,consumption,72\nA,y,investment,20\n"
    "B,x,consumption,52\nB,y,x,10\nB,y,consumption,90\nC,x,consumption,35\nC,y,consumption,23\n";

struct SectorProject : Project {
  SectorProject() {
    write("trade.csv", sector_trade)
        .write("use.csv", sector_uses)
        .write("sectors.csv", "sector,name,theta\nx,Ore,3\ny,Tools,6\n");
  }

  /// With one edit, which is then undone.
  void refuses_with(const std::string& file, const std::string& from, const std::string& to, const Texts& parts) const {
    const std::string before = text(file);
    edit(file, from, to).refuses("", parts);
    write(file, before);
  }
};

}  // namespace

TEST_CASE("a folder with sectors is read as it is written", "[sectors]") {
  const SectorProject project;
  const Scenario scenario = project.read();
  const SectorData& table = *scenario.data->sectors;
  CHECK(scenario.warnings.empty());
  CHECK(table.name == Texts{"Ore", "Tools"});
  CHECK(table.theta == std::vector{3.0, 6.0});
  CHECK(flow(scenario, "B", "A", "y") == 32);
  CHECK(flow(scenario, "B", "A") == 40);
  CHECK(table.inputs[0](1, 0) == 20);
  CHECK(table.investment(0, 1) == 20);
  CHECK(flow(project.read("economy.drop = ['C']"), "A", "A", "x") == 55);
  check_warns(project.edit("use.csv", "B,y,x,10", "B,y,x,-1").read(), {"1 negative", "use.csv:7"});
  check_warns(project.append("use.csv", "B,x,x,-1\nB,x,y,-1\nC,x,x,-1\nC,x,y,-2\n").read(),
              {"5 negative values, which add up to -6", "use.csv:12 and 2 more"});
  check_warns(project.edit("sectors.csv", "Tools,6", "Tools,").read(), {"no theta for y"});
}

TEST_CASE("faults in the files of sectors are named", "[sectors]") {
  const SectorProject project;
  project.refuses_with("trade.csv", "A,C,x", "A,C,z", {"trade.csv:4", "'z' is no sector"});
  project.refuses_with("trade.csv", "A,C,x", "A,C,Total", {"trade.csv:4", "rows of totals"});
  project.refuses_with("trade.csv", "A,C,x", "A,B,x", {"trade.csv:4", "repeated from line 3"});
  project.refuses_with("trade.csv", "A,C,x,5", "A,C,x,", {"trade.csv:4", "missing value"});
  project.refuses_with("trade.csv", "A,A,x,50", "A,A,x,NA", {"trade.csv:2", "missing value"});
  project.refuses_with("use.csv", "A,x,y", ",x,y", {"use.csv:2", "code is empty"});
  project.refuses_with("trade.csv", "sector", "kind", {"no column 'sector'"});
  project.refuses_with("sectors.csv", "y,Tools,6", "y,Tools,-6", {"sectors.csv:3", "above 0"});
  project.refuses_with("sectors.csv", "y,Tools,6", "y,Tools,6\nX,Again,1", {"sectors.csv:4", "repeated"});
  project.refuses_with("sectors.csv", "y,Tools,6", "y,Tools,6\nInvestment,Machines,1", {"name of a final use"});
  project.refuses_with("use.csv", "A,x,y", "A,x,government", {"use.csv:2", "'government' is no sector"});
  project.refuses_with("use.csv", "A,x,y", "D,x,y", {"use.csv:2", "'D'"});
  project.refuses_with("use.csv", "A,x,y", "A,x,Consumption", {"use.csv:3", "repeated from line 2"});
  project.refuses_with("use.csv", "C,x,consumption,35", "C,x,consumption,35000", {"uses of C", "same units"});
  project.refuses_with("use.csv", "\nC,", "\n# ", {"C has no final use"});
  project.refuses_with("use.csv", "user", "buyer", {"no column 'user'", "economy.files.use.columns.user"});
  project.edit("trade.csv", "C,C,x,30", "C,C,x,0").edit("trade.csv", "C,C,y,20", "C,C,y,0");
  project.refuses("", {"no home sales in any sector for C", "gross_output.csv"});
}

TEST_CASE("tariffs in force come from a column or a file", "[sectors]") {
  const SectorProject project;
  project.write("t.csv", "importer,exporter,sector,tariff\nA,all,all,10%\nA,B,y,25%\n");
  const std::string key = "economy.tariffs = 't.csv'\n";
  const Scenario scenario = project.read(key);
  project.refuses(key + "economy.year = 2022", {"no file has a year column"});
  CHECK(tariff(scenario, "C", "A", "x") == 0.1);
  CHECK(tariff(scenario, "B", "A", "y") == 0.25);
  CHECK(scenario.data->sectors->investment(0, 1) == Approx(20 * (92 + 8) / 92.0));
  const Scenario merged = project.read(key + "economy.merge_sectors.z = ['x', 'y']");
  CHECK(tariff(merged, "B", "A", "z") == Approx((0.8 + 8) / 40));
  CHECK(merged.data->sectors->theta[0] == Approx((3 * 29 + 6 * 65) / 94.0));
  CHECK(flow(project.read(key + "economy.merge.AB = ['A', 'B']"), "AB", "AB", "y") == 192);

  // A row for one route and sector settles what two wider rows dispute, wherever it stands.
  const std::string disputed = "importer,exporter,sector,tariff\nA,B,x,0.3\nA,all,x,0.1\nall,B,x,0.2\n";
  CHECK(tariff(project.write("t.csv", disputed).read(key), "B", "A", "x") == 0.3);
  project.edit("t.csv", "A,B,x", "A,B,y").refuses(key, {"t.csv:4", "from B to A in x has another value on line 3"});
  project.write("t.csv", disputed + "C,A,y,0\nA,B,x,0.3\nC,A,y,0\n")
      .refuses(key + "economy.drop = ['C']", {"t.csv:6: the route from B to A in x is repeated from line 2",
                                              "t.csv:7: the route from A to C in y is repeated from line 5"});

  project.write("t.csv", "importer,exporter,year,tariff\nA,B,2021,0.1\nA,B,2022,0.2\n")
      .refuses(key, {"one year", "where.year"});
  CHECK(tariff(project.read(key + "economy.files.tariffs.where.year = 2022"), "B", "A", "x") == 0.2);
  project.write("t.csv", "importer,exporter,tariff\n").refuses(key, {"no routes"});
  project.write("t.csv", "importer,exporter,tariff\nA,B,-1\nA,D,0\n")
      .refuses(key, {"t.csv:2", "above -1", "t.csv:3", "'D'"});
  check_warns(project.write("t.csv", "importer,exporter,tariff\nA,B,3.4\n").read(key), {"average 340%"});

  project.edit("trade.csv", "\n", ",\n")
      .edit("trade.csv", "value,", "value,tariff")
      .refuses("", {"trade.csv:3", "tariff is empty"});
  project.edit("trade.csv", ",\n", ",0\n").edit("trade.csv", "B,A,y,32,0", "B,A,y,32,0.5");
  CHECK(tariff(project.read(), "B", "A", "y") == 0.5);
  project.refuses(key, {"tariffs of its own"});
  project.refuses_with("trade.csv", "A,A,x,50,0", "A,A,x,50,0.1", {"trade.csv:2", "0 on home sales"});

  const Project products;
  products.write("trade.csv",
                 "exporter,importer,hs2,value,tariff\nA,B,01,1,0.4\nA,B,02,3,0\nB,A,01,4,0\nA,A,01,9,\nB,B,01,9,\n");
  CHECK(tariff(products.read(), "A", "B", "GOODS") == Approx(0.1));
}

TEST_CASE("deficits and merged sectors are checked", "[sectors]") {
  const SectorProject project;
  const std::string key = "economy.deficits = 'd.csv'\n";
  const Scenario scenario = project.write("d.csv", "iso,value\nB,-2\nA,2\n").read(key);
  CHECK(scenario.data->sectors->deficits == std::vector{2.0, -2.0, 0.0});
  check_warns(scenario, {"no row for C"});
  CHECK(project.read(key + "economy.merge.R = ['B', 'C']").data->sectors->deficits == std::vector{2.0, -2.0});
  project.write("d.csv", "iso,value\nA,2\nA,1\nD,1\nB,x\n").refuses(key, {"d.csv:3", "repeated", "d.csv:4", "d.csv:5"});
  project.refuses("economy.deficits = 'non'", {"non", "cannot read it"});
  project.refuses("economy.merge_sectors.z = ['x', 'w']", {"'W' is no sector"});
  project.refuses("economy.merge_sectors.y = ['x']", {"already the code"});
  project.refuses("economy.merge_sectors = {v = ['x'], w = ['x']}", {"merged twice"});
  project.write("map.csv", "product,sector\nx,z\n").refuses("economy.products = 'map.csv'", {"no column of products"});
}

TEST_CASE("a single file of flows names its own countries", "[sectors]") {
  const Project project;
  project.write("flows.csv", "iso_o,iso_d,year,trade\nA,A,1990,9\nA,B,1990,1\nB,A,1990,2\nB,B,1990,9\nC,C,2000,9\n");
  CHECK(project.read("economy = {data = 'flows.csv', year = 1990}").data->iso == Texts{"A", "B"});
  project.write("flows.csv", "\"\",exporter,A,B\n1,A,9,1\n2,B,2,9\n");
  CHECK(flow(project.read("economy.data = 'flows.csv'"), "B", "A") == 2);
  project.write("flows.csv", "a,b,value\nA,B,1\n").refuses("economy.data = 'flows.csv'", {"no column 'exporter'"});
  project.write("flows.csv", "exporter,importer,value\n").refuses("economy.data = 'flows.csv'", {"names no country"});
}

}  // namespace dyntrade::test

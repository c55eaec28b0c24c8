// Real tables with all three frictions, against a separate implementation.

#include "dynamics/scenario/scenario.hpp"
#include "files/csv_reader.hpp"
#include "sectors/gradual/cases.hpp"

namespace dyntrade::test {
namespace {

Solution solve_gradually(const std::filesystem::path& data, const std::vector<std::string>& assignments) {
  Settings settings;
  settings.set("economy.data", data.string());
  settings.assign("model.frictions=all");
  for (const std::string& assignment : assignments) settings.assign(assignment);
  const Scenario scenario = resolve_scenario(Communicator::self(), settings);
  return solve_alone(*scenario.data, scenario.experiment);
}

int position(const std::vector<std::string>& codes, std::string_view code) {
  const auto found = std::ranges::find(codes, code);
  REQUIRE(found != codes.end());
  return static_cast<int>(found - codes.begin());
}

/// `level` and `before` give a change, which the file has in per cent.
void check_change(const CsvTable& table, int row, const std::string& column, double level, double before) {
  INFO(table.place(row) << ": " << column);
  CHECK(100 * (level / before - 1) == Approx(table.number(row, table.column(column))).epsilon(0).margin(0.002));
}

void check_countries(const Solution& solution, const std::string& file) {
  const CsvTable table = CsvTable::read(source_folder() / "tests/reference" / file);
  REQUIRE(table.rows() == solution.economy.countries());
  for (int row = 0; row < table.rows(); ++row) {
    const int i = position(solution.economy.iso, table.text(row, table.column("iso")));
    check_change(table, row, "dynamic_gain", 100 + solution.welfare.dynamic_gain[i], 100);
    for (const int year : {1, 5, 20}) {
      check_change(table, row, "consumption_" + std::to_string(year), solution.outcome.path.consumption(year - 1, i),
                   solution.initial_steady_state.consumption(0, i));
    }
  }
}

TEST_CASE("the US tariffs of 2025 give the paths of a separate implementation", "[observations]") {
  const auto folder = observations("icio2022");
  if (!folder) return;
  const Solution solution = solve_gradually(*folder, {"shock.us.tariff=" + (*folder / "us-2025.csv").string()});
  check_countries(solution, "icio2022_us2025_gradual.csv");
  const SectorPaths &before = solution.initial_steady_state.sectors, &path = solution.outcome.path.sectors;
  const CsvTable table = CsvTable::read(source_folder() / "tests/reference/icio2022_us2025_gradual_usa.csv");
  REQUIRE(table.rows() == 3 * solution.economy.sector_count());
  for (int row = 0; row < table.rows(); ++row) {
    const int t = static_cast<int>(table.number(row, table.column("year"))) - 1;
    const int column = position(solution.economy.iso, "USA") * solution.economy.sector_count() +
                       position(solution.economy.sector_code, table.text(row, table.column("sector")));
    check_change(table, row, "employment", path.employment(t, column), before.employment(0, column));
    check_change(table, row, "capital", path.capital(t, column), before.capital(0, column));
  }
}

TEST_CASE("so does an embargo on fuels, with complements, resources and an export tax", "[observations]") {
  const auto folder = observations("icio2022");
  if (!folder) return;
  const Solution solution = solve_gradually(
      *folder, {"economy.deficits=none", "groups.fuels=['B05','B06','C19']", "model.sector_switching.fuels=0.5",
                "model.resource_share.B05=0.4", "model.resource_share.B06=0.4", "model.elasticity.inputs=0.2",
                "model.elasticity.value_added=0.5", "model.elasticity.final=0.9", "shock.ban.embargo=true",
                "shock.ban.importers=['DEU','FRA','ITA','NLD','POL']", "shock.ban.exporters=['RUS']",
                "shock.ban.sectors=['fuels']", "shock.levy.export_tax=0.5", "shock.levy.exporters=['CHN']",
                "shock.levy.importers=['USA','JPN']", "shock.levy.sectors=['C24B']"});
  check_countries(solution, "icio2022_fuels_gradual.csv");
  check_verifies(solution);
}

}  // namespace
}  // namespace dyntrade::test

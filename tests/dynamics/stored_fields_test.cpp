// Results that were stored before a field or a parameter existed.

#include "dynamics/results/stored_fields.hpp"

#include <fstream>
#include <numeric>
#include <utility>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "dynamics/model/decomposition.hpp"
#include "dynamics/model/sector_parameters.hpp"
#include "support/process.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("a file that lacks a later field or parameter gives its neutral value and its own checksum",
          "[stored_fields]") {
  const Field old_field = fields_of(3).back();
  Field new_field = old_field;
  new_field.path = "sectors/employment";
  new_field.neutral = 1;
  const FieldSize size{4, 2};
  const Table stored(4, 6, 0.25);

  const Scratch folder;
  Hdf5Writer writer("test", 1);
  archive::Saver saver(writer);
  transfer_field(saver, "/paths", old_field, stored, size);
  transfer_number(saver, "/parameters", "theta", 4.5, {});
  std::ofstream(folder / "old.h5", std::ios::binary) << writer.finish();

  const Hdf5Reader reader(folder / "old.h5", "test", 1);
  archive::Loader loader(reader);
  Table old_values, new_values;
  double theta = 0, switching = 0;
  transfer_field(loader, "/paths", new_field, new_values, size);
  transfer_field(loader, "/paths", old_field, old_values, size);
  transfer_number(loader, "/parameters", "switching", switching, 0.5);
  transfer_number(loader, "/parameters", "theta", theta, 1.0);
  CHECK(new_values == Table(4, 6, 1.0));
  CHECK(old_values == stored);
  CHECK(switching == 0.5);
  CHECK(theta == 4.5);
  CHECK(loader.checksum().text() == saver.checksum().text());
  CHECK_THROWS_WITH(loader.refuse_gaps(), Catch::Contains("switching of /parameters is missing"));

  new_field.neutral.reset();
  CHECK_THROWS_WITH(transfer_field(loader, "/paths", new_field, new_values, size), Catch::Contains("employment"));
}

TEST_CASE("the post-processing has the neutral values that the program declares", "[stored_fields]") {
  nlohmann::json declared;
  for (const int sectors : {0, 1}) {
    nlohmann::json& model = declared[sectors > 0 ? "with sectors" : "one sector"] = nlohmann::json::object();
    for (const Field& field : fields_of(sectors)) {
      if (field.neutral) model[field.by_sector ? "by sector" : "by country"][std::string(field.name)] = *field.neutral;
    }
    for (const NumericParameter& parameter : numeric_parameters()) {
      if (parameter.neutral && (sectors > 0 || !parameter.needs_sectors))
        model["parameters"][parameter.name] = *parameter.neutral;
    }
  }
  nlohmann::json& others = declared["with sectors"]["parameters"];
  const Parameters unset;
  for (const auto& [name, member] : friction_names)
    others[std::string(name) + "_friction"] = int{unset.frictions.*member};
  others["deficit_rule"] = deficit_rule_names[static_cast<std::size_t>(unset.deficit_rule)];

  const std::filesystem::path kept = source_folder() / "postprocess/dyntrade_post/neutral_values.json";
  const std::filesystem::path fresh = program().parent_path() / kept.filename();
  write_text(fresh, declared.dump(2) + '\n');
  INFO("to bring it up to date: cp " << fresh << ' ' << kept);
  CHECK(read_text(kept) == read_text(fresh));
}

TEST_CASE("the parts of a gain fail to add up to it when income has a source that they leave out", "[stored_fields]") {
  const Experiment asked = experiment("imbalances", {{.kind = ShockKind::tariff, .size = 0.2}}, 30);
  Solution solution = solve_alone(synthetic_world(4, 1), asked);
  const auto missing = [&] {
    const Table parts = decompose_gains(asked.parameters, solution.initial_steady_state, solution.outcome, {});
    return std::abs(std::reduce(parts.row(0).begin(), parts.row(0).end()) - solution.welfare.dynamic_gain[0]);
  };
  CHECK(missing() < 1e-7);
  // Net exports are worked out from the known sources, so they would absorb an unknown one.
  Paths& path = solution.outcome.path;
  for (const int t : path.held_years()) path.net_exports(t, 0) -= std::exchange(path.tariff_revenue(t, 0), 0);
  CHECK(missing() > 0.01);
}

}  // namespace
}  // namespace dyntrade::test

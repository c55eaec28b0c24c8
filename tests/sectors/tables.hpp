#pragma once

#include <catch2/catch.hpp>

#include "dynamics/results/results_folder.hpp"
#include "dynamics/verify/verify.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {

/// The same countries with an edited table.
inline WorldData with_table(const WorldData& data, const std::function<void(SectorData&)>& edit) {
  SectorData table = *data.sectors;
  edit(table);
  WorldData edited{.iso = data.iso, .name = data.name, .flows = Table(data.countries(), data.countries())};
  for (const Table& flows : table.flows) {
    for (std::size_t k = 0; k < flows.values().size(); ++k) edited.flows.values()[k] += flows.values()[k];
  }
  edited.sectors = std::make_shared<const SectorData>(std::move(table));
  return edited;
}

inline WorldData without_deficits(const WorldData& data) {
  return with_table(data, [&](SectorData& table) { table.deficits.assign(data.countries(), 0.0); });
}

/// Shocks of every kind that deficits allow, on at least five countries and three sectors, all over by year 12.
inline std::vector<Shock> sector_shocks() {
  return {{{.start = 2, .phase_in = 4}, {.sectors = {1, 2}}, "phased", ShockKind::cut, 0.3},
          {{.start = 3}, {.importers = {0, 3}}, "tariff", ShockKind::tariff, 0.2},
          {{.start = 4, .end = 7}, {.importers = {1}, .sectors = {0}}, "holiday", ShockKind::tariff_level, 0},
          {{}, {.exporters = {2}}, "agreement", ShockKind::gravity_effect, 0.3},
          {{.phase_in = 6}, {.countries = {4}}, "people", ShockKind::population, 0.1},
          {{.start = 11, .announced = 9}, {.countries = {2}, .sectors = {1}}, "news", ShockKind::productivity, 0.05}};
}

/// Through a results file, as `dyntrade verify` does.
inline void check_verifies(const Solution& solution) {
  const Scratch folder;
  write_results(folder.path(), solution, "");
  const ConditionError worst =
      std::ranges::max(equilibrium_errors(read_results(folder / "results.h5")), {}, &ConditionError::error);
  INFO(worst.condition << " at " << worst.place);
  CHECK(worst.error <= default_error_limit(solution.statistics));
}

}  // namespace dyntrade::test

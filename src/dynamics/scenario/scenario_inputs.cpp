#include "dynamics/scenario/scenario_inputs.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "data/data_cache.hpp"
#include "data/data_folder.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "files/builtin.hpp"

namespace dyntrade {

std::vector<ChangedDefault> changed_scenario_defaults() {
  return {{"economy.cost_floor", true, false, "always raised calibrated trade costs to 1"}};
}

std::vector<InputFile> scenario_files(const Settings& settings) {
  const std::string data_key = "economy.data";
  const Setting data = settings.has(data_key) ? settings.at(data_key)
                                              : Setting{data_key, *scenario_keys().find(data_key)->default_value};
  const std::string name(trimmed(data.value.to_string()));
  const bool builtin = std::ranges::count(builtin_data_sets(), name) > 0;
  const std::filesystem::path folder = (builtin ? builtin_folder() : data.origin.folder) / name;
  std::vector<InputFile> files;
  std::error_code absent;
  if (std::filesystem::is_regular_file(containing_file(folder), absent) || std::filesystem::is_other(folder, absent)) {
    files.push_back({data_key, folder});
  } else {
    files.push_back({data_key, data_file(folder, "countries.csv")});
    if (!settings.has("economy.trade")) files.push_back({data_key, data_file(folder, "trade.csv")});
  }
  // The last release did not read these, so its checkpoints do not record them.
  const Setting* floor = settings.find("economy.cost_floor");
  const bool from_earlier_release = floor != nullptr && floor->origin.kind == Origin::Kind::earlier_release;
  for (const char* optional : {"use.csv", "sectors.csv", "gross_output.csv"}) {
    const std::filesystem::path file = data_file(folder, optional);
    if (!from_earlier_release && std::filesystem::exists(file, absent)) files.push_back({data_key, file});
  }
  if (std::filesystem::is_directory(folder, absent)) files.push_back({data_key, folder / "regions.csv", false});
  for (const char* key : {"economy.trade", "economy.products", "economy.tariffs"}) {
    if (settings.has(key)) files.push_back({key, settings.path(key)});
  }
  if (names_deficits_file(settings)) files.push_back({"economy.deficits", settings.path("economy.deficits")});
  for (const Setting& setting : settings.entries()) {
    const Key* key = scenario_keys().find(setting.key);
    if (key == nullptr || key->type != Type::number_or_csv || !setting.value.is_text()) continue;
    files.push_back({setting.key, setting.origin.folder / trimmed(setting.value.text())});
  }
  return files;
}

}  // namespace dyntrade

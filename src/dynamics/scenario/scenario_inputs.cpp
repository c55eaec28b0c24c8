#include "dynamics/scenario/scenario_inputs.hpp"

#include <algorithm>

#include "base/text.hpp"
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
  for (const char* file : {"countries.csv", "trade.csv"}) files.push_back({data_key, data_file(folder, file)});
  for (const Setting& setting : settings.entries()) {
    const Key* key = scenario_keys().find(setting.key);
    if (key == nullptr || key->type != Type::number_or_csv || !setting.value.is_text()) continue;
    files.push_back({setting.key, setting.origin.folder / trimmed(setting.value.text())});
  }
  return files;
}

}  // namespace dyntrade

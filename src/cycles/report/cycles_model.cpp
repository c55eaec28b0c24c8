#include "cycles/report/cycles_model.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "cycles/closures/scenario.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/customer_capital/scenario.hpp"

namespace dyntrade::cycles {
namespace {

constexpr const char* name_key = "model.name";

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const CyclesModel& model : models()) names.push_back(model.name);
  return names;
}

Key naming_key() { return {name_key, Type::text, {}, {}, model_names(), "Which business-cycle model"}; }

}  // namespace

const std::vector<CyclesModel>& models() {
  static const std::vector<CyclesModel> all = [] {
    std::vector<CyclesModel> list{comovement::business_cycle_model(), comovement::gravity_model()};
    list.push_back(closures_model());
    list.push_back(customer_capital_model());
    return list;
  }();
  return all;
}

bool is_cycles_scenario(const Settings& settings) {
  return settings.has(name_key) || std::ranges::any_of(Settings(settings).take("sweep"),
                                                       [](const Setting& swept) { return swept.key == name_key; });
}

const CyclesModel& chosen_model(const Settings& settings) {
  const Setting* given = settings.find(name_key);
  if (given == nullptr) {
    throw InputError(
        fmt::format("the scenario has no model.name; set it under [model] to one of {}, or use `dyntrade solve` for "
                    "the growth model",
                    listed(model_names())));
  }
  Settings alone;
  alone.set(name_key, given->value, given->origin);
  const std::string name = Keys({naming_key()}).resolve(alone).text(name_key);
  return *std::ranges::find(models(), name, &CyclesModel::name);
}

Keys keys_of(const CyclesModel& model) {
  std::vector<Key> keys = model.keys;
  keys.insert(keys.begin(), naming_key());
  return Keys(std::move(keys));
}

CyclesScenario prepare(const Settings& settings) {
  if (!settings.children("sweep").empty()) {
    throw InputError(settings.place("sweep") + ": run a scenario with this table by 'dyntrade sweep', or remove it");
  }
  const CyclesModel& model = chosen_model(settings);
  Settings resolved = keys_of(model).resolve(settings);
  Run run = model.prepare(resolved);
  // With absolute paths the stored scenario repeats the run from any folder. Built-in names stay.
  for (const auto& [key, file] : model.input_files ? model.input_files(resolved) : std::vector<InputFile>{}) {
    const std::filesystem::path given = resolved.path(key);
    if (file.string().starts_with(given.string())) {
      resolved.set(key, std::filesystem::absolute(given).lexically_normal().string(), resolved.at(key).origin);
    }
  }
  return {model.name, std::move(resolved), std::move(run)};
}

}  // namespace dyntrade::cycles

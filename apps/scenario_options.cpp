#include "scenario_options.hpp"

#include <cstdio>

#include "base/format.hpp"
#include "dynamics/shocks/shock_sentences.hpp"

namespace dyntrade::cli {

std::vector<Option> scenario_options(const std::vector<Option>& own) {
  std::vector<Option> options{
      {"SCENARIO", "FILE.toml", "The scenario; without one, the paper's 55% cut in trade costs"},
      {"--data", "DIR|NAME", "A data folder or a built-in name, in place of economy.data"},
      {"--set", "KEY=VALUE", "Set any key of the scenario, such as model.theta=5; may be repeated", Arity::repeated}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

Settings load_settings(const Arguments& arguments, const Communicator& ranks, const std::string& positional) {
  const std::optional<std::string> file = arguments.get(positional);
  Settings settings = file ? Settings::read(ranks, *file) : default_scenario();
  for (const std::string& assignment : arguments.all("--set")) settings.assign(assignment);
  if (const std::optional<std::string> data = arguments.get("--data"))
    settings.set("economy.data", *data, Origin::flag("--data"));
  return settings;
}

void tell_shocks(const Scenario& scenario, const Communicator& ranks) {
  for (const std::string& shock : shock_sentences(scenario.experiment, *scenario.data)) {
    if (ranks.is_root()) fmt::print(stderr, "{}\n", shock);
  }
}

}  // namespace dyntrade::cli

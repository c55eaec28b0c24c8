#include "base/format.hpp"
#include "base/text_table.hpp"
#include "scenario_options.hpp"

namespace dyntrade::cli {
namespace {

ExitCode run_countries(const Arguments& arguments, const Communicator& ranks) {
  // Only [economy] is read, so that this works on the very scenario whose countries were refused.
  Settings economy;
  for (const Setting& setting : load_settings(arguments, ranks).take("economy")) {
    economy.set("economy." + setting.key, setting.value, setting.origin);
  }
  const Scenario scenario = load_scenario(economy, ranks);
  const CountryList& countries = scenario.countries;
  TextTable table({"Code", "Country", "Made up of"}, 3);
  for (std::size_t i = 0; i < countries.iso.size(); ++i) {
    table.add_row({countries.iso[i], short_name(countries.name[i]), countries.members[i]});
  }
  TextTable sectors({"Code", "Sector"}, 2);
  for (std::size_t s = 0; s < countries.sectors.size(); ++s)
    sectors.add_row({countries.sectors[s], scenario.data->sectors->name[s]});
  if (ranks.is_root()) fmt::print("{}{}", table.text(), countries.sectors.empty() ? "" : '\n' + sectors.text());
  return ExitCode::done;
}

const Command countries_command("countries", "List the codes and names of a data set's countries and sectors",
                                scenario_options(), run_countries);

}  // namespace
}  // namespace dyntrade::cli

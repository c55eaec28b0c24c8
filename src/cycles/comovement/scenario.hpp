#pragma once

#include <string>
#include <vector>

#include "cycles/comovement/analysis.hpp"
#include "cycles/report/cycles_model.hpp"
#include "data/data_folder.hpp"

/// From a scenario's keys to the comovement model and its gravity estimator.
namespace dyntrade::cycles::comovement {

CyclesModel business_cycle_model();
CyclesModel gravity_model();
CyclesModel panel_model();

/// [model] and [shocks].
std::vector<Key> parameter_keys();
Parameters read_parameters(const Settings& settings);
/// model.rho and model.theta alone.
std::vector<Key> elasticity_keys();
Parameters read_elasticities(const Settings& settings);

/// The keys of [economy] that say how to read a data folder, as for `dyntrade solve`, but with no default folder.
std::vector<Key> data_keys();
struct Observations {
  DataSet set;
  std::filesystem::path folder;
};
Observations read_observations(const Settings& settings);

/// [economy].
std::vector<Key> economy_keys();
/// Sets the analysis' economy from the keys and its parameters. `remarks` gets the notes and warnings.
void read_economy(const Settings& settings, Analysis& analysis, Report& remarks);
/// The file that economy.route_costs names.
std::filesystem::path route_costs_file(const Settings& settings);

/// The places among `codes` of the countries that a key lists, each once.
std::vector<int> listed_countries(const Settings& settings, const std::string& key,
                                  const std::vector<std::string>& codes);

/// The files that any of the three models reads.
std::vector<InputFile> input_files(const Settings& settings);

}  // namespace dyntrade::cycles::comovement

#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "data/reading/flows/observed_flows.hpp"

namespace dyntrade::data_files {

/// gross_output.csv, which turns customs data into a table with home sales.
struct GrossOutput {
  /// Empty where there is no such file.
  std::string file;
  /// By sector and country. For flows without sectors, each country's rows are added up.
  std::map<std::pair<int, int>, double> values;
};

/// In the order of the file, and some perhaps several times.
std::vector<NamedCountry> countries_in_output(DataFile file, const Context& context);

/// Unless their list is fixed, it adds the sectors that have output but no trade to those of `observed`.
GrossOutput read_gross_output(DataFile file, Countries& countries, ObservedFlows& observed, Context& context);

}  // namespace dyntrade::data_files

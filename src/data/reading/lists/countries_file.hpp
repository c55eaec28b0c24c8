#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "data/reading/lists/country_roster.hpp"

namespace dyntrade::data_files {

/// The numbers of countries.csv, by country of the roster. A faulty value is NaN.
struct CountryFigures {
  /// Only the columns of country_columns() are filled.
  WorldData columns;
  /// Empty where the column is absent.
  std::vector<double> gross_output;
  /// By optional column, what is wrong with its values. That stops a run only if the run needs them.
  std::map<std::string, Faults> gaps;
};

/// The user's list, without the dropped countries. It is empty only after a fault.
struct ListedCountries {
  CountryRoster roster;
  CountryFigures figures;
};

/// By the code of a region that the data have already, its members as in CountryList.
using RegionMembers = std::map<std::string, std::string>;
RegionMembers read_regions(const std::optional<DataFile>& file, Context& context);

ListedCountries read_countries(DataFile file, const RegionMembers& regions, const IsInFlows& is_in_flows,
                               Context& context);
/// Without a countries.csv, the countries are those that another file has. They may be repeated in `countries`.
ListedCountries list_countries_of(const std::string& file, const std::vector<NamedCountry>& countries,
                                  const RegionMembers& regions, const IsInFlows& is_in_flows, Context& context);

/// Whether the header of a countries.csv has any of the prices.
bool has_prices(DataFile file, const DataOptions& options);

}  // namespace dyntrade::data_files

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/reading/context.hpp"

namespace dyntrade::data_files {

/// What economy.keep, drop, rest and merge ask for, with each group replaced by its members. A code of the data wins
/// over a group of the same name, and the user's group over a built-in one.
struct Selection {
  /// Empty keeps every listed country.
  std::vector<std::string> keep;
  std::vector<std::string> drop;
  /// The members of a built-in group in economy.drop that the list lacks. The flows need not have them either.
  std::vector<std::string> drop_if_present;
  std::vector<Region> merge;
  Rest rest = Rest::unstated;

  bool keeps(const std::string& code) const;
  bool drops(const std::string& code) const;
};

/// Whether the file of flows has a code, such as that of a total which the list of countries lacks.
using IsInFlows = std::function<bool(const std::string& code)>;

/// `listed` is the whole list, before any country is dropped.
Selection select_countries(const CountryList& listed, const IsInFlows& is_in_flows, Context& context);

/// SectorOptions::merge with each group replaced by its members, whose codes are in upper case.
std::vector<Region> select_sectors(const std::vector<Region>& merge, const std::vector<std::string>& sectors,
                                   Context& context);

}  // namespace dyntrade::data_files

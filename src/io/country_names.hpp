#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "io/faults.hpp"
#include "io/settings.hpp"

namespace dyntrade {

/// Turns a scenario's country codes, names from [groups] and the word "all" into indices, whatever their letter case.
/// It refers to its arguments, which must outlive it, and records in `faults` whatever it cannot resolve.
class CountryNames {
 public:
  CountryNames(const std::vector<std::string>& iso, const Settings& settings, Faults& faults);

  const std::vector<std::string>& iso() const { return iso_; }
  /// The countries of one code or group, in order and each once; empty after a fault.
  std::vector<int> of_name(const std::string& name, const std::string& place);
  /// The same for the list under a key. An empty list is a fault, because the solver would read it as "all".
  std::vector<int> of_key(const std::string& key);

 private:
  std::string unknown_name_message(const std::string& name) const;

  const std::vector<std::string>& iso_;
  const Settings& settings_;
  Faults& faults_;
  std::unordered_map<std::string, int> index_;
  /// By the group's name in upper case.
  std::map<std::string, std::string> group_keys_;
  std::map<std::string, std::vector<int>> groups_;
  std::set<std::string> groups_under_way_;
};

}  // namespace dyntrade

#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/faults.hpp"
#include "data/countries/country_advice.hpp"
#include "data/countries/country_matcher.hpp"
#include "data/parts/data_detail.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

/// What a code means that a merged region or sector shares with one of its members, as in merge.CHN = ["CHN", "HKG"].
enum class SharedCodes { whole, member };

/// Turns a scenario's codes of countries and sectors, names of groups and the word "all" into indices, whatever their
/// letter case. It refers to its arguments, which must outlive it, and records in `faults` whatever it cannot resolve.
class CountryNames {
 public:
  CountryNames(const CountryList& countries, const Settings& settings, Faults& faults);
  /// For the countries and sectors before any merging. The code of a region or a merged sector stands for its members.
  CountryNames(const CountryList& economy, const DataDetail& detail, SharedCodes shared, const Settings& settings,
               Faults& faults);

  /// Records the faults of every group in [groups], whether or not it is used.
  void check_groups();
  /// Of the built-in groups that were used and are not whole in these data.
  const std::vector<std::string>& warnings() const { return warnings_; }

  const CountryList& countries() const { return countries_; }
  const std::vector<std::string>& iso() const { return countries_.iso; }
  /// The countries of one code or group, in order and each once; empty after a fault.
  std::vector<int> of_name(const std::string& name, const std::string& place);
  /// The same for the list under a key. An empty list is a fault, because the solver would read it as "all".
  std::vector<int> of_key(const std::string& key);
  /// For the cells of a file: the code of the country that `name` is another code or name of. Nothing where `name`
  /// is itself a code, a group or "all".
  std::optional<std::string> standard_match(const std::string& name);
  /// For a publisher's code, which may be that of a region's member. Empty, with no fault, where it is unknown.
  std::vector<int> of_published(const std::string& code);
  /// Whether it is a code of the list, or a group that the user defined.
  bool is_own_name(const std::string& name) const;
  /// Whether it is the code of a country or a sector that the economy has only as a part of a larger one.
  bool is_merged_away(const std::string& name) const;
  /// Whether it is a code whose meaning depends on SharedCodes.
  bool is_shared(const std::string& name) const;
  /// of_name and of_key for sectors, whose groups stand in [groups] too.
  std::vector<int> sectors_of_name(const std::string& name, const std::string& place);
  std::vector<int> sectors_of_key(const std::string& key);
  bool has_sectors() const { return !countries_.sectors.empty(); }

 private:
  /// Countries and sectors in one numbering, in which the sectors follow the countries.
  std::vector<int> members_of(const std::string& name, const std::string& place);
  using Lookup = std::vector<int> (CountryNames::*)(const std::string&, const std::string&);
  std::vector<int> of_list(const std::string& key, Lookup lookup);
  std::vector<int> of_group(const std::string& code, const std::string& name, const std::string& place);
  /// Empty for a name that is none, or of which the data have no member.
  std::vector<int> of_builtin_group(const std::string& code);
  std::optional<int> index_of(const std::string& code) const;
  void add_merged(const std::vector<std::string>& codes, const std::vector<int>& place_of, int first_index);
  std::string unknown_name_message(const std::string& name) const;

  const CountryList& countries_;
  const Settings& settings_;
  Faults& faults_;
  std::unordered_map<std::string, int> index_, sector_index_;
  CountryMatcher matcher_;
  /// By the code of a region or a merged sector, its members.
  std::map<std::string, std::vector<int>> merged_;
  std::set<int> merged_away_;
  SharedCodes shared_ = SharedCodes::whole;
  std::vector<std::string> warnings_;
  /// By the group's name in upper case.
  std::map<std::string, std::string> group_keys_;
  struct Group {
    std::vector<int> countries;
    /// 1 for a list of countries alone, and otherwise one more than that of its deepest group.
    int depth = 1;
  };
  std::map<std::string, Group> groups_;
  std::set<std::string> groups_under_way_;
};

}  // namespace dyntrade

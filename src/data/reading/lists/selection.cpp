#include "data/reading/lists/selection.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/countries/builtin_groups.hpp"
#include "data/countries/country_codes.hpp"

namespace dyntrade::data_files {
namespace {

using Codes = std::vector<std::string>;

bool is_in(const Codes& codes, const std::string& code) { return std::ranges::count(codes, code) > 0; }

/// Replaces the groups in one key's list by their members.
class GroupExpander {
 public:
  /// `is_code` says which names stand for themselves.
  GroupExpander(const CountryList& data, std::function<bool(const std::string&)> is_code, Context& context)
      : data_(data), is_code_(std::move(is_code)), context_(context) {
    for (const std::string& name : context.options.groups.children("groups"))
      keys_[country_code(name)] = "groups." + name;
  }

  /// A group gives none of `except`, and no code that is there already. A name that is no group stays as it is, for the
  /// caller to check.
  Codes expand(const Codes& names, const std::string& key, const Codes& except = {}) {
    key_ = key;
    members_.clear();
    met_.clear();
    Codes codes;
    for (const std::string& name : names) {
      if (!add_group(name, 0)) codes.push_back(name);
    }
    for (const std::string& member : members_) {
      if (!is_in(codes, member) && !is_in(except, member)) codes.push_back(member);
    }
    if (codes.empty() && !names.empty())
      context_.faults.add(context_.options.place(key), "its groups have no members that are not dropped; name some");
    return codes;
  }

  /// The members of built-in groups that the data lack.
  const Codes& lacking() const { return lacking_; }

 private:
  /// False for a name that is no group.
  bool add_group(const std::string& name, int depth) {
    const auto own = keys_.find(name);
    const BuiltinGroup builtin = own == keys_.end() ? builtin_group(name, data_) : BuiltinGroup{};
    const bool is_group = own != keys_.end() || !builtin.members.empty();
    if (!is_group || depth > limits::nesting || is_code_(name)) return false;
    if (!met_.insert(name).second) return true;
    for (const std::string& member :
         own == keys_.end() ? builtin.members : context_.options.groups.texts(own->second)) {
      if (!add_group(country_code(member), depth + 1)) members_.push_back(country_code(member));
    }
    if (!builtin.lacking.empty()) {
      std::ranges::copy(builtin.lacking, std::back_inserter(lacking_));
      context_.notes.push_back(
          fmt::format("economy.{}: {} is without {}, which the data do not list apart from "
                      "non-members",
                      key_, name, listed(builtin.lacking, 27)));
    }
    return true;
  }

  const CountryList& data_;
  std::function<bool(const std::string&)> is_code_;
  Context& context_;
  /// By the name of a user's group in upper case.
  std::map<std::string, std::string> keys_;
  std::string key_;
  Codes members_, lacking_;
  std::set<std::string> met_;
};

}  // namespace

bool Selection::keeps(const std::string& code) const {
  return keep.empty() || is_in(keep, code) ||
         std::ranges::any_of(merge, [&](const Region& region) { return is_in(region.members, code); });
}

bool Selection::drops(const std::string& code) const { return is_in(drop, code) || is_in(drop_if_present, code); }

Selection select_countries(const CountryList& listed, const IsInFlows& is_in_flows, Context& context) {
  const DataOptions& options = context.options;
  const auto is_listed = [&](const std::string& code) { return is_in(listed.iso, code); };
  const auto is_in_either_file = [&](const std::string& code) { return is_listed(code) || is_in_flows(code); };
  const auto is_country_or_region = [&](const std::string& code) {
    return is_listed(code) || std::ranges::count(options.merge, code, &Region::code) > 0;
  };
  Selection selection{.rest = options.rest_in_force()};
  GroupExpander to_drop(listed, is_in_either_file, context);
  selection.drop = to_drop.expand(options.drop, "drop");
  selection.drop_if_present = to_drop.lacking();
  selection.keep = GroupExpander(listed, is_country_or_region, context).expand(options.keep, "keep", selection.drop);
  GroupExpander to_merge(listed, is_listed, context);
  for (const auto& [code, members] : options.merge)
    selection.merge.push_back({code, to_merge.expand(members, "merge." + code, selection.drop)});
  return selection;
}

std::vector<Region> select_sectors(const std::vector<Region>& merge, const Codes& sectors, Context& context) {
  const CountryList data{.sectors = sectors};
  const auto is_sector = [&](const std::string& code) { return std::ranges::count(sectors, code, country_code) > 0; };
  GroupExpander groups(data, is_sector, context);
  std::vector<Region> selected;
  for (const auto& [code, members] : merge) selected.push_back({code, groups.expand(members, "merge_sectors." + code)});
  return selected;
}

}  // namespace dyntrade::data_files

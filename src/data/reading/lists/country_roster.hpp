#pragma once

#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/countries/country_matcher.hpp"
#include "data/countries/known_codes.hpp"
#include "data/reading/lists/selection.hpp"

namespace dyntrade::data_files {

struct NamedCountry {
  std::string code, name = code;
};

/// The countries that are read, before any merging, and the means to find them under the codes of other files.
class CountryRoster {
 public:
  CountryRoster() = default;
  /// `is_own_list` is false where there is no countries.csv, and `file` is the one whose countries are taken.
  CountryRoster(std::string file, bool is_own_list, Selection selection)
      : file_(std::move(file)), is_own_list_(is_own_list), selection_(std::move(selection)) {}

  /// `members` is as in CountryList.
  void add(const NamedCountry& country, const std::string& place, const std::string& members = "");
  /// A country of the list that is dropped. Sales to it become the seller's home sales.
  void add_dropped_country(const std::string& code) { dropped_countries_.insert(code); }
  /// Records that some file has a code whose rows are left out.
  void note_left_out(const std::string& code) { left_out_.insert(code); }

  const std::string& file() const { return file_; }
  bool is_own_list() const { return is_own_list_; }
  const Selection& selection() const { return selection_; }
  /// It knows the dropped countries too.
  CountryMatcher& matcher() { return matcher_; }

  int size() const { return static_cast<int>(list_.iso.size()); }
  const CountryList& list() const { return list_; }
  const std::string& code(int country) const { return list_.iso[country]; }
  /// By country, its "file:line".
  const std::vector<std::string>& places() const { return places_; }
  std::optional<int> find(const std::string& code) const;
  bool is_dropped_country(const std::string& code) const { return dropped_countries_.contains(code); }
  const std::set<std::string>& left_out() const { return left_out_; }

  /// The code under which the list or economy.drop has a file's country; otherwise `code` itself.
  std::string own_code(const std::string& code);
  std::string unknown(const std::string& code) const { return unknown_country_message(code, list_); }

  /// Once all files are read: each code in economy.keep and economy.drop must have been met. `regions` may be kept too.
  void check_selection(const std::vector<Region>& regions, Context& context);

 private:
  std::string file_;
  bool is_own_list_ = true;
  Selection selection_;
  CountryList list_;
  std::vector<std::string> places_;
  std::unordered_map<std::string, int> index_;
  CountryMatcher matcher_;
  std::set<std::string> left_out_, dropped_countries_;
};

/// The column of countries in a file other than the flows, such as use.csv.
class CountryCells {
 public:
  /// It refers to its arguments, which must outlive it.
  CountryCells(const CsvTable& table, int column, CountryRoster& roster, Context& context)
      : table_(table), column_(column), roster_(roster), context_(context) {}

  /// The index of a row's country; -1 for one that is left out, and after a fault.
  int of(int row) {
    return known_.index_of(table_.text(row, column_), [&] { return find(row); });
  }
  /// After the last row: names the codes that economy.rest left out and that no other file has.
  void report() const;

 private:
  int find(int row);

  const CsvTable& table_;
  int column_;
  CountryRoster& roster_;
  Context& context_;
  KnownCodes known_;
  std::set<std::string> strangers_;
};

}  // namespace dyntrade::data_files

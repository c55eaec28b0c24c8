#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "data/reading/flows/trade_file.hpp"

namespace dyntrade::data_files {

/// Finds the countries of a file of flows among those of the economy, and remembers the codes that it cannot place.
class FlowCountries {
 public:
  /// What a code may be, other than the index of a country. Sales to a `dropped_country` become the seller's home
  /// sales, while a `dropped_code` is one in economy.drop that the list lacks. A `stranger` is a fault.
  static constexpr int dropped_country = -1, dropped_code = -2, unspecified_area = -3, group = -4, stranger = -5;

  /// It refers to its arguments, which must outlive it.
  FlowCountries(const TradeFile& trade, CountryRoster& roster, TradeAccount& account)
      : trade_(trade), roster_(roster), account_(account), named_(roster.size()) {}

  int country(std::string_view text, int line);
  int country(const published::SummedFlows::Country& published);
  /// Nothing for a flow between two countries of the economy.
  static std::optional<LeftOut> why_left_out(int exporter, int importer);

  /// After the last row: records the faults, and adds to `steps` which codes were matched or dropped.
  void report(std::vector<std::string>& steps, Context& context) const;

 private:
  int resolve(const std::string& code);
  int set_aside(const std::string& code, int kind);
  void refuse_strangers(Faults& faults) const;

  struct Stranger {
    int line = 0;
    long mentions = 0;
  };
  const TradeFile& trade_;
  CountryRoster& roster_;
  TradeAccount& account_;
  std::vector<bool> named_;
  std::unordered_map<std::string, int> resolved_;
  std::map<std::string, Stranger> strangers_;
  std::vector<std::string> matched_, unlisted_;
};

}  // namespace dyntrade::data_files

#pragma once

#include "data/reading/data_files.hpp"

namespace dyntrade::data_files {

/// Finds the countries of a file of flows among those of the economy, and remembers the codes that it cannot place.
class FlowCountries {
 public:
  /// Its flows are ignored.
  static constexpr int no_country = -1;
  /// Sales to it become the seller's home sales.
  static constexpr int dropped_country = -2;

  explicit FlowCountries(Reading& reading) : reading_(reading), named_(reading.world.iso.size()) {}

  /// A country's index, or one of the two above.
  int country(std::string_view text, int line);
  /// After the last row: records the faults, and says which codes were matched or left out.
  void report();

 private:
  std::optional<int> resolve(const std::string& code);

  struct Stranger {
    int line = 0;
    long mentions = 0;
  };
  Reading& reading_;
  std::vector<bool> named_;
  std::unordered_map<std::string, int> resolved_;
  std::map<std::string, Stranger> strangers_;
  std::vector<std::string> matched_, left_out_;
};

}  // namespace dyntrade::data_files

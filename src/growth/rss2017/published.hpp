#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/table.hpp"

namespace dyntrade::rss2017 {

/// Table F.1, or ours in its shape: gains in per cent, [country, column].
struct GainTable {
  std::vector<std::string> iso, name, columns;
  Table gains;

  /// The place of a column, or -1.
  int find(std::string_view column) const;
};

/// One figure from Table 2 or the text.
struct PublishedValue {
  std::string key, section, item;
  /// With the paper's own digits.
  std::string text;
  double value = 0;
  int decimals = 0;
  /// The key of a figure of which this is a second reading, and why that reading is likely.
  std::string rereads, note;
};

struct Published {
  GainTable table_f1;
  std::vector<PublishedValue> values;
};

/// From the built-in data. Not collective.
Published read_published();

}  // namespace dyntrade::rss2017

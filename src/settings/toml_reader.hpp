#pragma once

#include <string>
#include <vector>

#include "settings/value.hpp"

namespace dyntrade {

struct TomlEntry {
  std::string key;
  Value value;
  int line = 0;
};

/// Every value under its dotted key, in the order written; inline and empty tables count as values.
/// Throws InputError with `name` and the line.
std::vector<TomlEntry> read_toml(const std::string& text, const std::string& name);

/// What may stand to the right of an equals sign.
Value read_toml_value(const std::string& text);

}  // namespace dyntrade

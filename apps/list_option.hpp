#pragma once

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "command.hpp"

namespace dyntrade::cli {

/// The items of an option such as `--countries USA,EU`; none where it is not given.
inline std::vector<std::string> list_under(const Arguments& arguments, const std::string& option) {
  std::vector<std::string> items;
  for (const std::string& list : arguments.all(option)) {
    for (const std::string& item : split(list, ',')) {
      if (!trimmed(item).empty()) items.emplace_back(trimmed(item));
    }
  }
  if (items.empty() && arguments.has(option))
    throw InputError(fmt::format("{} is empty; list its items with commas between them, or leave it out", option));
  return items;
}

}  // namespace dyntrade::cli

#pragma once

#include <algorithm>
#include <cctype>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"

/// For models whose keys fill the members of a struct.
namespace dyntrade::cycles {

/// The choices of a key, from the names of an enumeration in its order.
inline std::vector<std::string> choices_from(std::span<const std::string_view> names) {
  std::vector<std::string> choices(names.begin(), names.end());
  for (std::string& choice : choices) {
    std::ranges::transform(choice, choice.begin(), [](unsigned char c) { return std::tolower(c); });
  }
  return choices;
}

template <class Enumeration>
Enumeration read_choice(const Settings& settings, const std::string& key, std::span<const std::string_view> names) {
  const std::vector<std::string> choices = choices_from(names);
  return static_cast<Enumeration>(std::ranges::find(choices, settings.text(key)) - choices.begin());
}

/// A key that sets one number of an `Owner`.
template <class Owner>
struct NumberKey {
  const char* name;
  double Owner::*member;
  Range range;
  const char* meaning;
  /// False where the default depends on other keys.
  bool fixed_default = true;

  Key declared() const {
    const Value fallback = Owner().*member;
    return {name, Type::number, fixed_default ? std::optional(fallback) : std::nullopt, range, {}, meaning, fallback};
  }
  void read(const Settings& settings, Owner& owner) const {
    if (settings.has(name)) owner.*member = settings.number(name);
  }
};

/// Adds a warning for each of `keys` that the user set, since `reason` leaves it without effect.
inline void warn_if_given(std::vector<std::string>& warnings, const Settings& settings,
                          std::initializer_list<const char*> keys, const std::string& reason) {
  for (const char* key : keys) {
    if (settings.is_given(key)) {
      warnings.push_back(settings.place(key) + " has no effect " + reason);
    }
  }
}

}  // namespace dyntrade::cycles

#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace dyntrade {

/// The finite numbers that a key accepts: Range::above(0).up_to(1) is (0, 1].
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool low_included = false;
  bool high_included = false;

  static Range any() { return {}; }
  static Range above(double bound) { return {.low = bound}; }
  static Range from(double bound) { return {.low = bound, .low_included = true}; }
  Range below(double bound) const { return {low, bound, low_included, false}; }
  Range up_to(double bound) const { return {low, bound, low_included, true}; }

  bool contains(double x) const {
    return (low_included ? x >= low : x > low) && (high_included ? x <= high : x < high);
  }
  /// "above 0 and at most 1"; empty where there is no bound.
  std::string describe() const;
};

/// The plurals are lists; one value alone counts as a list of one. `any` is left to its reader to check.
enum class Type { number, integer, boolean, text, numbers, integers, texts, number_or_csv, any };

/// One key, declared once: its checks, its line in the starting scenario and its row in the manual come from this.
struct Key {
  /// Dotted. A part written as NAME or CODE stands for one of the user's choice: "shock.NAME.cut".
  std::string name;
  Type type = Type::number;
  /// Absent for a key that may stay unset, or whose default depends on other keys.
  std::optional<Value> default_value;
  /// For numbers, also those in a list.
  Range range;
  /// For text: the only words allowed, in lower case. Empty allows any.
  std::vector<std::string> choices;
  std::string meaning;
  /// What the starting scenario shows where there is no default.
  std::optional<Value> example;
};

/// Shorthands for declaring keys.
Key optional_key(std::string name, Type type, Value example, std::string meaning, Range range = {});
Key key_with_default(std::string name, Type type, Value fallback, std::string meaning, Range range = {});
Key one_of(std::vector<std::string> choices, Key key);

/// All the keys of one kind of scenario.
class Keys {
 public:
  explicit Keys(std::vector<Key> keys);

  const std::vector<Key>& all() const { return keys_; }
  /// The declaration that covers a key such as "shock.global.cut", or null.
  const Key* find(const std::string& key) const;
  /// "unknown key 'model.thetta'; the nearest is 'model.theta'".
  std::string unknown_key_message(const std::string& key) const;

  /// Throws one InputError that lists every unknown key, wrong type and value out of range. Otherwise returns the
  /// settings with each value in its declared type, and with the defaults of absent keys (those under a NAME too).
  Settings resolve(const Settings& settings) const;

  /// For showing resolved settings. Tables that the user named keep their order.
  Settings in_declared_order(const Settings& resolved) const;

  /// A scenario that explains every key: those in `chosen` are set, and the rest are commented out.
  std::string starting_scenario(const Settings& chosen) const;
  /// The manual's table of the keys that start with `prefix`, in Markdown.
  std::string markdown_table(const std::string& prefix = "") const;

 private:
  bool is_table(const std::string& key) const;

  std::vector<Key> keys_;
  /// Each key's name, split at the dots.
  std::vector<std::vector<std::string>> parts_;
};

}  // namespace dyntrade

#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "models/models.hpp"
#include "restart/identity.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

struct SweptKey {
  std::string name;
  /// Whether each of its values is a number.
  bool numeric = true;
};

/// The cases of a sweep file. Each is worked out when asked for, so they take no memory.
class SweepCases {
 public:
  /// One line of [sweep]: a list, a range, a distribution, or a file whose columns vary together.
  struct Axis {
    /// The line's key, and what it says, for Identity.
    std::string name, definition;
    Origin origin;
    std::vector<SweptKey> keys;
    std::int64_t size = 0;
    std::function<Value(std::int64_t position, std::size_t key)> value;
    /// The lines that are distributions vary together, in the place of the first of them.
    bool drawn = false;
  };

  /// Collective. Throws InputError unless [sweep] is well formed; the keys and values themselves are not checked.
  SweepCases(const Communicator& ranks, Settings file);

  std::int64_t count() const { return count_; }
  std::vector<SweptKey> keys() const;
  /// One for each key.
  std::vector<Setting> values(std::int64_t number) const;
  /// The scenario of one case.
  Settings settings(std::int64_t number) const;
  /// What was assumed in reading a file of cases.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Not collective. Reads every file that any case names.
  Identity identity(const Models& models) const;

 private:
  void add(Axis axis);
  int drawn_axes() const;

  Settings base_;
  std::vector<Axis> axes_;
  std::int64_t count_ = 1;
  std::vector<std::string> warnings_;
};

/// The cases whose number leaves the remainder `index`. Taking every N-th gives each shard its share of hard cases.
struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;

  bool holds(std::int64_t number) const { return number % count == index; }
  std::int64_t size(std::int64_t cases) const { return (cases - index + count - 1) / count; }
  /// "K/N", as given to --shard.
  static Shard parse(const std::string& text);
};

}  // namespace dyntrade

#pragma once

#include <string>
#include <vector>

#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"

/// How the frictions, nests, resources and the deficit rule fit the other parameters and the data. Nothing here is
/// collective, and every rank gets the same answers.
namespace dyntrade::sectors {

/// Throws InputError unless each list by sector is empty, or has a value in its range for every sector.
void check_sector_lists(const Parameters& parameters, int sectors);

struct KeyFault {
  std::string key, message;
};
/// The combinations that have no meaning.
std::vector<KeyFault> meaningless_parameters(const Parameters& parameters, const Economy& economy);

struct IdleKey {
  std::string key;
  /// Whether its value is other than the default.
  bool is_changed = false;
  /// Such as "model.switching has no effect unless ...".
  std::string warning;
};
/// The keys that cannot move any result.
std::vector<IdleKey> idle_keys(const Parameters& parameters, const Economy& economy);

/// Says what adjusts at once. It is empty where nothing does.
std::string note_on_frictions(const Parameters& parameters, int sectors);

}  // namespace dyntrade::sectors

#pragma once

#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/model/parameters.hpp"
#include "dynamics/model/sector_economy.hpp"

namespace dyntrade {

/// The shares that the data imply. They are an equilibrium only where the accounts balance and the deficits are the
/// observed ones; the benchmark is solved from them.
struct Accounts {
  SectorEconomy shares;
  /// α_i, which is below α only where a country invests less than a steady state would.
  std::vector<double> capital_shares;
  /// By country, imports less exports in the data, over world GDP.
  std::vector<double> observed_deficits;
  /// What is odd in the data, and what was done about it.
  std::vector<std::string> warnings;
};

/// Collective; the ranks become the holders of the shares. Throws InputError for a country whose accounts leave it no
/// income or nothing to consume.
Accounts read_accounts(const WorldData& data, const Parameters& parameters, const Communicator& ranks = {});

}  // namespace dyntrade

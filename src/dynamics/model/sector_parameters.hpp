#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/model/parameters.hpp"

/// The parameters of the model with sectors that are not single numbers. Their keys, their checks and their places in
/// results and sweeps all follow from these lists.
namespace dyntrade {

struct FrictionName {
  std::string_view name;
  bool Frictions::*member;
};
inline constexpr std::array<FrictionName, 3> friction_names{
    {{"sourcing", &Frictions::sourcing}, {"capital", &Frictions::capital}, {"labour", &Frictions::labour}}};

/// In the order of DeficitRule.
inline constexpr std::array<std::string_view, 2> deficit_rule_names{"world", "own"};

/// A list with a value for each sector, or with none. Its keys are model.NAME.CODE.
struct SectorParameter {
  std::string name;
  std::vector<double> Parameters::*member;
  /// A sector's value, whether or not the list has any.
  double (Parameters::*in_sector)(int) const;
  Range range;
  double example;
  std::string meaning;
};
const std::vector<SectorParameter>& sector_parameters();

/// The keys of those parameters that only the model with sectors has, and that are not at their defaults.
std::vector<std::string> changed_sector_keys(const Parameters& parameters);

}  // namespace dyntrade

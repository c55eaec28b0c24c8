#include "dynamics/model/sector_parameters.hpp"

namespace dyntrade {

const std::vector<SectorParameter>& sector_parameters() {
  static const std::vector<SectorParameter> all{
      {"sector_switching", &Parameters::sector_switching, &Parameters::switching_in, Range::above(0).up_to(1), 0.5,
       "With the sourcing friction: model.switching for this sector or group"},
      {"resource_share", &Parameters::resource_share, &Parameters::resource_share_in, Range::from(0).below(1), 0.3,
       "With sectors: the share of value added that a fixed resource earns in this sector or group; 0 if unset"}};
  return all;
}

std::vector<std::string> changed_sector_keys(const Parameters& parameters) {
  const Parameters usual;
  std::vector<std::string> keys;
  if (parameters.frictions.any()) keys.emplace_back("model.frictions");
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (parameter.needs_sectors && parameters.*parameter.member != usual.*parameter.member)
      keys.push_back(parameter.key());
  }
  for (const SectorParameter& parameter : sector_parameters()) {
    if (!(parameters.*parameter.member).empty()) keys.push_back("model." + parameter.name);
  }
  if (parameters.deficit_rule != usual.deficit_rule) keys.emplace_back("economy.deficit_rule");
  return keys;
}

}  // namespace dyntrade

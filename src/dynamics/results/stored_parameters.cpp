#include "dynamics/results/stored_parameters.hpp"

#include "dynamics/model/sector_parameters.hpp"
#include "dynamics/results/stored_fields.hpp"

namespace dyntrade {
namespace {

const std::string parameters_group = "/parameters";

void transfer_shared_parameters(auto& file, auto& parameters, int sectors) {
  const std::string& group = parameters_group;
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (sectors > 0 || !parameter.needs_sectors)
      transfer_number(file, group, parameter.name, parameters.*parameter.member, parameter.neutral);
  }
  file.choice(group, "investment", parameters.investment, {"euler", "fixed-share"});
  file.choice(group, "closure", parameters.closure, {"balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa"});
  file.attribute(group, "one_final_price", parameters.one_final_price);
}

void transfer_sector_parameters(auto& file, auto& parameters, int sectors) {
  const std::string& group = parameters_group;
  file.choice(group, "deficit_rule", parameters.deficit_rule, {deficit_rule_names.begin(), deficit_rule_names.end()});
  for (const auto& [name, member] : friction_names)
    file.attribute(group, std::string(name) + "_friction", parameters.frictions.*member);
  for (const SectorParameter& parameter : sector_parameters()) {
    file.list(group + "/" + parameter.name, parameters.*parameter.member, {.count = sectors, .or_empty = true},
              "By sector; empty where no sector was given a value");
  }
}

}  // namespace

void transfer_parameters(archive::Saver& file, const Parameters& parameters, int sectors) {
  transfer_shared_parameters(file, parameters, sectors);
  if (sectors > 0) transfer_sector_parameters(file, parameters, sectors);
}

void transfer_parameters(archive::Loader& file, Parameters& parameters, int sectors) {
  transfer_shared_parameters(file, parameters, sectors);
  if (sectors == 0) return;
  if (file.reader().has_attribute(parameters_group, "deficit_rule")) {
    transfer_sector_parameters(file, parameters, sectors);
  } else {
    file.note_gap("the attribute deficit_rule of " + parameters_group);
  }
}

}  // namespace dyntrade

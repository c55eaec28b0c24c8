#include "sectors/results/stored_economy.hpp"

#include "dynamics/model/sector_parameters.hpp"
#include "dynamics/results/stored_fields.hpp"

namespace dyntrade::sectors {
namespace {

archive::Shape shape_of(std::initializer_list<int> lengths) { return {lengths.begin(), lengths.end()}; }

/// A Saver gets const data, and a Loader data to fill in.
void transfer_benchmark(auto& file, auto& economy, auto& benchmark) {
  const int countries = economy.countries();
  file.list("/sectors/code", economy.sector_code, {}, "Sector codes");
  const int sectors = economy.sector_count();
  file.list("/sectors/name", economy.sector_name, {sectors}, "Sector names");
  file.list("/economy/capital_share", economy.capital_shares, {countries}, "Capital's share of value added");
  const archive::Shape routes = shape_of({sectors, countries, countries});
  file.list("/sectors/theta", benchmark.theta, {sectors}, "Trade elasticities");
  file.stack("/economy/trade_shares", benchmark.trade_shares, routes,
             "Shares of spending, tariffs included, [sector, importer, exporter]");
  file.stack("/economy/tariffs", benchmark.tariffs, routes, "Tariffs in force, [sector, importer, exporter]");
  file.stack(
      "/economy/use_shares", benchmark.use_shares, shape_of({countries, sectors + 2, sectors}),
      "Shares of each user's spending, [country, user, good]. The users are the sectors, consumption and investment");
  file.table("/economy/value_added_shares", benchmark.value_added_shares, countries, sectors,
             "Value added over output");
  file.table("/economy/output", benchmark.output, countries, sectors, "Output at the start");
  file.table("/economy/spending", benchmark.spending, countries, sectors, "Spending at the start");
  file.list("/economy/gdp", benchmark.gdp, {countries}, "GDP at the start");
  file.list("/economy/consumption", benchmark.consumption, {countries}, "Spending on consumption at the start");
  file.list("/economy/investment", benchmark.investment, {countries}, "Spending on investment at the start");
  file.list("/economy/transfers", benchmark.transfers, {countries}, "Lasting deficits, as shares of world GDP");
  file.list("/economy/observed_investment", benchmark.observed_investment, {countries},
            "Investment over GDP in the data");
  file.attribute("/economy", "world_gdp", benchmark.money);
}

const std::string parameters_group = "/parameters";

void transfer_numbers(auto& file, auto& parameters) {
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (parameter.needs_sectors)
      transfer_number(file, parameters_group, parameter.name, parameters.*parameter.member, parameter.neutral);
  }
}

void transfer_choices_and_lists(auto& file, auto& parameters, int sectors) {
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

void save_economy(archive::Saver& file, const Economy& economy) { transfer_benchmark(file, economy, *economy.sectors); }

void load_economy(archive::Loader& file, Economy& economy) {
  const auto benchmark = std::make_shared<SectorEconomy>();
  transfer_benchmark(file, economy, *benchmark);
  economy.sectors = benchmark;
}

void save_parameters(archive::Saver& file, const Parameters& parameters, int sectors) {
  transfer_numbers(file, parameters);
  transfer_choices_and_lists(file, parameters, sectors);
}

void load_parameters(archive::Loader& file, Parameters& parameters, int sectors) {
  transfer_numbers(file, parameters);
  if (file.reader().has_attribute(parameters_group, "deficit_rule")) {
    transfer_choices_and_lists(file, parameters, sectors);
  } else {
    file.note_gap("the attribute deficit_rule of " + parameters_group);
  }
}

void add_to_case(CaseOutput& output, const Economy& economy, const Parameters& parameters) {
  const auto add = [&](const std::string& name, const std::vector<double>& values) {
    Table row(1, static_cast<int>(values.size()));
    std::ranges::copy(values, row.values().begin());
    if (!row.empty()) output.paths.push_back({name, row});
  };
  output.paths.push_back({"sector_codes", {}, economy.sector_code});
  output.paths.push_back({"sector_names", {}, economy.sector_name});
  add("sector_theta", economy.sectors->theta);
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (parameter.needs_sectors) add("parameter_" + parameter.name, {parameters.*parameter.member});
  }
  for (const auto& [name, member] : friction_names)
    add("parameter_" + std::string(name) + "_friction", {parameters.frictions.*member ? 1.0 : 0.0});
  for (const SectorParameter& parameter : sector_parameters()) add(parameter.name, parameters.*parameter.member);
  const std::string_view rule = deficit_rule_names[static_cast<std::size_t>(parameters.deficit_rule)];
  output.paths.push_back({"choice_deficit_rule", {}, {std::string(rule)}});
}

}  // namespace dyntrade::sectors

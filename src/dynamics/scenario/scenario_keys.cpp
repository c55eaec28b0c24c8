#include "dynamics/scenario/scenario_keys.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/data_keys.hpp"
#include "dynamics/model/sector_parameters.hpp"

namespace dyntrade {
namespace {

/// Each list is in the order of its enumeration.
std::vector<std::string> investment_names() { return {"euler", "fixed-share"}; }
std::vector<std::string> closure_names() { return {"balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa"}; }
std::vector<std::string> rule_names() { return {deficit_rule_names.begin(), deficit_rule_names.end()}; }
std::vector<std::string> method_names() { return {"newton", "tatonnement"}; }

template <class Enumeration>
Enumeration named(const std::vector<std::string>& names, const std::string& name) {
  return static_cast<Enumeration>(std::ranges::find(names, name) - names.begin());
}

std::vector<Key> economy_keys() {
  std::vector<Key> keys = data_keys();
  keys.insert(
      keys.begin() + 1,
      {key_with_default("economy.first_year", Type::integer, 1,
                        "The calendar year of year 1; shocks, route files and results then use calendar years",
                        Range::from(1).up_to(limits::years)),
       key_with_default("economy.cost_floor", Type::boolean, false,
                        "Raise calibrated iceberg costs to at least 1, as the paper does, though it changes trade")});
  return keys;
}

/// One key for each number of Parameters that only the model with sectors has, or for each of the others.
void add_numeric_keys(bool needs_sectors, std::vector<Key>& keys) {
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (parameter.needs_sectors != needs_sectors) continue;
    const double usual = Parameters{}.*parameter.member;
    const bool by_preset = std::ranges::any_of(
        presets(), [&](const Preset& preset) { return preset.parameters.*parameter.member != usual; });
    keys.push_back((by_preset ? optional_key : key_with_default)(
        parameter.key(), Type::number, usual, parameter.meaning + (by_preset ? "; by preset" : ""), parameter.range));
  }
}

std::vector<Key> model_keys() {
  std::vector<std::string> preset_names;
  for (const Preset& preset : presets()) preset_names.emplace_back(preset.name);
  std::vector<Key> keys{one_of(preset_names, key_with_default("model.preset", Type::text, "imbalances",
                                                              "The paper's models 1 to 5; the other keys override it")),
                        one_of(investment_names(), optional_key("model.investment", Type::text, "euler",
                                                                "How investment is chosen; by preset")),
                        one_of(closure_names(), optional_key("model.closure", Type::text, "bond",
                                                             "How trade imbalances are financed; by preset")),
                        optional_key("model.one_final_price", Type::boolean, false,
                                     "Calibrate consumption and investment to the price of GDP; by preset")};
  add_numeric_keys(false, keys);
  keys.push_back(optional_key("model.theta_scale", Type::number, 1.5,
                              "With sectors: multiplies every sector's trade elasticity", Range::above(0)));
  keys.push_back(optional_key("model.sector_theta.CODE", Type::number, 6.0,
                              "With sectors: the trade elasticity of this sector or group",
                              Range::above(0).up_to(1000)));
  return keys;
}

std::vector<Key> deficit_rule_keys() {
  return {
      one_of(rule_names(),
             key_with_default(
                 "economy.deficit_rule", Type::text, "world",
                 "With shares: whether a lasting deficit keeps in step with world GDP, or with the country's own"))};
}

std::vector<Key> adjustment_keys() {
  std::vector<std::string> choices{"all", "none"};
  for (const FrictionName& friction : friction_names) choices.emplace_back(friction.name);
  std::vector<Key> keys{one_of(
      choices,
      key_with_default(
          "model.frictions", Type::texts, "none",
          "With sectors: what takes time, of changing suppliers and of moving capital or workers between sectors"))};
  add_numeric_keys(true, keys);
  for (const SectorParameter& parameter : sector_parameters()) {
    keys.push_back(optional_key("model." + parameter.name + ".CODE", Type::number, parameter.example, parameter.meaning,
                                parameter.range));
  }
  return keys;
}

Frictions read_frictions(const Settings& settings) {
  const std::vector<std::string> chosen = settings.texts("model.frictions");
  const auto has = [&](std::string_view name) { return std::ranges::count(chosen, name) > 0; };
  Frictions frictions;
  for (const auto& [name, member] : friction_names) frictions.*member = has(name) || has("all");
  if (frictions.any() && has("none"))
    throw InputError(settings.place("model.frictions") + ": it lists \"none\" beside a friction; remove one of them");
  return frictions;
}

std::vector<Key> shock_keys() {
  const Range year = Range::from(1).up_to(limits::years);
  const Range change = Range::above(-1);
  const Value usa = Value::list({"USA"});
  return {
      optional_key("groups.NAME", Type::texts, Value::list({"USA", "CAN", "MEX"}),
                   "A name for a list of countries, sectors or other groups; EU, goods and services are built in"),
      optional_key("shock.NAME.cut", Type::number_or_csv, 0.55,
                   "The share by which every iceberg cost d - 1 falls; negative raises it", Range::any().up_to(1)),
      optional_key("shock.NAME.trade_to_gdp", Type::number, 100.0,
                   "Instead of cut: find the cut that takes world exports plus imports to this per cent of GDP",
                   Range::above(0)),
      optional_key("shock.NAME.cost", Type::number_or_csv, 0.1,
                   "The rise in the iceberg cost d itself, 0.1 for a tariff equivalent of 10%; it raises no revenue",
                   change),
      optional_key("shock.NAME.gravity_effect", Type::number_or_csv, 0.4,
                   "A coefficient from a gravity regression: d is multiplied by exp(-coefficient/theta)",
                   Range::from(-10).up_to(10)),
      optional_key("shock.NAME.tariff", Type::number_or_csv, 0.25,
                   "The rate that the importer adds to its tariff, 0.25 for 25%", change),
      optional_key("shock.NAME.tariff_level", Type::number_or_csv, 0.0,
                   "The rate that replaces the tariff in force, before any tariff is added; 0 abolishes it", change),
      optional_key("shock.NAME.tariff_total", Type::number_or_csv, 0.15,
                   "The whole rate, whatever is in force or added by other shocks", change),
      optional_key("shock.NAME.tariff_at_least", Type::number_or_csv, 0.15, "A floor on the whole rate", change),
      optional_key("shock.NAME.tariff_at_most", Type::number_or_csv, 0.15, "A ceiling on the whole rate", change),
      optional_key("shock.NAME.export_tax", Type::number_or_csv, 0.5,
                   "With sectors: the rate that the exporter levies, and whose revenue it keeps", change),
      optional_key("shock.NAME.embargo", Type::boolean, true, "Closes the routes; false leaves the shock out"),
      optional_key("shock.NAME.suspend", Type::texts, Value::list({"war"}),
                   "Switches the shocks with these names off, on this shock's routes and in its years"),
      one_of({"each", "bloc"}, optional_key("shock.NAME.autarky", Type::text, "each",
                                            "Close the countries off from all others, each alone or as a bloc")),
      optional_key("shock.NAME.productivity", Type::number, 0.1,
                   "With sectors: the relative change in their productivity, 0.1 for +10%", change),
      optional_key("shock.NAME.productivity_consumption", Type::number, 0.1,
                   "Relative change in productivity in consumption goods, 0.1 for +10%", change),
      optional_key("shock.NAME.productivity_investment", Type::number, 0.1, "The same in investment goods", change),
      optional_key("shock.NAME.productivity_intermediates", Type::number, 0.1,
                   "The same in intermediates, where productivity is T^(1/theta)", change),
      optional_key("shock.NAME.population", Type::number, 0.1, "Relative change in population", change),
      optional_key("shock.NAME.importers", Type::texts, usa,
                   "For a shock to routes, the buying countries or groups; all if unset"),
      optional_key("shock.NAME.exporters", Type::texts, Value::list({"CHM"}),
                   "For a shock to routes, the selling countries or groups; all if unset"),
      optional_key("shock.NAME.between", Type::texts, Value::list({"USA", "CHM"}),
                   "Instead of those two: every route among these, both ways"),
      optional_key("shock.NAME.countries", Type::texts, usa, "For autarky, productivity and population; all if unset"),
      optional_key("shock.NAME.sectors", Type::texts, Value::list({"C29"}),
                   "With sectors: the sectors or groups that the shock hits; all if unset"),
      optional_key("shock.NAME.start", Type::integer, 1, "The first year in force; economy.first_year if unset", year),
      key_with_default("shock.NAME.phase_in", Type::integer, 1,
                       "Years of equal steps; the size is full in year start + phase_in - 1", year),
      optional_key("shock.NAME.end", Type::integer, 10, "The last year in force; permanent if unset", year),
      optional_key("shock.NAME.announced", Type::integer, 1,
                   "The year in which households learn of it, at the latest its start; economy.first_year if unset",
                   year),
      optional_key("shock.NAME.columns.NAME", Type::text, "ReporterISO3",
                   "The header under which the shock's file has one of our columns, such as importer"),
      optional_key(
          "shock.NAME.where.NAME", Type::texts, Value::list({"MFN"}),
          "Reads only the rows of the shock's file that have one of these values in the column with this header")};
}

std::vector<Key> run_keys() {
  const SolverOptions usual;
  const Range year = Range::from(1).up_to(limits::years);
  return {one_of({"steady-state", "data"},
                 key_with_default("initial.capital", Type::text, "steady-state", "Where year 1's capital comes from")),
          optional_key("initial.capital_multiple.CODE", Type::number, 0.9,
                       "Multiplies the year-1 capital of this country or group", Range::above(0)),
          optional_key("initial.assets.CODE", Type::number, -0.05,
                       "This country's year-1 net foreign assets, as a share of world GDP; they must sum to zero"),
          one_of(method_names(), key_with_default("solver.method", Type::text, "newton",
                                                  "Newton's method on the whole path, or the paper's iteration")),
          key_with_default("solver.horizon", Type::integer, usual.horizon, "Years in the path", year),
          key_with_default("solver.tolerance", Type::number, usual.tolerance,
                           "The largest error allowed in any equation", Range::above(0).up_to(0.01)),
          key_with_default("solver.max_newton_steps", Type::integer, usual.max_newton_steps,
                           "Steps in one attempt, after which the solver tries part of the shock",
                           Range::from(1).up_to(10'000)),
          optional_key("output.flow_years", Type::integers, Value::list({1, 10}),
                       "Years whose bilateral flows are written as a CSV file", year)};
}

}  // namespace

const Keys& scenario_keys() {
  static const Keys keys = [] {
    std::vector<Key> all;
    for (const auto part :
         {economy_keys, sector_data_keys, deficit_rule_keys, model_keys, adjustment_keys, shock_keys, run_keys}) {
      for (Key& key : part()) all.push_back(std::move(key));
    }
    return Keys(std::move(all));
  }();
  return keys;
}

std::vector<std::string> sector_model_keys() {
  std::vector<std::string> names;
  for (const auto part : {deficit_rule_keys, adjustment_keys}) {
    for (const Key& key : part()) names.push_back(key.name.substr(0, key.name.find(".CODE")));
  }
  return names;
}

Settings default_scenario() {
  Settings settings;
  settings.set("shock.global.cut", 0.55, Origin::by_default());
  return settings;
}

Parameters resolve_parameters(Settings& settings) {
  Parameters parameters = preset(settings.text("model.preset"));
  const auto chosen = [&](const std::string& key, const Value& of_preset) -> const Value& {
    if (!settings.has(key)) settings.set(key, of_preset, Origin::by_default());
    return settings.at(key).value;
  };
  const auto choose = [&]<class Enumeration>(Enumeration& member, const std::string& key,
                                             const std::vector<std::string>& names) {
    member = named<Enumeration>(names, chosen(key, names[static_cast<int>(member)]).text());
  };
  choose(parameters.investment, "model.investment", investment_names());
  choose(parameters.closure, "model.closure", closure_names());
  choose(parameters.deficit_rule, "economy.deficit_rule", rule_names());
  parameters.one_final_price = chosen("model.one_final_price", parameters.one_final_price).boolean();
  parameters.cost_floor = settings.boolean("economy.cost_floor");
  parameters.frictions = read_frictions(settings);
  for (const NumericParameter& parameter : numeric_parameters()) {
    parameters.*parameter.member = chosen(parameter.key(), parameters.*parameter.member).number();
  }
  return parameters;
}

SolverOptions solver_options(const Settings& settings) {
  return {.method = named<Method>(method_names(), settings.text("solver.method")),
          .horizon = settings.integer("solver.horizon"),
          .tolerance = settings.number("solver.tolerance"),
          .max_newton_steps = settings.integer("solver.max_newton_steps")};
}

}  // namespace dyntrade

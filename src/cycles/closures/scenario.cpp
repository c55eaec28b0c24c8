#include "cycles/closures/scenario.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/closures/analysis.hpp"
#include "cycles/report/common_keys.hpp"
#include "settings/key_readers.hpp"

namespace dyntrade::cycles::closures {
namespace {

const Range elasticities = Range::from(0.01).up_to(20);
const Range unit_interval = Range::above(0).below(1);
const Range shares_or_all = Range::above(0).up_to(1);
const Range factor_elasticities = Range::from(0.1).up_to(5);
const Range sizes = Range::from(1e-3).up_to(1e3);

const std::vector<NumberKey<Economy>>& number_keys() {
  static const std::vector<NumberKey<Economy>> keys{
      {"model.elasticity", &Economy::elasticity, elasticities,
       "ε, between the two traded goods; 0.85, or 0.6 in the endowment example", false},
      {"model.nontraded_elasticity", &Economy::nontraded_elasticity, elasticities,
       "Between traded and non-traded goods"},
      {"model.alpha_t", &Economy::alpha_t, unit_interval, "Weight of the home good in traded consumption; by version",
       false},
      {"model.alpha_i", &Economy::alpha_i, shares_or_all, "Weight of the home good in investment; by version", false},
      {"model.alpha_n", &Economy::alpha_n, shares_or_all, "Weight of traded goods in consumption; by version", false},
      {"model.omega_t", &Economy::omega_t, shares_or_all, "Labour's share in traded goods; by version", false},
      {"model.omega_n", &Economy::omega_n, unit_interval, "Labour's share in non-traded goods"},
      {"model.factor_elasticity_t", &Economy::factor_elasticity_t, factor_elasticities,
       "Between labour and capital in traded goods; 1 is Cobb-Douglas"},
      {"model.factor_elasticity_n", &Economy::factor_elasticity_n, factor_elasticities, "The same in non-traded goods"},
      {"model.eta", &Economy::eta, Range::from(0).up_to(100),
       "Non-traded goods used to distribute one traded good; by version", false},
      {"model.beta", &Economy::beta, Range::from(0.5).up_to(0.9999), "Discount factor"},
      {"model.delta", &Economy::delta, shares_or_all, "Depreciation"},
      {"model.sigma", &Economy::sigma, Range::from(0.1).up_to(20),
       "Relative risk aversion; 2, or 1 in the endowment example", false},
      {"model.xi", &Economy::xi, shares_or_all,
       "Cobb-Douglas: weight of consumption; 0.34, or 1 (fixed hours) in the endowment example", false},
      {"model.chi", &Economy::chi, Range::from(-100).up_to(-0.01), "Separable: minus the inverse Frisch elasticity"},
      {"model.chi_0", &Economy::chi_0, Range::above(0), "Separable: weight of labour"},
      {"model.nu", &Economy::nu, sizes, "Country 2's population over country 1's"},
      {"model.portfolio_cost", &Economy::portfolio_cost, Range::above(0).up_to(100), "γ (assumed)"},
      {"model.debt_elasticity", &Economy::debt_elasticity, Range::above(0).up_to(100), "ψ_d (assumed)"},
      {"model.population_growth", &Economy::population_growth, Range::from(1e-6).up_to(1),
       "n, a quarter, under overlapping generations (assumed)"},
      {"shocks.persistence", &Economy::persistence, Range::above(-1).below(1),
       "Of log productivity in traded goods (assumed)"},
      {"shocks.sd", &Economy::shock_sd, Range::above(0).up_to(1),
       "Of its innovations, and the size of an impulse (assumed)"},
      {"shocks.correlation", &Economy::shock_correlation, Range::from(-1).up_to(1),
       "Of the two countries' innovations (assumed)"}};
  return keys;
}

const std::vector<NumberKey<Rigidities>>& rigidity_keys() {
  const Range chance = Range::from(0).up_to(0.99), weight = Range::from(0).up_to(1);
  static const std::vector<NumberKey<Rigidities>> keys{
      {"rigidities.price_stickiness", &Rigidities::price_stickiness, chance,
       "Chance that a price at home is not reset in a quarter (assumed)"},
      {"rigidities.export_stickiness", &Rigidities::export_stickiness, chance,
       "The same for an export price (assumed)"},
      {"rigidities.wage_stickiness", &Rigidities::wage_stickiness, chance, "The same for a wage (assumed)"},
      {"rigidities.price_indexation", &Rigidities::price_indexation, weight,
       "Weight of past inflation in a price that is not reset (assumed)"},
      {"rigidities.wage_indexation", &Rigidities::wage_indexation, weight, "The same for a wage (assumed)"},
      {"rigidities.wage_markup", &Rigidities::wage_markup, Range::from(0.01).up_to(10),
       "Of wages, before the subsidy that offsets it (assumed)"},
      {"rigidities.habit", &Rigidities::habit, chance, "Share of last quarter's average consumption (assumed)"},
      {"rigidities.investment_cost", &Rigidities::investment_cost, Range::from(0).up_to(1000),
       "Of changing investment (assumed)"},
      {"rigidities.inflation_response", &Rigidities::inflation_response, Range::from(0).up_to(100),
       "Long-run response of the interest rate to consumer price inflation"},
      {"rigidities.rate_smoothing", &Rigidities::rate_smoothing, chance, "Weight of last quarter's interest rate"}};
  return keys;
}

std::optional<Rigidities> read_rigidities(const Settings& settings) {
  if (!settings.boolean("model.rigidities")) return std::nullopt;
  Rigidities rigidities{.local_currency_pricing = settings.text("rigidities.export_currency") == "buyer"};
  for (const auto& key : rigidity_keys()) key.read(settings, rigidities);
  return rigidities;
}

std::vector<Key> declared_keys() {
  std::vector<std::string> closure_choices = choices_from(closure_names);
  closure_choices.insert(closure_choices.begin(), "all");
  std::vector<Key> keys{
      {"model.version", Type::text, "ii", {}, choices_from(version_names), "The endowment example, or model I to V"},
      {"model.preferences", Type::text, "cobb-douglas", {}, choices_from(preference_names), "Over goods and leisure"},
      {"model.closure", Type::text, "all", {}, closure_choices, "The one whose roots, moments and paths are wanted"},
      {"model.steady_state",
       Type::integer,
       {},
       Range::from(1),
       {},
       "From 1, by rising q; if unset, that nearest q = 1",
       1},
      {"model.investment_elasticity",
       Type::number,
       {},
       elasticities,
       {},
       "ε in investment; if unset, model.elasticity",
       0.85},
      {"model.productivity_1", Type::number, 1.0, sizes, {}, "Country 1's productivity in traded goods, or endowment"},
      {"model.productivity_2", Type::number, 1.0, sizes, {}, "Country 2's"}};
  for (const auto& key : number_keys()) keys.push_back(key.declared());
  keys.push_back(
      {"model.rigidities", Type::boolean, false, {}, {}, "Sticky prices and wages, habits and investment costs"});
  keys.push_back(
      {"rigidities.export_currency", Type::text, "buyer", {}, {"buyer", "producer"}, "In which export prices stick"});
  for (const auto& key : rigidity_keys()) keys.push_back(key.declared());
  add_filter_keys(keys, "hodrick-prescott");
  add_path_keys(keys);
  add_solver_keys(keys);
  return keys;
}

void check_combinations(const Settings& settings, Version version, const Request& request) {
  const Economy& e = request.economy;
  const auto refuse = [&](const std::string& key, const std::string& why) {
    throw InputError(settings.place(key) + " " + why);
  };
  if (version == Version::endowment && settings.text("model.preferences") == "separable") {
    refuse("model.preferences", "is separable, but the endowment example has no labour; use version I");
  }
  if (e.rigidities && e.preferences != Preferences::separable) {
    refuse("model.rigidities", "needs separable preferences, in one of versions I to V; set model.preferences");
  }
  if (e.eta > 0 && !e.has_nontraded()) {
    refuse(settings.has("model.eta") ? "model.eta" : "model.alpha_n",
           "leaves distribution without non-traded goods; set model.eta to 0 or model.alpha_n below 1");
  }
  if (e.has_nontraded() && !e.has_capital()) {
    refuse(settings.has("model.omega_t") ? "model.omega_t" : "model.alpha_n",
           "gives non-traded goods without capital; set model.omega_t below 1 or model.alpha_n to 1");
  }
  if (request.closure && !e.admits(*request.closure)) {
    refuse("model.closure", "is olg, which needs cobb-douglas preferences and beta (1 + population_growth) below 1");
  }
}

std::vector<std::string> idle_keys(const Settings& settings, const Request& request) {
  const Economy& e = request.economy;
  std::vector<std::string> warnings;
  if (e.preferences == Preferences::separable) {
    warn_if_given(warnings, settings, {"model.xi", "model.population_growth"}, "with separable preferences");
  } else {
    warn_if_given(warnings, settings, {"model.chi", "model.chi_0"}, "with Cobb-Douglas preferences");
  }
  if (!e.has_capital()) {
    warn_if_given(warnings, settings,
                  {"model.alpha_i", "model.delta", "model.investment_elasticity", "model.factor_elasticity_t",
                   "rigidities.investment_cost"},
                  "without capital");
  }
  if (!e.has_nontraded()) {
    warn_if_given(warnings, settings, {"model.omega_n", "model.nontraded_elasticity", "model.factor_elasticity_n"},
                  "without non-traded goods");
  }
  if (!e.rigidities) {
    const std::string reason = "until model.rigidities is true";
    warn_if_given(warnings, settings, {"rigidities.export_currency"}, reason);
    for (const auto& key : rigidity_keys()) warn_if_given(warnings, settings, {key.name}, reason);
  }
  if (!request.closure) {
    warn_if_given(warnings, settings, {"simulation.periods", "moments.filter", "shocks.correlation"},
                  "until model.closure names one closure");
  }
  return warnings;
}

/// The scenario alone does not show the defaults that depend on the version.
ReportTable parameter_table(const Economy& economy) {
  ReportTable table{"parameters", "The values in force", {"key", "value"}, 6, false};
  for (const auto& key : number_keys()) table.add_row({key.name, economy.*key.member});
  if (!economy.rigidities) return table;
  for (const auto& key : rigidity_keys()) table.add_row({key.name, *economy.rigidities.*key.member});
  return table;
}

Run prepare_closures(const Settings& settings) {
  const auto version = read_choice<Version>(settings, "model.version", version_names);
  const auto preferences = read_choice<Preferences>(settings, "model.preferences", preference_names);
  Request request{.economy = published_economy(version, preferences),
                  .paths = read_paths(settings),
                  .filter = read_filter(settings),
                  .solver = read_solver(settings)};
  Economy& e = request.economy;
  for (const auto& key : number_keys()) key.read(settings, e);
  e.rigidities = read_rigidities(settings);
  e.productivity = {settings.number("model.productivity_1"), settings.number("model.productivity_2")};
  if (settings.has("model.investment_elasticity")) {
    e.investment_elasticity = settings.number("model.investment_elasticity");
  }
  if (settings.has("model.steady_state")) request.steady_state = settings.integer("model.steady_state");
  if (settings.text("model.closure") != "all") {
    request.closure = read_choice<Closure>(settings, "model.closure", closure_names);
  }
  check_combinations(settings, version, request);
  request.title =
      fmt::format("Closures (Bodenstein 2011): {}, elasticity {:g}, closure {}",
                  version == Version::endowment ? "the endowment example"
                                                : fmt::format("model {}, {} preferences{}", name_of(version),
                                                              name_of(preferences), e.rigidities ? ", rigidities" : ""),
                  e.elasticity, settings.text("model.closure"));

  return [request, warnings = idle_keys(settings, request)](Detail detail) {
    Request wanted = request;
    wanted.statistics_only = detail == Detail::statistics;
    if (wanted.statistics_only) wanted.paths = {};
    Report report = analyse(wanted);
    report.tables.push_back(parameter_table(request.economy));
    report.warnings = warnings;
    return report;
  };
}

}  // namespace

CyclesModel business_cycle_model() { return {"closures", declared_keys(), prepare_closures}; }

}  // namespace dyntrade::cycles::closures

#include "cycles/customer_capital/scenario.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/customer_capital/analysis.hpp"
#include "cycles/report/common_keys.hpp"
#include "settings/key_readers.hpp"

namespace dyntrade::cycles::customer_capital {
namespace {

constexpr std::array<std::string_view, 3> set_names{"A", "B", "C"};
const Range shares = Range::above(0).below(1);
const Range correlations = Range::above(-1).below(1);

const std::vector<NumberKey<Parameters>>& input_keys() {
  static const std::vector<NumberKey<Parameters>> keys{
      {"model.gamma", &Parameters::gamma, Range::from(0.05).up_to(100),
       "Long-run trade elasticity, not 1; 7.9, or 0.7 without frictions", false},
      {"model.delta", &Parameters::delta, Range::above(0).up_to(1), "Depreciation of capital"},
      {"model.labour_share", &Parameters::labour_share, shares, "Of GDP"},
      {"model.beta", &Parameters::beta, Range::from(0.5).up_to(0.9999), "Discount factor (unverified)"},
      {"model.sigma", &Parameters::sigma, Range::from(0.1).up_to(20), "Relative risk aversion (unverified)"},
      {"model.separation_rate", &Parameters::separation_rate, Range::above(0).up_to(1),
       "δH, the share of matches that end each quarter (unverified)"},
      {"model.markup", &Parameters::markup, Range::above(1), "Wholesale price over marginal cost (unverified)"},
      {"model.hours", &Parameters::hours, shares, "Share of time worked (unverified)"},
      {"model.import_share", &Parameters::import_share, Range::above(0).below(0.5), "Imports over GDP (unverified)"},
      {"model.marketing_share", &Parameters::marketing_share, shares, "Marketing over GDP (unverified)"},
      {"shocks.spillover", &Parameters::spillover, correlations, "Of last quarter's foreign technology on home's"}};
  return keys;
}

/// The keys of one of `fitted`, and of its target.
struct FittedKeys {
  const char* name;
  Range range;
  const char* meaning;
  const char* target;
  Range target_range;
  const char* target_meaning;
};

const std::array<FittedKeys, fitted.size()> fitted_keys{{
    {"model.phi", Range::from(0).up_to(1e6), "φ, the cost of adjusting marketing; if unset, fitted",
     "targets.short_run_elasticity", Range::above(0), "The volatility ratio, which sets φ (definition unverified)"},
    {"model.theta", shares, "θ, the producer's bargaining weight; if unset, fitted", "targets.export_price_volatility",
     shares, "sd px / sd x, which sets θ (unverified that the article fits this)"},
    {"shocks.persistence", correlations, "ψ, of technology; if unset, by parameter set", "targets.tfp_persistence",
     correlations, "First autocorrelation of TFP, unfiltered"},
    {"shocks.sd", Range::above(0).up_to(1), "Of innovations to technology; if unset, by parameter set",
     "targets.tfp_sd_percent", Range::above(0).up_to(100), "Standard deviation of TFP, filtered"},
    {"shocks.correlation", Range::from(-1).up_to(1), "Of the two countries' innovations; if unset, by parameter set",
     "targets.tfp_correlation", correlations, "Of TFP across countries, filtered"},
}};

std::vector<Key> declared_keys() {
  // Every run of the program declares these keys, and the default filter takes a millisecond to compute.
  const Request defaults{.filter = Filter::none()};
  std::vector<Key> keys{
      {"model.variant", Type::text, "benchmark", {}, choices_from(variant_names), "Which frictions there are"},
      {"model.parameter_set", Type::text, "a", {}, choices_from(set_names), "How the TFP targets become shocks"},
      {"model.common_costs", Type::boolean, false, {}, {}, "Marketing and search cost the same in both countries"},
      {"model.refit", Type::boolean, false, {}, {}, "Fit with the spillover, common costs and set values in force"}};
  for (const auto& key : input_keys()) keys.push_back(key.declared());
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    const FittedKeys& key = fitted_keys[place];
    keys.push_back({key.name, Type::number, {}, key.range, {}, key.meaning, Parameters().*fitted[place].member});
    keys.push_back(
        {key.target, Type::number, defaults.calibration.targets[place], key.target_range, {}, key.target_meaning});
  }
  std::ranges::stable_sort(keys, {}, [](const Key& key) { return key.name.substr(0, key.name.find('.')); });
  keys.push_back({"tariff.rate",
                  Type::number,
                  defaults.tariff,
                  Range::above(0).up_to(1),
                  {},
                  "The common tariff that is removed"});
  keys.push_back({"tariff.periods",
                  Type::integer,
                  defaults.tariff_quarters,
                  Range::from(1).up_to(100'000),
                  {},
                  "Quarters of its table"});
  add_filter_keys(keys, "hodrick-prescott");
  add_path_keys(keys);
  add_solver_keys(keys);
  return keys;
}

CalibrationRequest read_calibration(const Settings& settings) {
  CalibrationRequest request{.set = read_choice<ParameterSet>(settings, "model.parameter_set", set_names),
                             .refit = settings.boolean("model.refit")};
  Parameters& p = request.parameters;
  p.variant = read_choice<Variant>(settings, "model.variant", variant_names);
  p.common_costs = settings.boolean("model.common_costs");
  if (!p.has_search()) p.gamma = frictionless_gamma;
  for (const auto& key : input_keys()) key.read(settings, p);
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    const FittedKeys& key = fitted_keys[place];
    request.targets[place] = settings.number(key.target);
    if (settings.has(key.name)) request.given[place] = settings.number(key.name);
  }
  if (std::abs(p.gamma - 1) < 1e-4) {
    throw InputError(settings.place("model.gamma") + " is too near 1, where the final good is undefined; try 1.001");
  }
  if (p.common_costs && (!p.has_search() || p.variant == Variant::switched_marketing)) {
    throw InputError(settings.place("model.common_costs") + " needs the variant benchmark or static-friction");
  }
  return request;
}

Run prepare_customer_capital(const Settings& settings) {
  Request request{.calibration = read_calibration(settings),
                  .tariff = settings.number("tariff.rate"),
                  .tariff_quarters = settings.integer("tariff.periods"),
                  .paths = read_paths(settings),
                  .filter = read_filter(settings),
                  .solver = read_solver(settings)};
  const CalibrationRequest& calibration = request.calibration;
  const bool has_search = calibration.parameters.has_search();
  request.title =
      fmt::format("Customer capital (Drozd and Nosal 2011): {}{}{}; {}", settings.text("model.variant"),
                  calibration.parameters.common_costs ? " with common costs" : "",
                  has_search ? fmt::format(", parameter set {}", set_names[static_cast<int>(calibration.set)]) : "",
                  describe_filter(settings));

  std::vector<std::string> warnings;
  if (!has_search) {
    warn_if_given(warnings, settings,
                  {"model.phi", "model.theta", "model.markup", "model.separation_rate", "model.marketing_share",
                   "targets.short_run_elasticity", "targets.export_price_volatility"},
                  "in the frictionless model");
  } else if (calibration.set == ParameterSet::b) {
    warn_if_given(warnings, settings, {"targets.tfp_persistence"}, "in parameter set B");
  }
  return [request, warnings](Detail detail) {
    Request wanted = request;
    if (detail == Detail::statistics) wanted.paths = {};
    Report report = analyse(wanted);
    report.warnings = warnings;
    return report;
  };
}

}  // namespace

CyclesModel business_cycle_model() { return {"customer-capital", declared_keys(), prepare_customer_capital}; }

}  // namespace dyntrade::cycles::customer_capital

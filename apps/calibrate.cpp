#include "base/format.hpp"
#include "base/number_text.hpp"
#include "data/routes/tariff_fit.hpp"
#include "dynamics/solve/solve.hpp"
#include "dynamics/trade_model.hpp"
#include "files/table_file.hpp"
#include "growth/fit/calibration_report.hpp"
#include "growth/fit/fitted_calibration.hpp"
#include "growth/model/calibration.hpp"
#include "growth/model/data_warnings.hpp"
#include "scenario_options.hpp"
#include "sectors/results/benchmark_report.hpp"

namespace dyntrade::cli {
namespace {

std::optional<double> number_within(const Arguments& arguments, const std::string& option, double low, double high) {
  const std::optional<std::string> text = arguments.get(option);
  if (!text) return std::nullopt;
  const std::optional<double> value = read_number(*text).with_point;
  if (value && *value >= low && *value <= high) return value;
  throw InputError(fmt::format("{} is '{}'; give a number from {:g} to {:g}", option, *text, low, high));
}

std::optional<TargetColumn> targets_asked_for(const Arguments& arguments) {
  if (const std::optional<std::string> file = arguments.get("--fit")) {
    TargetColumn column = target_column(*file, arguments.get("--fit-column"), arguments.get("--fit-measure"));
    column.options = {number_within(arguments, "--fit-gdp-weight", 0, 100).value_or(0),
                      number_within(arguments, "--fit-trade", 1, 400)};
    return column;
  }
  for (const char* option : {"--fit-column", "--fit-measure", "--fit-gdp-weight", "--fit-trade"}) {
    if (arguments.has(option))
      throw InputError(fmt::format("options such as {} need --fit, the file of target gains", option));
  }
  return std::nullopt;
}

void show_step(int step, double miss) { fmt::print(stderr, "fit: step {}, largest miss {:.2g} points\n", step, miss); }

void calibrate_to_shares(const Communicator& ranks, const Scenario& scenario, bool fits_tariffs,
                         const std::optional<std::string>& out) {
  WorldData data = *scenario.data;
  std::string fit_table, fit_summary;
  if (fits_tariffs) {
    TariffFit fit = fit_tariffs(*data.sectors);
    fit_table = tariff_fit_csv(fit, data.iso);
    fit_summary = "\n" + tariff_fit_text(fit);
    data.sectors = std::make_shared<const SectorData>(std::move(fit.data));
  }
  const Economy economy = whole_economy(trade_model(data).calibrate(ranks, data, scenario.experiment.parameters));
  for (const std::string& warning : sectors::distance_from_data(data, economy)) warn(ranks, warning);
  const std::string scale_key = "model.theta_scale";
  const double theta_scale = scenario.resolved.has(scale_key) ? scenario.resolved.number(scale_key) : 1;
  ranks.on_root([&] {
    // Rates that an earlier run fitted keep their label.
    const std::filesystem::path earlier_fit = scenario.data_folder / "tariff_fit.csv";
    std::error_code absent;
    if (!fits_tariffs && std::filesystem::exists(earlier_fit, absent)) fit_table = read_table_bytes(earlier_fit);
    if (out) sectors::write_benchmark(*out, data, economy, theta_scale, fit_table);
    fmt::print("{}{}", sectors::benchmark_text(data, economy), fit_summary);
    if (out) fmt::print(stderr, "wrote the starting economy to {}\n", *out);
  });
}

ExitCode run_calibrate(const Arguments& arguments, const Communicator& ranks) {
  const std::optional<TargetColumn> targets = targets_asked_for(arguments);
  const bool fits_tariffs = arguments.has("--fit-tariffs");
  Settings settings = load_settings(arguments, ranks);
  if (targets) apply_preset(*targets, settings);
  if (!targets) {
    // Without a fit, only [economy] and [model] bear on the result.
    for (const char* table : {"shock", "initial", "solver", "output"}) {
      for (const Setting& setting : settings.take(table)) {
        if (setting.origin.kind == Origin::Kind::command_line)
          warn(ranks, fmt::format("--set {}.{} was not used", table, setting.key));
      }
    }
  }
  const Scenario scenario = load_scenario(settings, ranks);
  tell_shocks(scenario, ranks);
  const Parameters& parameters = scenario.experiment.parameters;
  const std::optional<std::string> out = arguments.get("--out");
  if (out) ranks.on_root([&] { check_benchmark_folder(*out, scenario.data_folder); });

  if (scenario.data->sectors) {
    if (targets)
      throw InputError("--fit adjusts the one-sector model, and these data are calibrated to shares; leave it out");
    calibrate_to_shares(ranks, scenario, fits_tariffs, out);
    return ExitCode::done;
  }
  if (fits_tariffs) throw InputError("--fit-tariffs needs data with sectors and tariffs in force; leave it out");

  const FittedCalibration fitted =
      targets ? calibrate_to_gains(ranks, scenario, *targets, show_step) : FittedCalibration{};
  for (const std::string& warning : fitted.warnings) warn(ranks, warning);
  Economy economy = targets ? fitted.economy : calibrate(*scenario.data, parameters);
  const Paths steady_state = solve_steady_state(ranks, economy, parameters);
  if (const auto warning = targets ? std::nullopt : distance_from_data(*scenario.data, steady_state))
    warn(ranks, *warning);
  ranks.on_root([&] {
    CalibrationReport report = report_calibration(*scenario.data, std::move(economy), parameters, steady_state);
    report.adjustment_csv = fitted.adjustment_csv;
    if (out) write_calibration(*out, report);
    fmt::print("{}{}", calibration_text(report), fitted.summary);
    if (out) fmt::print(stderr, "wrote the starting economy, the fit and the parameters to {}\n", *out);
  });
  return ExitCode::done;
}

const Command calibrate_command(
    "calibrate", "Print the parameters and their fit; write the starting economy as a data folder",
    scenario_options(
        {{"--out", "DIR", "Where to write the starting economy, the fit and the parameters"},
         {"--fit", "FILE.csv|table_f1",
          "Adjust the economy as little as gives the gains in this table, which has a column iso"},
         {"--fit-column", "NAME", "Its column of target gains in per cent, such as fixed_rate_steady or dynamic_gain"},
         {"--fit-measure", "NAME",
          "What they measure, if the name does not tell: dynamic, steady, static or period<year>"},
         {"--fit-gdp-weight", "WEIGHT", "Also keep each country's GDP near the data's (default: 0; try 1)"},
         {"--fit-trade", "PERCENT", "Also meet this ratio of world exports plus imports to GDP"},
         {"--fit-tariffs", "", "With sectors: replace the tariffs in force by a fit to them, and report its error",
          Arity::flag}}),
    run_calibrate);

}  // namespace
}  // namespace dyntrade::cli

#include "growth/fit/calibration_report.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "base/text_table.hpp"
#include "data/data_folder.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "growth/model/calibration.hpp"

namespace dyntrade {
namespace {

std::string country_table(const CalibrationReport& report) {
  const Economy& economy = report.economy;
  const Fundamentals& fundamentals = economy.fundamentals;
  TextTable table({"", "", "productivity in\nintermediates", "\nconsumption", "\ninvestment", "home\nshare",
                   "mean cost\nof imports"},
                  2);
  for (int i = 0; i < economy.countries(); ++i) {
    double imports = 0;
    double cost = 0;
    for (int j = 0; j < economy.countries(); ++j) {
      const double flow = i == j ? 0 : report.benchmark.flows(i, j);
      imports += flow;
      cost += flow * economy.iceberg(i, j);
    }
    const double home = report.benchmark.flows(i, i);
    table.add_row({economy.iso[i], short_name(economy.name[i]),
                   fixed(std::pow(fundamentals.technology[i], 1 / report.parameters.theta), 3),
                   fixed(fundamentals.productivity_consumption[i], 3),
                   fixed(fundamentals.productivity_investment[i], 3), fixed(home / (home + imports), 3),
                   fixed(cost / imports, 2)});
  }
  return table.text();
}

std::string parameters_csv(const Economy& economy) {
  const Fundamentals& fundamentals = economy.fundamentals;
  CsvWriter csv({"iso", "name", "population", "technology", "productivity_consumption", "productivity_investment"});
  for (int i = 0; i < economy.countries(); ++i) {
    csv.add(economy.iso[i]).add(economy.name[i]).add(fundamentals.population[i]).add(fundamentals.technology[i]);
    csv.add(fundamentals.productivity_consumption[i]).add(fundamentals.productivity_investment[i]).end_row();
  }
  return csv.text();
}

}  // namespace

CalibrationReport report_calibration(const WorldData& observed, Economy economy, const Parameters& parameters,
                                     const Paths& steady_state) {
  CalibrationReport report{.parameters = parameters,
                           .benchmark = benchmark_data(observed, economy, parameters, steady_state),
                           .fit = measure_fit(observed, economy, parameters, steady_state)};
  report.economy = std::move(economy);
  return report;
}

std::string calibration_text(const CalibrationReport& report) {
  const Parameters& used = report.parameters;
  std::string text = fmt::format(
      "Calibrated with theta = {}, alpha = {}, nu_c = {}, nu_x = {}, nu_m = {}; productivities are 1 in {}.\n"
      "Productivity in intermediates is T^(1/theta), and the mean iceberg cost is weighted by imports.\n\n{}\n",
      used.theta, used.alpha, used.nu_c, used.nu_x, used.nu_m, report.economy.iso[reference_country(report.benchmark)],
      country_table(report));
  TextTable correlations({"Steady state against the data", "", "correlation"}, 2);
  TextTable estimates({"The paper's estimators", "estimate", "in use"});
  bool estimated = false;
  for (const auto& [name, kind, value] : report.fit) {
    if (kind != "estimate") {
      correlations.add_row({name, kind, fixed(value, 3)});
      continue;
    }
    const double in_use = name == "delta" ? used.delta : name == "nu_c" ? used.nu_c : used.investment_share();
    estimates.add_row({name, fixed(value, 3), fixed(in_use, 3)});
    estimated = true;
  }
  return text + correlations.text() + "\n" +
         (estimated ? estimates.text() +
                          "The estimate of delta assumes no adjustment cost. None of them replaces a parameter.\n"
                    : "The estimates of delta and nu_c need the columns gdp_nominal and investment_share.\n");
}

void check_benchmark_folder(const std::filesystem::path& folder, const std::filesystem::path& data_folder) {
  std::error_code absent;
  bool holds_data = false;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    const std::string name = lower_case(entry.path().filename().string());
    for (const char* start : {"countries.", "trade.", "use.", "sectors.", "gross_output."})
      holds_data = holds_data || name.starts_with(start);
  }
  const bool is_benchmark = std::filesystem::exists(folder / "fit.csv", absent);
  if (std::filesystem::equivalent(folder, data_folder, absent) || (holds_data && !is_benchmark)) {
    throw InputError(fmt::format("--out {}: the computed files would replace the data in this folder; choose another",
                                 folder.string()));
  }
  check_output_folder(folder);
}

void write_calibration(const std::filesystem::path& folder, const CalibrationReport& report) {
  StagedFiles files;
  files.add(folder / "fit.csv", fit_csv(report.fit));
  files.add(folder / "countries.csv", countries_csv(report.benchmark));
  files.add(folder / "trade.csv", trade_csv(report.benchmark));
  files.add(folder / "parameters.csv", parameters_csv(report.economy));
  files.add(folder / "trade_costs.csv", routes_csv(report.economy.iso, report.economy.iceberg, "iceberg_cost"));
  if (report.adjustment_csv.empty()) {
    files.remove(folder / "adjustment.csv");
  } else {
    files.add(folder / "adjustment.csv", report.adjustment_csv);
  }
  files.commit();
}

}  // namespace dyntrade

#include "cycles/comovement/paper.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/paper_verdicts.hpp"
#include "cycles/comovement/regression.hpp"
#include "cycles/comovement/route_tables.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/report/comparison.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade::cycles::comovement {
namespace {

namespace fs = std::filesystem;
using Changes = std::vector<std::string>;

/// Assumed: the paper does not say how it obtained its moments.
constexpr int simulated_quarters = 2000;

Changes with(Changes changes, std::string change) {
  changes.push_back(std::move(change));
  return changes;
}

Changes with_noise(const Changes& changes) {
  return with(changes, fmt::format("regression.quarters={}", simulated_quarters));
}

/// One of the paper's tables, as printed.
class Published {
 public:
  explicit Published(const std::string& name)
      : table_(CsvTable::read(builtin_folder() / "published" / ("ishise2009_" + name + ".csv"), {},
                              {.decimal_mark = '.'})) {}

  /// In the row that starts with `labels`. NaN where the paper has no figure.
  double at(const std::vector<std::string>& labels, const std::string& column) const {
    for (int row = 0; row < table_.rows(); ++row) {
      bool matches = !table_.text(row, table_.column(column)).empty();
      for (int k = 0; k < std::ssize(labels); ++k) matches = matches && table_.text(row, k) == labels[k];
      if (matches) return table_.number(row, table_.column(column));
    }
    return NAN;
  }
  const std::vector<std::string>& header() const { return table_.header(); }

 private:
  CsvTable table_;
};

/// Runs the example scenarios with changes, as a user would with --set.
class Experiments {
 public:
  explicit Experiments(std::optional<fs::path> gravity_file) : gravity_file_(std::move(gravity_file)) {}

  const Report& run(const std::string& example, const Changes& changes, const std::optional<fs::path>& data = {}) {
    const auto [entry, is_new] = done_.try_emplace({example, changes});
    if (!is_new) return entry->second;
    Settings settings = Settings::read(Communicator::self(), file_of(example));
    for (const std::string& change : changes) settings.assign(change);
    if (data) settings.set("economy.data", data->string(), Origin::flag("--data"));
    if (gravity_file_ && example.empty())
      settings.set("regression.instruments", gravity_file_->string(), Origin::flag("--data"));
    const bool is_gravity = settings.text("model.name") == gravity_model().name;
    Report& report = entry->second =
        prepare(is_gravity ? gravity_model() : business_cycle_model(), settings).run(Detail::everything);
    if (!report.failure.empty()) throw NoSolution(report.failure);
    residual_ = std::max(residual_, report.residual);
    return report;
  }
  const Report& baseline(const Changes& changes = {}) { return run("", changes); }

  static fs::path file_of(const std::string& example) {
    return builtin_folder() / "cycles" / ("comovement" + example + ".toml");
  }
  const std::optional<fs::path>& gravity_file() const { return gravity_file_; }
  double residual() const { return residual_; }

 private:
  std::optional<fs::path> gravity_file_;
  std::map<std::pair<std::string, Changes>, Report> done_;
  double residual_ = 0.0;
};

struct MomentRow {
  const char* published;
  const char* ours;
  /// The table that has it country by country.
  const char* table;
  double tolerance;
};

void compare_moments(ReportTable& table, const Published& paper, const std::string& column, const Report& report,
                     std::string_view prefix = "") {
  const std::vector<MomentRow> rows{{"xc_Y", "xc_output", "comovement", 0.025},
                                    {"xc_C", "xc_consumption", "comovement", 0.025},
                                    {"xc_X", "xc_investment", "comovement", 0.025},
                                    {"xc_L", "xc_hours", "comovement", 0.025},
                                    {"xc_NX", "xc_net_exports", "comovement", 0.025},
                                    {"xc_TFP_shock", "xc_tfp_shock", "comovement", 0.025},
                                    {"corr_EX_Y", "corr_exports", "volatility", 0.025},
                                    {"corr_IM_Y", "corr_imports", "volatility", 0.025},
                                    {"corr_NX_Y", "corr_net_exports", "volatility", 0.025},
                                    {"bilateral_intensity_pct", "intensity_pct", "comovement", 0.02},
                                    {"trade_gdp", "trade_gdp", "steady_state", 0.01},
                                    {"trade_cost", "trade_cost", "comovement", 0.025}};
  for (const MomentRow& row : rows) {
    if (!std::string_view(row.published).starts_with(prefix)) continue;
    const double published = paper.at({row.published}, column);
    const double ours =
        column == "baseline_us" ? report.table(row.table).number("USA", row.ours) : report.statistic(row.ours);
    const bool printed_whole = std::string(row.ours) == "intensity_pct" && published >= 10.0;
    add_comparison(table, column, row.published, published, ours, printed_whole ? 0.5 : row.tolerance);
  }
}

std::vector<std::pair<std::string, Changes>> small_models() {
  const auto one_sector = [](double cost, const char* countries) {
    return Changes{"economy.sectors=1",
                   "model.rho=0.3333333333333333",
                   "model.eta=0.0001",
                   "model.closure=complete",
                   fmt::format("economy.sector_costs={}", cost),
                   fmt::format("economy.countries={}", countries)};
  };
  return {{"low_tc", one_sector(1.76, "A,B")},           {"mid_tc", one_sector(30, "A,B")},
          {"high_tc", one_sector(9000, "A,B")},          {"three_country", one_sector(20, "A,B,C")},
          {"two_sector_cm", {"model.closure=complete"}}, {"two_sector_im", {}}};
}

ReportTable table3(Experiments& experiments) {
  const Published paper("table3_moments");
  ReportTable table = comparison_table("table3", "Table 3: moments (xc is a cross-country correlation)");
  for (const auto& [name, changes] : small_models())
    compare_moments(table, paper, name, experiments.run("-two-country", changes));
  for (const char* name : {"baseline_us", "baseline_g7"}) compare_moments(table, paper, name, experiments.baseline());
  return table;
}

std::vector<std::pair<std::string, Changes>> variants() {
  return {{"complete_markets", {"model.closure=complete"}},
          {"financial_autarky", {"model.closure=autarky"}},
          {"same_tc", {"economy.same_costs=true"}},
          {"same_pop", {"economy.same_population=true"}},
          {"symmetric", {"economy.same_costs=true", "economy.same_population=true"}}};
}

ReportTable table_a2(Experiments& experiments) {
  const Published paper("tableA2_moments");
  ReportTable table = comparison_table("table_a2", "Table A.2: variants of the baseline, G7 means");
  for (const auto& [name, changes] : variants()) compare_moments(table, paper, name, experiments.baseline(changes));
  return table;
}

ReportTable unfiltered(Experiments& experiments) {
  const Published paper("table3_moments"), appendix("tableA2_moments");
  ReportTable table =
      comparison_table("unfiltered", "Tables 3 and A.2: correlations of trade with output, ours unfiltered");
  const std::string no_filter = "moments.filter=none";
  for (const auto& [name, changes] : small_models()) {
    compare_moments(table, paper, name, experiments.run("-two-country", with(changes, no_filter)), "corr_");
  }
  for (const char* name : {"baseline_us", "baseline_g7"}) {
    compare_moments(table, paper, name, experiments.baseline({no_filter}), "corr_");
  }
  for (const auto& [name, changes] : variants()) {
    compare_moments(table, appendix, name, experiments.baseline(with(changes, no_filter)), "corr_");
  }
  return table;
}

ReportTable table11(Experiments& experiments) {
  const Published paper("table11_cumulative_irf");
  ReportTable table =
      comparison_table("table11", "Table 11: flows by exporter after 1% more productivity in French wine");
  for (const auto& flow : experiments.run("-wine-cloth", {}).table("flow_responses").rows) {
    const auto& exporter = std::get<std::string>(flow[0]);
    const std::string column = (std::get<double>(flow[2]) == 1.0 ? "wine_" : "cloth_") + std::get<std::string>(flow[1]);
    add_comparison(table, exporter, column, paper.at({exporter}, column), std::get<double>(flow[3]), 0.01);
  }
  return table;
}

ReportTable table12(Experiments& experiments) {
  const std::vector<std::pair<const char*, const char*>> rows{{"ss_Y", "output"},    {"ss_C", "consumption"},
                                                              {"sd_Y", "sd_output"}, {"sd_C", "sd_consumption"},
                                                              {"xc_Y", "xc_output"}, {"xc_C", "xc_consumption"}};
  const Published paper("table12_cost_changes");
  ReportTable table = comparison_table("table12", "Table 12, headings swapped: per cent changes for the USA");
  for (const bool lower : {true, false}) {
    for (const bool everywhere : {true, false}) {
      Changes changes{lower ? "cost_change.factor=0.95" : "cost_change.factor=1.05"};
      if (!everywhere) changes.emplace_back("cost_change.importers=USA");
      const ReportTable& ours = experiments.baseline(changes).table("cost_change");
      const auto name = [&](bool all) {
        return fmt::format("{}_{}", lower ? "low" : "high", all ? "all_world" : "us_imports");
      };
      for (const auto& [row, column] : rows) {
        const double published = paper.at({row}, name(!everywhere));
        add_comparison(table, name(everywhere), row, published, ours.number("USA", column),
                       0.1 * std::abs(published) + 0.01);
      }
    }
  }
  return table;
}

std::vector<double> logs(std::vector<double> values, double unit = 1.0) {
  for (double& value : values) value = std::log(value / unit);
  return values;
}

/// Times 100. The noise is that of the least-squares slope.
struct Slopes {
  double ols = NAN, instrumented = NAN, noise = NAN;
};

Slopes slopes_of(Experiments& experiments, const Changes& changes) {
  const Report& report = experiments.baseline(with_noise(changes));
  return {report.statistic("slope_x100"), experiments.gravity_file() ? report.statistic("iv_slope_x100") : NAN,
          report.statistic("slope_noise_x100")};
}

/// Each G7 pair alone with one rest of the world gives one point, from a simulation of its own.
Slopes three_country_slopes(Experiments& experiments) {
  const Settings baseline = Settings::read(Communicator::self(), Experiments::file_of(""));
  const std::vector<std::string> codes = baseline.texts("economy.countries");
  const std::vector<double> population = baseline.numbers("economy.population");
  std::vector<double> intensity, correlation, noise;
  for (std::size_t a = 0; a < codes.size(); ++a) {
    for (std::size_t b = a + 1; b < codes.size(); ++b) {
      const Report& report = experiments.baseline(
          with_noise({"economy.rest_of_world=1", fmt::format("economy.countries={},{}", codes[a], codes[b]),
                      fmt::format("economy.population=[{},{}]", population[a], population[b])}));
      intensity.push_back(report.statistic("intensity_pct"));
      correlation.push_back(report.statistic("xc_output"));
      noise.push_back(report.statistic("xc_output_noise"));
    }
  }
  const std::vector<double> x = logs(intensity, 100.0);
  Slopes slopes{.ols = 100.0 * fit_line(x, correlation).slope, .noise = 0.0};
  const std::vector<double> weights = slope_weights(x);
  for (std::size_t k = 0; k < x.size(); ++k) slopes.noise = std::hypot(slopes.noise, 100.0 * weights[k] * noise[k]);
  if (!experiments.gravity_file()) return slopes;
  std::vector<std::string> warnings;
  const Matrix instruments = pair_instruments(read_geography(*experiments.gravity_file(), codes, warnings));
  slopes.instrumented = 100.0 * fit_line(x, correlation, instruments).slope;
  return slopes;
}

void add_slopes(Report& report, Experiments& experiments) {
  const Published paper("table1_slopes"), appendix("tableA2_moments");
  ReportTable table = comparison_table(
      "table1", "Tables 1 and A.2: 100 x the trade-comovement slope; the tolerance is the published standard error", 2);
  ReportTable noise{
      "slope_noise",
      fmt::format("The same slopes against the standard deviation of ours in one simulation of {} quarters",
                  simulated_quarters),
      {"case", "statistic", "published", "ours", "noise", "gap_over_noise"},
      2};
  const auto add_row = [&](const std::string& name, const char* statistic, double published, double error, double ours,
                           double sd) {
    add_comparison(table, name, statistic, published, ours, error);
    noise.add_row({name, statistic, published, ours, sd, (ours - published) / sd});
  };
  const auto add = [&](const std::string& name, double published, double error, const Slopes& ours) {
    add_row(name, "our OLS, their IV", published, error, ours.ols, ours.noise);
    if (experiments.gravity_file()) add_row(name, "IV", published, error, ours.instrumented, ours.noise);
  };
  const std::string first = "baseline_7+6row", recursion = "three_country_recursion";
  const Slopes baseline = slopes_of(experiments, {});
  add_row(first, "OLS", paper.at({first, "OLS"}, "slope_x100"), paper.at({first, "OLS"}, "se_x100"), baseline.ols,
          baseline.noise);
  const std::vector<std::pair<std::string, Changes>> worlds{
      {first, {}},
      {"7+1row", {"economy.rest_of_world=1"}},
      {"7+4+3row",
       {"economy.rest_of_world=3", "economy.countries=USA,CAN,GBR,FRA,DEU,ITA,JPN,AUS,BEL,NLD,ESP",
        "economy.population=[238,26,57,55,78,57,121,16,10,14,38]", "economy.reported=USA,CAN,GBR,FRA,DEU,ITA,JPN"}}};
  for (const auto& [name, changes] : worlds) {
    add(name, paper.at({name, "IV"}, "slope_x100"), paper.at({name, "IV"}, "se_x100"), slopes_of(experiments, changes));
  }
  add(recursion, paper.at({recursion}, "slope_x100"), paper.at({recursion}, "se_x100"),
      three_country_slopes(experiments));
  for (const auto& [name, changes] : variants()) {
    const double published = appendix.at({"iv_slope_x100"}, name);
    if (!std::isnan(published))
      add(name, published, appendix.at({"iv_se_x100"}, name), slopes_of(experiments, changes));
  }
  report.tables.insert(report.tables.end(), {table, noise});
}

ReportTable figure5(Experiments& experiments) {
  const Published paper("figure5_regressions");
  const ReportTable& pairs = experiments.baseline().table("pairs");
  const std::map<std::string, std::vector<double>> series{{"ln_intensity", logs(pairs.numbers("intensity_pct"), 100.0)},
                                                          {"ln_cost", logs(pairs.numbers("trade_cost"))},
                                                          {"xc_Y", pairs.numbers("xc_output")},
                                                          {"xc_TFP", pairs.numbers("xc_tfp")}};
  const std::vector<std::pair<std::string, std::string>> regressions{
      {"ln_intensity", "ln_cost"}, {"xc_Y", "ln_cost"}, {"xc_TFP", "ln_cost"}, {"xc_Y", "xc_TFP"}};
  ReportTable table = comparison_table(
      "figure5", "Figure 5: slopes over the G7 pairs; the tolerance is the published standard error", 2);
  for (const auto& [y, x] : regressions) {
    add_comparison(table, y, "on " + x, paper.at({y, x}, "slope"), fit_line(series.at(x), series.at(y)).slope,
                   paper.at({y, x}, "slope_se"));
  }
  return table;
}

/// The paper draws these and prints no numbers, so ours stand alone.
ReportTable sensitivity(Experiments& experiments) {
  const std::vector<std::pair<std::string, std::vector<double>>> sweeps{{"shocks.sigma_a", {0.005, 0.015, 0.03}},
                                                                        {"shocks.corr_a_same_sector", {0, 0.2, 0.5}},
                                                                        {"cost_change.factor", {0.9, 1, 1.1}},
                                                                        {"shocks.sigma_tau", {0, 0.0485, 0.1, 0.2}},
                                                                        {"shocks.corr_tau", {0, 0.5, 0.9}},
                                                                        {"model.eta_b", {0.0001, 0.01, 100}},
                                                                        {"shocks.rho_a", {0.9, 0.95, 0.995}},
                                                                        {"shocks.rho_tau", {0.5, 0.9, 0.99}},
                                                                        {"model.theta", {-1, 0.2, 0.7}},
                                                                        {"model.rho", {0.5, 0.8, 0.95}},
                                                                        {"model.eta", {0.05, 0.3, 1}},
                                                                        {"economy.rest_of_world", {1, 3, 6, 12}}};
  ReportTable table{"sensitivity",
                    "Figures 7-11 and A.3-A.8, which have no published numbers: one key at a time, G7 means",
                    {"key", "value", "slope_x100", "sd_output", "sd_consumption", "xc_output", "xc_consumption"},
                    4};
  for (const auto& [key, values] : sweeps) {
    for (const double value : values) {
      const Report& report = experiments.baseline({fmt::format("{}={}", key, value)});
      std::vector<Cell> row{key, value};
      while (row.size() < table.columns.size()) row.emplace_back(report.statistic(table.columns[row.size()]));
      table.add_row(std::move(row));
    }
  }
  return table;
}

void add_gravity(Report& report, Experiments& experiments, const fs::path& folder) {
  const Published coefficients("table7_gravity"), costs("table9_trade_costs");
  std::vector<std::string> sample = read_data_folder(folder).world.iso;
  std::erase_if(sample, [&](const std::string& code) { return std::ranges::count(costs.header(), code) == 0; });
  const Changes changes{"gravity.countries=" + listed(sample, sample.size()), "gravity.level=home-sales"};
  const Report& ours = experiments.run("-gravity", changes, folder);

  ReportTable table = comparison_table(
      "table7", "Table 7: gravity coefficients; the tolerance is their published spread over sectors and years");
  for (const auto& row : ours.table("coefficients").rows) {
    const auto& name = std::get<std::string>(row[0]);
    const std::string theirs = name == "agreement" ? "fta" : name;
    add_comparison(table, "gravity", name, coefficients.at({theirs}, "mean"), std::get<double>(row[1]),
                   coefficients.at({theirs}, "sd"));
  }
  report.tables.push_back(std::move(table));

  std::vector<double> published, estimated;
  double total = 0.0;
  for (const std::string& exporter : sample) {
    for (const std::string& importer : sample) {
      if (exporter == importer) continue;
      total += published.emplace_back(costs.at({exporter}, importer));
      estimated.push_back(ours.table("costs").number(exporter, importer));
    }
  }
  table = comparison_table(
      "table9",
      fmt::format("Table 9: the mean cost among {} of its 21 countries; the tolerance is our own", sample.size()));
  const double mean = total / static_cast<double>(published.size());
  add_comparison(table, "level by prices", "mean cost", mean, ours.statistic("mean_cost_by_prices"), 0.1);
  add_comparison(table, "level by home sales", "mean cost", mean, ours.statistic("mean_cost_by_home_sales"), 0.1);
  report.tables.push_back(std::move(table));
  const Line fit = fit_line(logs(published), logs(estimated));
  report.statistics.push_back({"table9_correlation", std::copysign(std::sqrt(fit.r2), fit.slope),
                               "Between Table 9's log costs and ours, route by route"});
  report.notes.emplace_back(
      "Tables 7 and 9 average ten sectors over 1962-2000. Ours come from the one sector and year "
      "of --data, so they compare two samples and replicate nothing.");
  report.notes.emplace_back("The level by home sales is our addition; the paper's own is the level by prices.");
}

}  // namespace

Report reproduce_paper(const std::optional<fs::path>& observations) {
  Experiments experiments(observations ? std::optional(data_file(*observations, "gravity.csv")) : std::nullopt);
  Report report{"Ishise (2009), Trade Costs and Business Cycle Transmission in a Multi-country, Multi-sector Model"};
  report.notes = {
      "Nothing is fitted. The 13-country cases use stand-ins for the unpublished populations and G7 costs by sector.",
      "Table 12 is compared after swapping its headings \"all world\" and \"US imports\", which fits every cell."};
  report.notes.push_back(
      fmt::format("The paper says that the s.d. of output stays under 2% at sigma_tau = 0.2; ours is {:.2f}%.",
                  experiments.baseline({"shocks.sigma_tau=0.2"}).statistic("sd_output")));
  if (!observations) report.notes.emplace_back("--data DIR, with a gravity.csv, adds IV slopes and Tables 7 and 9.");
  for (const auto& make : {table3, table_a2, table11, table12}) report.tables.push_back(make(experiments));
  add_slopes(report, experiments);
  for (const auto& make : {figure5, sensitivity}) report.tables.push_back(make(experiments));
  if (observations) add_gravity(report, experiments, *observations);
  const auto count = [&](const char* verdict) {
    long cells = 0;
    for (const ReportTable& table : report.tables) {
      cells += std::ranges::count_if(table.rows, [&](const auto& row) { return row.back() == Cell(verdict); });
    }
    return static_cast<double>(cells);
  };
  report.statistics.push_back(
      {"matches", count("match"), "Rows above within the tolerance: inputs included, the unfiltered ones not"});
  report.statistics.push_back({"misses", count("MISS"), "Those outside it, explained or not"});
  // After those two counts, since it compares the same published figures a second time.
  report.tables.insert(report.tables.begin() + 2, unfiltered(experiments));
  add_scorecard(report, score_paper(report));
  report.residual = experiments.residual();
  return report;
}

}  // namespace dyntrade::cycles::comovement

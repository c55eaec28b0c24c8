#include "cycles/comovement/panel.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "cycles/comovement/cost_process.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// With more of its sectors and years failing than this share, what is left of a panel is no fair sample of it.
constexpr double most_failures = 0.1;

/// Of the values that are not NaN.
class Average {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    ++count_;
    total_ += value;
    squares_ += value * value;
  }
  double mean() const { return count_ > 0 ? total_ / count_ : NAN; }
  double sd() const { return std::sqrt(std::max(0.0, squares_ / count_ - mean() * mean())); }

 private:
  double count_ = 0.0, total_ = 0.0, squares_ = 0.0;
};

class PanelEstimate {
 public:
  PanelEstimate(const Panel& panel, const PanelOptions& options)
      : panel_(panel),
        options_(options),
        countries_(static_cast<int>(panel.codes.size())),
        costs_(static_cast<int>(panel.sectors.size()) * countries_ * countries_, static_cast<int>(panel.years.size()),
               NAN),
        log_prices_(panel.sectors.size() * countries_) {}

  Report run(const Parameters& parameters) {
    report_.title =
        fmt::format("Trade costs from a panel (Ishise 2009): {} countries, {} sector{}, {} to {}", countries_,
                    sectors(), sectors() == 1 ? "" : "s", panel_.first_year, panel_.first_year + years() - 1);
    for (int t = 0; t < years(); ++t) {
      for (int m = 0; m < sectors(); ++m) estimate(parameters, t, m);
    }
    report_failures();
    find_trend();
    add_coefficients();
    add_years();
    add_steady_state();
    add_shocks();
    return report_;
  }

 private:
  int sectors() const { return static_cast<int>(panel_.sectors.size()); }
  int years() const { return costs_.columns(); }
  int series(int sector, int exporter, int importer) const {
    return (sector * countries_ + exporter) * countries_ + importer;
  }
  double trend(int t) const { return std::pow(annual_trend_, panel_.first_year + t - options_.base_year); }

  void estimate(const Parameters& parameters, int t, int m) {
    const Panel::Year& year = panel_.years[t];
    Report one;
    try {
      one = estimate_trade_costs({panel_.codes, year.flows[m], year.price_level, year.absorption, panel_.geography},
                                 parameters, options_.level);
    } catch (const NoSolution& fault) {
      one.failure = fault.what();
    }
    if (!one.failure.empty()) {
      if (failed_.empty()) first_failure_ = one.failure;
      failed_.push_back(fmt::format("{} in {}", panel_.sectors[m], panel_.first_year + t));
      return;
    }
    for (const std::string& warning : one.warnings) {
      // The estimator's warnings differ only in the figures after the colon.
      if (warned_.insert(warning.substr(0, warning.find(':'))).second) {
        report_.warnings.push_back(
            fmt::format("{} (first for {} in {})", warning, panel_.sectors[m], panel_.first_year + t));
      }
    }
    for (const auto& row : one.table("coefficients").rows)
      coefficients_[std::get<std::string>(row[0])].add(std::get<double>(row[1]));
    raised_.add(one.statistic("raised_to_one") / one.statistic("routes"));
    Average unit_of_account;
    for (const double level : year.price_level) unit_of_account.add(std::log(level));
    const std::vector<double> prices = one.table("countries").numbers("producer_price");
    const ReportTable& costs = one.table("costs");
    for (int j = 0; j < countries_; ++j) {
      log_prices_[m * countries_ + j].add(std::log(prices[j]) - unit_of_account.mean());
      for (int i = 0; i < countries_; ++i) {
        if (i != j) costs_(series(m, j, i), t) = std::get<double>(costs.rows[j][1 + i]);
      }
    }
  }

  void report_failures() {
    if (failed_.empty()) return;
    const std::string text = fmt::format("the estimator fails for {} of {} sectors and years ({}); for the first, {}",
                                         failed_.size(), sectors() * years(), listed(failed_, 4), first_failure_);
    if (static_cast<double>(failed_.size()) > most_failures * sectors() * years()) throw NoSolution(text);
    report_.warnings.push_back(text + ". They are left out");
  }

  /// The paper's equation 37. Each ratio is over the routes that trade in both years, so entry and exit do not move it.
  void find_trend() {
    Average ratio;
    for (int t = 1; t < years(); ++t) {
      Average before, after;
      for (int k = 0; k < costs_.rows(); ++k) {
        if (std::isnan(costs_(k, t - 1) + costs_(k, t))) continue;
        before.add(costs_(k, t - 1));
        after.add(costs_(k, t));
      }
      ratio.add(after.mean() / before.mean());
    }
    annual_trend_ = ratio.mean();
    report_.statistics.push_back({"g_tau", std::pow(annual_trend_, 0.25), "Gross quarterly trend of the mean cost"});
  }

  void add_coefficients() {
    ReportTable table{
        "coefficients", "The gravity regressions, over sectors and years", {"regressor", "mean", "sd"}, 4};
    for (const auto& [name, values] : coefficients_) table.add_row({name, values.mean(), values.sd()});
    report_.tables.push_back(std::move(table));
  }

  void add_years() {
    ReportTable table{
        "years", "The mean cost over routes and sectors", {"year", "mean_cost", "detrended"}, 4, years() <= 40};
    for (int t = 0; t < years(); ++t) {
      Average cost;
      for (int k = 0; k < costs_.rows(); ++k) cost.add(costs_(k, t));
      table.add_row({1.0 * panel_.first_year + t, cost.mean(), cost.mean() / trend(t)});
    }
    report_.tables.push_back(std::move(table));
  }

  /// The paper's equation 38, and like every estimate at least 1. NaN for a route that never trades.
  double steady_cost(int k) const {
    Average cost;
    for (int t = 0; t < years(); ++t) cost.add(costs_(k, t) / trend(t));
    return cost.mean() < 1.0 ? 1.0 : cost.mean();
  }

  void add_steady_state() {
    ReportTable costs{
        "costs",
        fmt::format("Steady-state costs at the trend of {}, by exporter (row) and importer", options_.base_year),
        {"sector", "exporter"},
        2,
        countries_ <= 14 && sectors() <= 3};
    costs.columns.insert(costs.columns.end(), panel_.codes.begin(), panel_.codes.end());
    ReportTable prices{"producer_prices",
                       "Geometric means over the years, each year's over its mean price level",
                       {"sector", "country", "producer_price"},
                       3,
                       false};
    Average overall;
    for (int m = 0; m < sectors(); ++m) {
      for (int j = 0; j < countries_; ++j) {
        std::vector<Cell> row{panel_.sectors[m], panel_.codes[j]};
        for (int i = 0; i < countries_; ++i) {
          const double cost = steady_cost(series(m, j, i));
          overall.add(cost);
          row.emplace_back(i == j ? 1.0 : cost);
        }
        costs.add_row(std::move(row));
        prices.add_row({panel_.sectors[m], panel_.codes[j], std::exp(log_prices_[m * countries_ + j].mean())});
      }
    }
    report_.tables.insert(report_.tables.end(), {costs, prices});
    report_.statistics.push_back({"mean_cost", overall.mean(), "In the steady state, over routes and sectors"});
    report_.statistics.push_back({"share_raised_to_one", raised_.mean(), "Share of the estimates that were below 1"});
  }

  /// Those with a cost in every year that does more than follow a trend.
  std::vector<CostSeries> moving_series() const {
    std::vector<CostSeries> all;
    for (int k = 0; k < costs_.rows(); ++k) {
      CostSeries one{k % (countries_ * countries_), k / (countries_ * countries_)};
      double bends = 0.0;
      for (int t = 0; t < years(); ++t) {
        one.values.push_back(std::log(costs_(k, t) / trend(t)));
        if (t >= 2) bends += std::abs(one.values[t] - 2 * one.values[t - 1] + one.values[t - 2]);
      }
      if (bends > 1e-7 * years()) all.push_back(std::move(one));
    }
    return all;
  }

  void add_shocks() {
    const std::vector<CostSeries> moving = moving_series();
    const CostProcess process = estimate_cost_process(moving, options_.smoothing);
    const ShockProcess& shocks = process.quarterly;
    report_.statistics.insert(
        report_.statistics.end(),
        {{"series", static_cast<double>(moving.size()),
          "Routes by sector that trade every year and move; behind those below"},
         {"rho_tau", shocks.persistence, "Quarterly persistence, from the unfiltered costs"},
         {"sigma_tau", shocks.sd, "Standard deviation of the quarterly innovations, likewise"},
         {"corr_tau_same_sector", shocks.same_sector, "Their mean correlation: same sector, other route"},
         {"corr_tau_same_route", shocks.same_place, "Same directed route, other sector"},
         {"corr_tau_other", shocks.neither, "Other route and sector"},
         {"filtered_sd", process.filtered_sd, "Mean standard deviation of the filtered annual log costs"},
         {"filtered_autocorrelation", process.filtered_autocorrelation, "Their mean autocorrelation"}});
    if (moving.empty())
      report_.warnings.emplace_back("no route both trades every year and moves, so there is no shock process");
    if (process.at_bound) {
      report_.warnings.emplace_back(
          "no persistence between 0 and 1 fits the changes in costs, so rho_tau is at a bound");
    }
    report_.notes.emplace_back(
        "rho_tau and sigma_tau are our addition: the paper takes them from a shipping index. Errors in the estimated "
        "costs count as shocks.");
    if (options_.level == CostLevel::prices) {
      report_.notes.emplace_back(
          "The level by prices has errors that are common to a sector's routes, which can move the trend and raise "
          "sigma_tau and the correlations. With home sales in the panel, gravity.level = \"home-sales\" avoids that.");
    }
  }

  const Panel& panel_;
  PanelOptions options_;
  int countries_;
  /// [series, year]; NaN where nothing was traded or estimated.
  Table costs_;
  std::vector<Average> log_prices_;
  std::map<std::string, Average> coefficients_;
  Average raised_;
  double annual_trend_ = 1.0;
  std::vector<std::string> failed_;
  std::string first_failure_;
  std::set<std::string> warned_;
  Report report_;
};

}  // namespace

Report estimate_panel(const Panel& panel, const Parameters& parameters, const PanelOptions& options) {
  return PanelEstimate(panel, options).run(parameters);
}

}  // namespace dyntrade::cycles::comovement

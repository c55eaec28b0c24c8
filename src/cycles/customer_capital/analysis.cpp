#include "cycles/customer_capital/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace dyntrade::cycles::customer_capital {
namespace {

/// Long enough to find the half-way quarter of any likely friction.
constexpr int tariff_horizon = 2000;

ReportTable parameter_table(const Calibration& calibration, const SteadyState& steady) {
  const Parameters& p = calibration.parameters;
  const Parameters defaults;
  ReportTable table{"parameters", "Parameters and where they come from", {"parameter", "source", "value"}, 5};
  const auto input = [&](const char* name, double Parameters::*member, const char* source) {
    table.add_row({name, p.*member == defaults.*member ? source : "scenario", p.*member});
  };
  const char* recalled = "unverified: recalled";
  if (p.has_search() || p.gamma != frictionless_gamma) {
    input("gamma", &Parameters::gamma, p.has_search() ? "appendix" : "scenario");
  } else {
    table.add_row({"gamma", "the short-run elasticity (assumed)", p.gamma});
  }
  input("delta", &Parameters::delta, "appendix");
  input("labour_share", &Parameters::labour_share, "appendix");
  input("spillover", &Parameters::spillover, "appendix");
  input("beta", &Parameters::beta, recalled);
  input("sigma", &Parameters::sigma, recalled);
  input("hours", &Parameters::hours, recalled);
  input("import_share", &Parameters::import_share, recalled);
  const char* derived = "from the inputs above";
  if (p.has_search()) {
    input("separation_rate", &Parameters::separation_rate, recalled);
    input("markup", &Parameters::markup, recalled);
    if (p.variant != Variant::static_friction) input("marketing_share", &Parameters::marketing_share, recalled);
  }
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    const std::string& source = calibration.sources[place];
    if (source != unused) table.add_row({fitted[place].name, source, p.*fitted[place].member});
  }
  table.add_row({"alpha", derived, steady.alpha});
  table.add_row({"eta", derived, steady.eta});
  table.add_row({"omega", derived, steady.omega});
  if (p.has_search()) {
    table.add_row({"chi", derived, steady.chi});
    table.add_row({"delta_m", derived, steady.delta_m});
    if (p.variant == Variant::static_friction) table.add_row({"marketing_share", derived, steady.marketing_share});
  }
  return table;
}

ReportTable steady_state_table(const Solved& solved) {
  ReportTable table{"steady_state", "The steady state of either country", {"variable", "value"}, 6, false};
  for (const auto& [name, member] : Country<double>::members()) {
    if (!solved.parameters.has_search() && table.rows.size() == Country<double>::without_search) break;
    table.add_row({name, solved.steady.levels.*member});
  }
  return table;
}

std::vector<Series> reported_series(const Solved& solved) {
  const Accounts& home = solved.home;
  const Country<Number>& s = solved.world.countries[0];
  std::vector<Series> series{{"real_exchange_rate", log(solved.world.x)},
                             {"export_price", log(home.export_price)},
                             {"import_price", log(home.import_price)},
                             {"terms_of_trade", log(home.import_price / home.export_price)},
                             {"home_price", log(home.home_price)},
                             {"retail_gap", log(home.retail_gap)},
                             {"import_ratio", log(s.f / s.d)},
                             {"net_exports", home.net_exports}};
  for (const auto& [suffix, accounts] :
       {std::pair<std::string, const Accounts&>{"", home}, {"_foreign", solved.foreign}}) {
    series.insert(series.end(), {{"gdp" + suffix, log(accounts.gdp)},
                                 {"consumption" + suffix, log(accounts.consumption)},
                                 {"investment" + suffix, log(accounts.investment)},
                                 {"hours" + suffix, log(accounts.hours)},
                                 {"tfp" + suffix, log(accounts.tfp)}});
  }
  return series;
}

/// How much of the retail price gap goes when φ does.
double gap_share_from_phi(const Request& request, Parameters p, double gap) {
  if (!p.has_search() || !(gap > 0)) return std::nan("");
  p.phi = 0;
  try {
    return 1 - value_of(statistics(Solved(p, request.solver), request.filter), "sd_retail_gap_percent") / gap;
  } catch (const NoSolution&) {
    return std::nan("");
  }
}

void add_liberalisation(Report& report, const Request& request, const Solved& solved) {
  const Liberalisation reform(solved, request.tariff, std::max(tariff_horizon, request.tariff_quarters));
  report.statistics.insert(
      report.statistics.end(),
      {{"tariff_long_run_percent", 100 * reform.long_run_change, "rise in ln(f/d) once the tariff is gone"},
       {"tariff_half_way_quarter", reform.half_way_quarter(), "first quarter with half of that rise done"},
       {"tariff_share_after_40", reform.share_done(40), "share done after 40 quarters"},
       {"tariff_share_after_80", reform.share_done(80), "share done after 80 quarters"}});
  ReportTable table{
      "tariff",
      "After both countries remove the tariff in quarter 1: share of the rise in f/d done, then per cent changes",
      {"quarter", "share_done", "import_ratio", "imports", "gdp", "consumption", "investment", "hours"},
      4,
      false};
  for (int quarter = 1; quarter <= request.tariff_quarters; ++quarter) {
    std::vector<Cell> cells{static_cast<double>(quarter), reform.share_done(quarter)};
    for (const double change : reform.paths.row(quarter - 1)) cells.emplace_back(100 * change);
    table.add_row(std::move(cells));
  }
  report.tables.push_back(std::move(table));
}

}  // namespace

Report analyse(const Request& request) {
  const Calibration calibration = calibrate(request.calibration);
  const Parameters& p = calibration.parameters;
  const Solved solved(p, request.solver);
  Report report{request.title, statistics(solved, request.filter)};
  report.statistics.push_back({"gap_share_from_phi",
                               gap_share_from_phi(request, p, report.statistic("sd_retail_gap_percent")),
                               "1 less the gap's sd at phi = 0 over its sd here"});
  report.tables = {parameter_table(calibration, solved.steady), steady_state_table(solved)};
  add_liberalisation(report, request, solved);
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    const std::string& source = calibration.sources[place];
    report.statistics.push_back(
        {fitted[place].name, source == unused ? std::nan("") : p.*fitted[place].member, source});
  }
  add_dynamics(report, solved.solution, reported_series(solved),
               {{"technology", {0.01, 0.0, 0.0}}, {"technology_foreign", {0.0, 0.01, 0.0}}}, request.paths);
  report.notes = {unverified_note};
  return report;
}

}  // namespace dyntrade::cycles::customer_capital

#include "cycles/customer_capital/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "cycles/engine/responses.hpp"

namespace dyntrade::cycles::customer_capital {

Solved::Solved(const Parameters& given, const FirstOrderOptions& options)
    : parameters(given),
      steady(steady_state(given)),
      world(given, steady),
      solution(world.model, options),
      home(world, 0, given.labour_share),
      foreign(world, 1, given.labour_share) {
  solution.require_solution();
}

double long_run_elasticity(const Solved& solved) {
  const StateSpace& space = solved.solution.state_space();
  const int lagged = space.lagged(), tariff = space.size() - 1;
  const auto resting = solve_linear(identity(lagged) - block(space.transition, 0, 0, lagged, lagged),
                                    block(space.transition, 0, tariff, lagged, 1));
  if (!resting) return std::nan("");
  const Country<Number>& s = solved.world.countries[0];
  const Matrix loadings = solved.solution.loadings({log(s.d / s.f)});
  return (block(loadings, 0, 0, 1, lagged) * *resting)(0, 0) + loadings(0, tariff);
}

const Filter& appendix_filter() {
  static const Filter filter = Filter::hodrick_prescott(1600);
  return filter;
}

std::vector<Statistic> statistics(const Solved& solved, const Filter& filter) {
  const Accounts &home = solved.home, &foreign = solved.foreign;
  std::vector<Number> series;
  const auto level = [&](const Number& expression) {
    series.push_back(expression);
    return static_cast<int>(series.size()) - 1;
  };
  const auto logged = [&](const Number& expression) { return level(log(expression)); };
  const int x = logged(solved.world.x), px = logged(home.export_price), pm = logged(home.import_price);
  const int p = logged(home.import_price / home.export_price), pd = logged(home.home_price);
  const int px_pd = logged(home.export_price / home.home_price), gap = logged(home.retail_gap);
  const int imports = logged(home.import_ratio), import_price = logged(home.import_price_ratio);
  const int gdp = logged(home.gdp), c = logged(home.consumption), i = logged(home.investment), l = logged(home.hours);
  const int gdp_star = logged(foreign.gdp), c_star = logged(foreign.consumption), i_star = logged(foreign.investment);
  const int l_star = logged(foreign.hours), tfp = logged(home.tfp), tfp_star = logged(foreign.tfp);
  const int relative_c = logged(home.consumption / foreign.consumption), nx = level(home.net_exports);

  const Moments m(solved.solution, series, filter);
  const auto ratio = [&](int top, int bottom) { return m.sd(bottom) > 0 ? m.sd(top) / m.sd(bottom) : std::nan(""); };
  const auto autocovariance = [&](int lag) {
    return covariance(solved.solution, {series[tfp]}, Filter::none(), lag)(0, 0);
  };
  const bool stationary = solved.solution.verdict() == Verdict::unique;

  return {
      {"corr_px_pm", m.correlation(px, pm), "export price with import price"},
      {"corr_px_x", m.correlation(px, x), "export price with the real exchange rate"},
      {"corr_pm_x", m.correlation(pm, x), "import price with the real exchange rate"},
      {"corr_p_x", m.correlation(p, x), "terms of trade with the real exchange rate"},
      {"sd_px_over_sd_x", ratio(px, x), "export price"},
      {"sd_pm_over_sd_x", ratio(pm, x), "import price"},
      {"sd_p_over_sd_x", ratio(p, x), "terms of trade"},
      {"sd_px_pd_ratio_over_sd_x", ratio(px_pd, x), "pricing to market: export price over home price"},
      {"sd_pd_over_sd_x", ratio(pd, x), "wholesale price at home"},
      {"sd_x_percent", 100 * m.sd(x), "real exchange rate"},
      {"corr_relative_consumption_x", m.correlation(relative_c, x), "C/C* with the real exchange rate"},
      {"long_run_elasticity", long_run_elasticity(solved), "of f/d to a lasting tariff"},
      {"short_run_elasticity", ratio(imports, import_price), "volatility ratio of imports to their price"},
      {"corr_tfp_tfpstar", m.correlation(tfp, tfp_star), "measured TFP across countries"},
      {"corr_gdp_gdpstar", m.correlation(gdp, gdp_star), "GDP across countries"},
      {"corr_c_cstar", m.correlation(c, c_star), "consumption across countries"},
      {"corr_l_lstar", m.correlation(l, l_star), "hours across countries"},
      {"corr_i_istar", m.correlation(i, i_star), "investment across countries"},
      {"corr_gdp_c", m.correlation(gdp, c), "GDP with consumption"},
      {"corr_gdp_l", m.correlation(gdp, l), "GDP with hours"},
      {"corr_gdp_i", m.correlation(gdp, i), "GDP with investment"},
      {"corr_gdp_nx", m.correlation(gdp, nx), "GDP with net exports"},
      {"corr_p_nx", m.correlation(p, nx), "terms of trade with net exports"},
      {"sd_c_over_sd_gdp", ratio(c, gdp), "consumption"},
      {"sd_i_over_sd_gdp", ratio(i, gdp), "investment"},
      {"sd_l_over_sd_gdp", ratio(l, gdp), "hours"},
      {"sd_nx_over_sd_gdp", ratio(nx, gdp), "net exports over GDP"},
      {"sd_gdp_percent", 100 * m.sd(gdp), "GDP"},
      {"sd_tfp_percent", 100 * m.sd(tfp), "measured TFP"},
      {"autocorr_tfp", stationary ? autocovariance(1) / autocovariance(0) : std::nan(""), "measured TFP, unfiltered"},
      {"sd_retail_gap_percent", 100 * m.sd(gap), "retail price of the home good abroad over that at home"},
  };
}

double value_of(const std::vector<Statistic>& statistics, std::string_view name) {
  const auto found = std::ranges::find(statistics, name, &Statistic::name);
  if (found == statistics.end()) throw std::out_of_range("no statistic " + std::string(name));
  return found->value;
}

Liberalisation::Liberalisation(const Solved& solved, double tariff, int quarters)
    : long_run_change(long_run_elasticity(solved) * std::log1p(tariff)) {
  const Country<Number>& s = solved.world.countries[0];
  const Accounts& home = solved.home;
  paths = impulse_response(
      solved.solution,
      {log(s.f / s.d), log(s.f), log(home.gdp), log(home.consumption), log(home.investment), log(home.hours)},
      std::array{0.0, 0.0, -std::log1p(tariff)}, quarters);
}

double Liberalisation::half_way_quarter() const {
  for (int quarter = 1; quarter <= paths.rows(); ++quarter) {
    if (share_done(quarter) >= 0.5) return quarter;
  }
  return std::nan("");
}

}  // namespace dyntrade::cycles::customer_capital

// The equations of docs/gradual.md, restated for Dynare with none of the solver's code. A name that starts with l is
// the log of a ratio to the benchmark, so every variable starts at 0. Stocks are dated at the end of the year.

#include "gradual_dynare.hpp"

#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "dynamics/model/sector_economy.hpp"

namespace dyntrade::benchmark {
namespace {

using fmt::literals::operator""_a;

// In these, {is} stands for the country and the sector. x is ln(X/(δK)), and n is the log of the hiring rate.
constexpr std::string_view sector_variables = " lG{is} lM{is} lc{is} lP{is} lB{is} lK{is} x{is} lH{is} n{is}";
constexpr std::string_view sector_equations = R"(
lc{is} = {nu}*(lG{is} - {alpha}*lK{is}(-1) - (1 - {alpha})*lH{is}) + {input_prices};
lM{is} = log(({uses})/{M});
-{theta}*lB{is} = log({best_offers});
-{epsilon}*lP{is} = log({offers});
lG{is} = -{epsilon}*lc{is} + log(({buyers})/{G});
lK{is} = lK{is}(-1) + log(1 - delta + delta*exp(mu*x{is}));
is_last*x{is} = (1 - is_last)*(llambda_{i} + lPx_{i} + (1 - mu)*x{is} - log(mu*beta) - llambda_{i}(+1)
  - log({rental}*exp(lG{is}(+1) - lK{is})
        + exp(lPx_{i}(+1) + (1 - mu)*x{is}(+1))/mu*(1 - delta + (1 - mu)*delta*exp(mu*x{is}(+1)))));
lH{is} = lH{is}(-1) + log(1 - turnover + turnover*exp(muL*n{is}));
lOmega_{i} + (1 - muL)*n{is} = is_last*lY_{i} + (1 - is_last)*log((1 - beta*(1 - muL*turnover))*exp(lG{is} - lH{is})
  + beta*exp(llambda_{i}(+1) - llambda_{i} + lOmega_{i}(+1) + (1 - muL)*n{is}(+1))
    *(1 - turnover + (1 - muL)*turnover*exp(muL*n{is}(+1))));
)";

// a is assets and r is tariff revenue, both over the benchmark's GDP. The interest rate is pegged, and world GDP
// floats.
constexpr std::string_view country_variables =
    " lY_{i} lEc_{i} lEx_{i} lC_{i} lPx_{i} llambda_{i} lOmega_{i} a_{i} r_{i}\n";
constexpr std::string_view country_equations = R"(
lY_{i} = log({value_added});
lC_{i} = lEc_{i} - ({consumer_prices});
lPx_{i} = {investment_prices};
lEx_{i} = lPx_{i} + log({investment});
llambda_{i} = (1 - 1/sigma)*lC_{i} - lEc_{i};
0 = log({recruits});
r_{i} = ({duties})/{Y};
a_{i} = a_{i}(-1)/beta + is_first*lW + exp(lY_{i}) + r_{i} + (({transfer})*exp(lW) - {Ec}*exp(lEc_{i}) - {Ex}*exp(lEx_{i}))/{Y};
is_last*(a_{i} - a_{i}(-1)) = (1 - is_last)*(llambda_{i}(+1) - llambda_{i});
)";

// These options were the fastest in a trial. Nearly all the time goes into dense linear algebra, so optimising the
// compiled model costs more than it saves. Algorithm 6 applies tolf to its last Newton step, which leaves an error of
// about the square of that.
constexpr std::string_view whole_file = R"(var lW
{variables};
varexo is_first is_last;
parameters beta delta sigma mu turnover muL;
beta = {beta}; delta = {delta}; sigma = {sigma}; mu = {mu}; turnover = {turnover}; muL = {muL};
{zeros}
compilation_setup(substitute_flags = '-O0 --mex');
model(use_dll);
{equations}
lW = log({world_gdp});
end;

shocks;
var is_first; periods 1; values 1;
var is_last; periods {horizon}; values 1;
end;

perfect_foresight_setup(periods = {horizon});
started = cputime;
perfect_foresight_solver(stack_solve_algo = 6, tolf = 1e-5, tolx = 0, maxit = 20, no_homotopy);
report_gains(M_, oo_, options_, cputime - started);
)";

std::string sum_of(int count, const std::function<std::string(int)>& term) {
  std::string sum = term(0);
  for (int k = 1; k < count; ++k) sum += " + " + term(k);
  return sum;
}

class GradualModel {
 public:
  GradualModel(const Economy& economy, const Parameters& parameters, double tariff)
      : economy_(economy), data_(*economy.sectors), parameters_(parameters), added_tariff_(tariff) {
    for (int i = 0; i < countries_; ++i) {
      for (int s = 0; s < sectors_; ++s) {
        add_sector(i, s);
        for (int j = 0; j < countries_; ++j) add_supplier_weight(i, j, s);
      }
      add_country(i);
    }
  }

  std::string text(int horizon) const {
    // The script that reports the gains reads each country's log population and first log consumption.
    std::string zeros;
    for (const std::string& iso : economy_.iso)
      zeros += fmt::format("parameters lL_{0} lc0_{0}; lL_{0} = 0; lc0_{0} = 0;\n", iso);
    const Parameters& p = parameters_;
    return fmt::format(
        whole_file, "variables"_a = variables_, "equations"_a = equations_, "zeros"_a = zeros, "beta"_a = p.beta,
        "delta"_a = p.delta, "sigma"_a = p.sigma, "mu"_a = p.mu, "turnover"_a = p.labour_turnover,
        "muL"_a = p.labour_mu, "horizon"_a = horizon,
        "world_gdp"_a = sum_of(countries_, [&](int i) { return fmt::format("{}*exp(lY_{})", data_.gdp[i], iso(i)); }));
  }

 private:
  const std::string& iso(int i) const { return economy_.iso[i]; }
  std::string at(int i, int s) const { return fmt::format("_{}_{}", iso(i), s); }
  double epsilon(int s) const { return std::min(parameters_.short_run_theta, data_.theta[s]); }
  double tariff(int i, int j, int s) const { return data_.tariffs[s](i, j) + (i == 0 && j != 0 ? added_tariff_ : 0); }
  double wedge(int i, int j, int s) const { return (1 + tariff(i, j, s)) / (1 + data_.tariffs[s](i, j)); }
  double share_of_gdp(int i, int s) const { return data_.value_added_shares(i, s) * data_.output(i, s) / data_.gdp[i]; }

  /// ω_ijs over π_ijs, less 1.
  std::string weight(int i, int j, int s) const { return fmt::format("w{}_{}", at(i, s), j); }
  /// `times` ω (p̂/ĉ)^(−ε)
  std::string route(int i, int j, int s, double times) const {
    return fmt::format("{}*(1 + {})", times * data_.trade_shares[s](i, j) * std::pow(wedge(i, j, s), -epsilon(s)),
                       weight(i, j, s));
  }
  std::string offer(int i, int j, int s, double times = 1) const {
    return fmt::format("{}*exp(-{}*lc{})", route(i, j, s, times), epsilon(s), at(j, s));
  }
  std::string demand(int i, int s) const {
    return fmt::format("({0}*exp(lM{1} + {2}*lP{1}))", data_.spending(i, s), at(i, s), epsilon(s));
  }
  std::string price_of_basket(int i, int user) const {
    return sum_of(sectors_, [&](int k) { return fmt::format("{}*lP{}", data_.use_shares[i](user, k), at(i, k)); });
  }

  void add_supplier_weight(int i, int j, int s) {
    variables_ += " " + weight(i, j, s);
    equations_ += fmt::format("{0} = (1 - {1})*{0}(-1) + {1}*(exp({2}*(lB{3} - lc{4} - ({5}))) - 1);\n",
                              weight(i, j, s), parameters_.switching_in(s), data_.theta[s] - epsilon(s), at(i, s),
                              at(j, s), std::log(wedge(i, j, s)));
  }

  void add_sector(int i, int s) {
    const Table& shares = data_.use_shares[i];
    const double alpha = economy_.capital_shares[i], theta = data_.theta[s];
    const auto use = [&](int k) { return fmt::format("{}*exp(lG{})", shares(k, s) * data_.output(i, k), at(i, k)); };
    const std::string final_uses = fmt::format(" + {1}*exp(lEc_{0}) + {2}*exp(lEx_{0})", iso(i),
                                               shares(data_.consumption_row(), s) * data_.consumption[i],
                                               shares(data_.investment_row(), s) * data_.investment[i]);
    const auto best_offer = [&](int j) {
      return fmt::format("{}*exp(-{}*lc{})", data_.trade_shares[s](i, j) * std::pow(wedge(i, j, s), -theta), theta,
                         at(j, s));
    };
    const auto buyer = [&](int j) { return route(j, i, s, 1 / (1 + tariff(j, i, s))) + "*" + demand(j, s); };
    variables_ += fmt::format(sector_variables, "is"_a = at(i, s));
    equations_ += fmt::format(sector_equations, "i"_a = iso(i), "is"_a = at(i, s),
                              "nu"_a = data_.value_added_shares(i, s), "alpha"_a = alpha, "theta"_a = theta,
                              "epsilon"_a = epsilon(s), "M"_a = data_.spending(i, s), "G"_a = data_.output(i, s),
                              "rental"_a = alpha * data_.gdp[i] * parameters_.delta / data_.investment[i],
                              "input_prices"_a = price_of_basket(i, s), "uses"_a = sum_of(sectors_, use) + final_uses,
                              "best_offers"_a = sum_of(countries_, best_offer), "buyers"_a = sum_of(countries_, buyer),
                              "offers"_a = sum_of(countries_, [&](int j) { return offer(i, j, s); }));
  }

  void add_country(int i) {
    const auto mean_exp = [&](std::string_view log) {
      return sum_of(sectors_, [&](int s) {
        return fmt::format("{}*exp({})", share_of_gdp(i, s), fmt::format(fmt::runtime(log), at(i, s)));
      });
    };
    const auto duties = [&](int s) {
      const auto duty = [&](int j) { return offer(i, j, s, tariff(i, j, s) / (1 + tariff(i, j, s))); };
      return fmt::format("{}*({})", demand(i, s), sum_of(countries_, duty));
    };
    variables_ += fmt::format(country_variables, "i"_a = iso(i));
    equations_ += fmt::format(country_equations, "i"_a = iso(i), "Y"_a = data_.gdp[i], "Ec"_a = data_.consumption[i],
                              "Ex"_a = data_.investment[i], "transfer"_a = data_.transfers[i],
                              "value_added"_a = mean_exp("lG{}"), "investment"_a = mean_exp("lK{0}(-1) + x{0}"),
                              "recruits"_a = mean_exp("lH{0}(-1) + n{0}"), "duties"_a = sum_of(sectors_, duties),
                              "consumer_prices"_a = price_of_basket(i, data_.consumption_row()),
                              "investment_prices"_a = price_of_basket(i, data_.investment_row()));
  }

  const Economy& economy_;
  const SectorEconomy& data_;
  const Parameters& parameters_;
  double added_tariff_;
  int countries_ = data_.countries(), sectors_ = data_.sectors();
  std::string variables_, equations_;
};

}  // namespace

std::string gradual_model_file(const Economy& economy, const Parameters& parameters, double tariff, int horizon) {
  return GradualModel(economy, parameters, tariff).text(horizon);
}

}  // namespace dyntrade::benchmark

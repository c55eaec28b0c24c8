#include "growth/dynare/model_text.hpp"

#include "base/format.hpp"

namespace dyntrade::dynare {
namespace {

constexpr std::string_view preamble =
    R"(// The transition path of Ravikumar, Santacreu and Sposi (2017), exported by dyntrade.
// Run it in this folder with:  dynare transition
//
// A name that starts with l is a log, and every equation is a difference of logs: with the trade sums in levels,
// Dynare's Newton steps diverge. Stocks are dated at the end of the year, so year t produces with lK(-1).
// D_i_j is (d (1 + tau))^(-theta) for importer i and exporter j. What changes over time is an exogenous variable.

@#include "calibration.inc"

)";

constexpr std::string_view definitions = R"(
  # lpv_@{i} = lY_@{i} - alpha*lK_@{i}(-1) - (1 - alpha)*lL_@{i};  // the price of value added
  # lPc_@{i} = nu_c*lpv_@{i} + (1 - nu_c)*lPm_@{i} + lu_c - lAc_@{i};
  # lPx_@{i} = nu_x*lpv_@{i} + (1 - nu_x)*lPm_@{i} + lu_x - lAx_@{i};
  # ls_@{i} = -theta*(lPm_@{i} - lgamma);
  # Ec_@{i} = exp(lPc_@{i} + lC_@{i});
  # Ex_@{i} = exp(lPx_@{i} + lX_@{i});
  # g_@{i} = delta^(1 - mu)*exp(mu*(lX_@{i} - lK_@{i}(-1)));
)";

constexpr std::string_view production = R"(
  [name = 'GDP @{i}']
  lY_@{i} = log(nu_m*exp(lG_@{i}) + nu_c*Ec_@{i} + nu_x*Ex_@{i});

  [name = 'intermediates used @{i}']
  lz_@{i} + ls_@{i} = log((1 - nu_m)*exp(lG_@{i}) + (1 - nu_c)*Ec_@{i} + (1 - nu_x)*Ex_@{i});

  [name = 'competitiveness @{i}']
  lb_@{i} = lT_@{i} - theta*(nu_m*lpv_@{i} + (1 - nu_m)*lPm_@{i} + lu_m);

  [name = 'price of intermediates @{i}']
  ls_@{i} = log(0
  @#for j in countries
    + D_@{i}_@{j}*exp(lb_@{j})
  @#endfor
  );

  [name = 'capital @{i}']
  lK_@{i} = lK_@{i}(-1) + log(1 - delta + g_@{i});
)";

constexpr std::string_view tariff_revenue = R"(
  [name = 'tariff revenue @{i}']
  revenue_@{i} = exp(lz_@{i} - lY_@{i})*(0
  @#for j in countries
    + D_@{i}_@{j}*tau_@{i}_@{j}/(1 + tau_@{i}_@{j})*exp(lb_@{j})
  @#endfor
  );
)";

constexpr std::string_view world_gdp = R"(
[name = 'world GDP']
lW = log(0
@#for i in countries
  + exp(lY_@{i})
@#endfor
);
)";

std::string equation(std::string_view name, const std::string& text, std::string_view comment = {}) {
  return (comment.empty() ? "" : fmt::format("\n  // {}", comment)) +
         fmt::format("\n  [name = '{} @{{i}}']\n  {};\n", name, text);
}

std::string for_every_country(const std::string& body) { return "@#for i in countries" + body + "@#endfor\n"; }

bool looks_ahead(const Parameters& p) { return p.investment == Investment::euler || p.holds_bonds(); }

std::string variables(const Parameters& p, bool tariffs) {
  std::string list = R"(
  lY_@{i}       // GDP
  lC_@{i}       // consumption
  lX_@{i}       // investment
  lK_@{i}       // capital
  lPm_@{i}      // the price of intermediates
  lG_@{i}       // the value of intermediates produced
  lb_@{i}       // b = T u^(-theta): the country's weight in every importer's sum s
  lz_@{i}       // the value of intermediates used, over s
)";
  if (looks_ahead(p)) list += "  llambda_@{i}  // the marginal utility of spending\n";
  if (p.investment == Investment::euler) list += "  lpayoff_@{i}  // a unit of capital's rent and remaining value\n";
  if (p.holds_bonds()) list += "  a_@{i}        // foreign assets, over the country's initial GDP Y0\n";
  if (tariffs) list += "  revenue_@{i}  // tariff revenue over GDP\n";
  return "var\n  lW            // world GDP\n" + for_every_country(list) + ";\n\n";
}

std::string market(const Parameters& p, bool tariffs) {
  const std::string sum = std::string("log(0\n  @#for j in countries\n    + D_@{j}_@{i}") +
                          (tariffs ? "/(1 + tau_@{j}_@{i})" : "") + "*exp(lz_@{j})\n  @#endfor\n  )";
  if (p.holds_bonds()) return equation("market", "lG_@{i} = lb_@{i} + " + sum);
  return equation("market", "lG_@{i} + lW = lb_@{i} + " + sum, "By Walras' law these force lW = 0, the numeraire.");
}

/// ln(β_i/β), as a term to add.
std::string impatience(const Parameters& p) {
  return p.closure == Closure::uzawa ? " - uzawa_elasticity*(lC_@{i} - lL_@{i} - lc0_@{i})" : "";
}

std::string investment(const Parameters& p) {
  if (p.investment == Investment::fixed_share) return equation("investment", "lPx_@{i} + lX_@{i} = log(rho) + lY_@{i}");
  return equation("payoff",
                  "lpayoff_@{i} = log(alpha*exp(lY_@{i} - lK_@{i}(-1)) + exp(lQ_@{i})*(1 - delta + (1 - mu)*g_@{i}))") +
         equation("capital Euler",
                  "(1 - is_last)*(log(beta)" + impatience(p) +
                      " + llambda_@{i}(+1) + lpayoff_@{i}(+1) - llambda_@{i} - lQ_@{i})\n"
                      "    + is_last*(lK_@{i} - lK_@{i}(-1)) = 0",
                  "In the last year, capital stays as it is.");
}

std::string budget(const Parameters& p, bool tariffs) {
  if (!p.holds_bonds()) {
    return equation("budget",
                    std::string("log(Ec_@{i} + Ex_@{i}) = lY_@{i}") + (tariffs ? " + log(1 + revenue_@{i})" : ""));
  }
  const std::string position = "a_@{i}*Y0_@{i}/exp(lY_@{i})";
  std::string wedge = impatience(p);
  if (p.closure == Closure::portfolio_cost) wedge = " - log(1 + portfolio_cost*" + position + ")";
  if (p.closure == Closure::debt_elastic) wedge = " - debt_elasticity*" + position;
  return equation(
             "budget",
             std::string("a_@{i} = a_@{i}(-1)/peg + is_first*lW + (exp(lY_@{i})") +
                 (tariffs ? "*(1 + revenue_@{i})" : "") + " - Ec_@{i} - Ex_@{i})/Y0_@{i}",
             "The gross interest rate is pegged at 1/peg and world GDP floats; Walras' law makes it 1 in year 1.") +
         equation("bond Euler",
                  "(1 - is_last)*(log(beta/peg) + llambda_@{i}(+1) - llambda_@{i}" + wedge +
                      ")\n    + is_last*(a_@{i} - a_@{i}(-1)) = 0",
                  "In the last year, assets stay as they are.");
}

std::string model_block(const Parameters& p, bool tariffs, const DynareOptions& options) {
  std::string how;
  if (options.evaluation == DynareOptions::Evaluation::use_dll) how = "use_dll";
  // Dynare 5's bytecode fails on a model without leads.
  if (options.evaluation == DynareOptions::Evaluation::bytecode && looks_ahead(p)) how = "bytecode";
  std::string body(definitions);
  if (p.investment == Investment::euler) body += "  # lQ_@{i} = lPx_@{i} + lX_@{i} - lK_@{i}(-1) - log(mu*g_@{i});\n";
  body += std::string(production) + market(p, tariffs);
  if (tariffs) body += tariff_revenue;
  if (looks_ahead(p)) body += equation("marginal utility", "llambda_@{i} = -(lC_@{i} - lL_@{i})/sigma - lPc_@{i}");
  body += investment(p) + budget(p, tariffs);
  return (how.empty() ? "model;\n" : "model(" + how + ");\n") + for_every_country(body) + std::string(world_gdp) +
         "end;\n\n";
}

}  // namespace

std::string model_text(const Parameters& parameters, bool tariffs, int horizon, const DynareOptions& options) {
  // Homotopy would start from a steady state, which the model with a bond does not determine.
  return std::string(preamble) + variables(parameters, tariffs) + model_block(parameters, tariffs, options) +
         fmt::format(R"(perfect_foresight_setup(periods = {});
oo_ = load_paths(M_, oo_);
started = tic;
perfect_foresight_solver(stack_solve_algo = {}, tolf = {}, tolx = 0, maxit = {}, no_homotopy);
report_gains(M_, oo_, options_, toc(started));
)",
                     horizon, options.stack_solve_algo, options.tolerance, options.max_iterations);
}

const std::string_view load_paths_script = R"(function oo_ = load_paths(M_, oo_)
% Sets the first guess and the exogenous variables. Each file's rows are years 0 to T + 1.
years = 1:size(oo_.endo_simul, 2);
guess = columns_named('first_guess.csv', M_.endo_names);
oo_.endo_simul = guess(years, :)';
exogenous = columns_named('exogenous.csv', M_.exo_names);
oo_.exo_simul = exogenous(years, :);
end

function values = columns_named(file, names)
stream = fopen(file);
[~, columns] = ismember(names, strsplit(fgetl(stream), ','));
fclose(stream);
values = dlmread(file, ',', 1, 0);
values = values(:, columns);
end
)";

const std::string_view report_gains_script = R"(function report_gains(M_, oo_, options_, seconds)
% Writes dynare_gains.csv and dynare_run.csv, and compares Dynare's dynamic gains with dyntrade's.
if ~oo_.deterministic_simulation.status || ~isreal(oo_.endo_simul) || ~all(isfinite(oo_.endo_simul(:)))
  error('Dynare found no solution; its Newton steps are undamped, so try a smaller shock');
end
stream = fopen('dyntrade_gains.csv');
expected = textscan(stream, '%s %s', 'Delimiter', ',', 'HeaderLines', 1);
fclose(stream);
countries = expected{1};
theirs = str2double(expected{2});

years = 1:options_.periods;
beta = series('beta', M_, oo_, years);
curvature = 1 - 1/series('sigma', M_, oo_, years);
gains = zeros(size(theirs));
for i = 1:numel(countries)
  log_population = series(['lL_' countries{i}], M_, oo_, years);
  change = series(['lC_' countries{i}], M_, oo_, years) - log_population - series(['lc0_' countries{i}], M_, oo_, years);
  weight = beta.^(years - 1).*exp(log_population);
  weight(end) = weight(end)/(1 - beta);  % the last year goes on for ever
  weight = weight/sum(weight);
  if curvature == 0
    gains(i) = 100*expm1(sum(weight.*change));
  else
    gains(i) = 100*expm1(log1p(sum(weight.*expm1(curvature*change)))/curvature);
  end
end

stream = fopen('dynare_gains.csv', 'w');
fprintf(stream, 'iso,dynamic_gain\n');
fprintf('\nDynamic gains, per cent\n%-12s %14s %14s\n', 'Country', 'Dynare', 'dyntrade');
for i = 1:numel(countries)
  fprintf(stream, '%s,%.17g\n', countries{i}, gains(i));
  fprintf('%-12s %14.8f %14.8f\n', countries{i}, gains(i), theirs(i));
end
fclose(stream);
difference = max(abs(gains - theirs));
fprintf('The largest difference is %.1e points. Dynare''s solver took %.2f s.\n', difference, seconds);
stream = fopen('dynare_run.csv', 'w');
fprintf(stream, 'solve_seconds,largest_difference\n%.6g,%.6g\n', seconds, difference);
fclose(stream);
end

function values = series(name, M_, oo_, years)
% A variable's values in these years, or a parameter's one value.
if any(strcmp(name, M_.endo_names))
  values = oo_.endo_simul(strcmp(name, M_.endo_names), 1 + years);
elseif any(strcmp(name, M_.exo_names))
  values = oo_.exo_simul(1 + years, strcmp(name, M_.exo_names))';
else
  values = M_.params(strcmp(name, M_.param_names));
end
end
)";

}  // namespace dyntrade::dynare

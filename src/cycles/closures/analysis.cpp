#include "cycles/closures/analysis.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/closures/equations.hpp"
#include "cycles/engine/responses.hpp"

namespace dyntrade::cycles::closures {
namespace {

/// Quarters of the table that holds every closure's responses.
constexpr int longest_comparison = 10'000;

Stability stability_of(const FirstOrder& solution) {
  // In the order of Verdict.
  constexpr std::array<const char*, 4> verdicts{"saddle", "unit root", "unbounded", "indeterminate"};
  const auto modulus = [&](int index) {
    return index >= 0 && index < std::ssize(solution.roots()) ? std::abs(solution.roots()[index]) : undefined;
  };
  // Without roots the equations were singular, which at a lopsided steady state rounding alone can cause.
  const bool singular = solution.roots().empty() && !solution.has_solution();
  return {singular ? "undecided" : verdicts[static_cast<int>(solution.verdict())], modulus(solution.lagged() - 1),
          modulus(solution.lagged())};
}

/// Households that foresee their own impatience may find that consuming more lowers lifetime utility.
bool wants_to_consume(const Economy& e, const SteadyState& steady) {
  return std::ranges::all_of(steady.countries, [&](const Country<double>& s) {
    const double felicity = utility(e, e.above_habit(s.c), s.l);
    if (e.preferences == Preferences::separable) return felicity < 1;
    return e.beta * felicity * std::pow(consumption_leisure(e, s.c, s.l), e.sigma - 1) < 1;
  });
}

/// The first four are the columns of the table "impact". Assets come last, because complete markets have none.
std::vector<Series> reported_series(const Economy& e, const World& world) {
  const Country<Number>& one = world.countries[0];
  const double gdp = (one.gdp() / one.pC).value();
  std::vector<Series> series{{"q", log(world.q)}, {"real_exchange_rate", log(world.real_exchange_rate)}};
  const auto add = [&](const std::string& name, Number Country<Number>::*member) {
    for (const int i : {0, 1}) series.push_back({fmt::format("{}_{}", name, i + 1), log(world.countries[i].*member)});
  };
  add("consumption", &Country<Number>::c);
  add("traded_output", &Country<Number>::yT);
  if (!e.fixed_hours()) add("hours", &Country<Number>::l);
  if (e.has_capital()) {
    add("investment", &Country<Number>::x);
    add("capital", &Country<Number>::k);
  }
  if (e.rigidities) {
    add("inflation", &Country<Number>::consumer_inflation);
    add("interest_rate", &Country<Number>::interest_rate);
  }
  series.push_back({"net_exports_1", -world.inflow / gdp});
  series.push_back({"assets_1", world.bond / gdp});
  return series;
}

std::vector<Number> expressions_of(const std::vector<Series>& series) {
  std::vector<Number> expressions(series.size());
  std::ranges::transform(series, expressions.begin(), &Series::expression);
  return expressions;
}

ReportTable moments_table(const FirstOrder& solution, const std::vector<Series>& series, const Filter& filter) {
  ReportTable table{"moments",
                    "Moments under the chosen closure and filter",
                    {"series", "sd_percent", "correlation_with_traded_output_1"}};
  const Moments moments(solution, expressions_of(series), filter);
  const auto output = std::ranges::find(series, "traded_output_1", &Series::name) - series.begin();
  for (int j = 0; j < std::ssize(series); ++j) {
    table.add_row({series[j].name, 100 * moments.sd(j), moments.correlation(j, static_cast<int>(output))});
  }
  return table;
}

/// Builds the report closure by closure.
class Survey {
 public:
  explicit Survey(const Request& request)
      : request_(request), e_(request.economy), autarky_(find_steady_states(request.economy)) {}

  Report run() {
    report_.title = request_.title;
    describe_steady_states();
    const auto chosen = chosen_place(autarky_);
    if (!chosen) {
      report_.failure = missing_steady_state(autarky_);
      return report_;
    }
    add_headlines(*chosen);
    for (std::size_t index = 0; index < closure_names.size(); ++index) examine(static_cast<Closure>(index));
    report_.tables.insert(report_.tables.begin() + 1, {stability_, impact_});
    if (!responses_.rows.empty() && report_.failure.empty()) report_.tables.push_back(responses_);
    if (!request_.statistics_only) report_.tables.push_back(excess_demand_curve());
    for (const std::string name : {"q", "consumption_1", "consumption_2"}) {
      const bool solved = request_.closure && report_.failure.empty();
      const double value = solved ? impact_.number(std::string(name_of(*request_.closure)), name) : undefined;
      report_.statistics.push_back({"impact_" + name, value, "per cent, under the chosen closure"});
    }
    report_.notes.emplace_back(
        "The paper gives no values for portfolio_cost, debt_elasticity, population_growth, the shocks, or omega_n in "
        "model III: their defaults are assumed.");
    if (e_.rigidities) {
      report_.notes.emplace_back(
          "Of the rigidities, the paper gives only the interest-rate rule and pricing in the buyer's currency. The "
          "other "
          "defaults are customary values, and assumed.");
    }
    return report_;
  }

 private:
  std::optional<int> chosen_place(const SteadyStates& all) const {
    const int count = static_cast<int>(all.interior.size());
    if (request_.steady_state.value_or(1) > count) return std::nullopt;
    if (request_.steady_state) return *request_.steady_state - 1;
    const auto nearest = std::ranges::min_element(all.interior, {}, [](const auto& s) { return std::abs(s.log_q); });
    return static_cast<int>(nearest - all.interior.begin());
  }

  std::string missing_steady_state(const SteadyStates& all) const {
    if (all.interior.empty()) return fmt::format("no steady state with |ln q| below {:g}", all.reach);
    return fmt::format("no steady state number {}: this economy has {}; lower model.steady_state",
                       *request_.steady_state, all.interior.size());
  }

  void describe_steady_states() {
    ReportTable table{"steady_states",
                      "Steady states with balanced trade; the slope is that of excess demand for good 2",
                      {"steady_state", "log_q", "q_share", "slope", "consumption_1", "consumption_2", "hours_1",
                       "hours_2", "capital_1", "capital_2", "import_share_1"},
                      4};
    ReportTable anchored{"anchored",
                         "How many steady states a closure has, once its constants are set at this one",
                         {"steady_state", "uzawa", "complete_markets"},
                         0};
    for (const SteadyState& s : autarky_.interior) {
      const auto& [one, two] = s.countries;
      const std::string number = std::to_string(table.rows.size() + 1);
      table.add_row({number, s.log_q, 1 / (1 + 1 / s.q()), s.slope, one.c, two.c, one.l, two.l, one.k, two.k,
                     s.q() * one.imports() / one.gdp()});
      if (request_.statistics_only) continue;
      anchored.add_row({number, count_anchored(Closure::uzawa, s), count_anchored(Closure::complete_markets, s)});
    }
    report_.tables = {table};
    if (!anchored.rows.empty()) report_.tables.push_back(anchored);
    for (const int side : {0, 1}) {
      if (!autarky_.corner[side]) continue;
      report_.notes.push_back(
          fmt::format("Good {} is still in excess supply at ln q = {:g}: a further steady state lies beyond, or is the "
                      "corner at which that good is free.",
                      2 - side, side == 0 ? -autarky_.reach : autarky_.reach));
    }
  }

  void add_headlines(int chosen) {
    const Thresholds thresholds = find_thresholds(e_);
    const SteadyState& steady = autarky_.interior[chosen];
    report_.statistics = {
        {"steady_states", static_cast<double>(autarky_.interior.size()), "with balanced trade, corners aside"},
        {"corners", static_cast<double>(std::ranges::count(autarky_.corner, true)), "at which one good is free"},
        {"threshold", thresholds.multiplicity.value_or(undefined), "largest elasticity with several steady states"},
        {"pitchfork", thresholds.pitchfork.value_or(undefined), "below it, excess demand slopes upward at q = 1"},
        {"steady_state", chosen + 1.0, "the chosen one, which the figures below describe"},
        {"log_q", steady.log_q, "ln of the price of good 2 over that of good 1"},
        {"slope", steady.slope, "of excess demand for good 2 in ln q, over the volume of trade"}};
    if (!e_.symmetric()) report_.notes.emplace_back("The thresholds are defined only for two equal countries.");
  }

  /// A search that misses the anchor, which is a steady state by construction, has lost its digits and proves nothing.
  double count_anchored(Closure closure, const SteadyState& anchor) const {
    const std::vector<double> found = anchored_steady_states(e_, closure, anchor);
    const bool sound = std::ranges::any_of(found, [&](double u) { return std::abs(u - anchor.log_q) < 1e-4; });
    return sound ? static_cast<double>(found.size()) : undefined;
  }

  SteadyStates overlapping_generations() {
    if (!e_.admits(Closure::overlapping_generations)) {
      report_.notes.emplace_back(
          "Overlapping generations are left out: they need Cobb-Douglas preferences and beta (1 + population_growth) "
          "below 1.");
      return {};
    }
    SteadyStates all;
    try {
      all = find_steady_states(e_, Closure::overlapping_generations);
    } catch (const NoSolution& fault) {
      report_.notes.push_back(fmt::format("Under olg, {}.", fault.what()));
      return {};
    }
    if (all.interior.size() != autarky_.interior.size()) {
      report_.notes.push_back(
          fmt::format("Under olg the steady states are numbered on their own, and there are {}.", all.interior.size()));
    }
    ReportTable table{
        "olg_steady_states",
        "Steady states under overlapping generations; assets are over a quarter's GDP",
        {"steady_state", "log_q", "slope", "discount_factor", "assets_1", "consumption_1", "consumption_2"},
        6,
        false};
    for (const SteadyState& s : all.interior) {
      const auto& [one, two] = s.countries;
      table.add_row({std::to_string(table.rows.size() + 1), s.log_q, s.slope, one.M,
                     s.assets(e_.population_growth) * one.pC / one.gdp(), one.c, two.c});
    }
    report_.tables.push_back(std::move(table));
    return all;
  }

  void examine(Closure closure) {
    const std::string name(name_of(closure));
    const SteadyStates all = closure == Closure::overlapping_generations ? overlapping_generations() : autarky_;
    const auto chosen = chosen_place(all);
    if (!chosen && request_.closure == closure) report_.failure = "under " + name + ", " + missing_steady_state(all);
    double root = undefined;
    for (int place = 0; place < std::ssize(all.interior); ++place) {
      const SteadyState& steady = all.interior[place];
      const Stability found = stability(e_, closure, steady, request_.solver);
      stability_.add_row({name, std::to_string(place + 1), steady.slope > 0 ? "up" : "down", found.verdict,
                          steady.log_q, found.root, found.next_root});
      if (found.verdict == "unit root" && closure != Closure::bond) {
        report_.notes.push_back(fmt::format(
            "Under {}, steady state {} has a root too near 1 to tell whether it is stable.", name, place + 1));
      }
      if (place != chosen) continue;
      root = found.root;
      respond(closure, steady, found.verdict);
    }
    std::string column = "root_" + name;
    std::ranges::replace(column, '-', '_');
    report_.statistics.push_back({column, root, "modulus of the deciding root"});
  }

  void respond(Closure closure, const SteadyState& steady, const std::string& verdict) {
    const std::string name(name_of(closure));
    std::vector<Cell> impact{name, verdict, undefined, undefined, undefined, undefined};
    try {
      const World world(e_, closure, steady);
      const FirstOrder solution(world.model, request_.solver);
      const std::vector<Series> series = reported_series(e_, world);
      if (request_.closure == closure) report_chosen(solution, series);
      Matrix paths = impulse_response(solution, expressions_of(series), std::array{e_.shock_sd, 0.0},
                                      std::clamp(request_.paths.response_periods, 1, longest_comparison));
      for (int t = 0; closure == Closure::complete_markets && t < paths.rows(); ++t) paths.row(t).back() = undefined;
      for (int j = 0; j < 4; ++j) impact[2 + j] = 100 * paths(0, j);
      responses_.columns.resize(2);
      for (const Series& one : series) responses_.columns.push_back(one.name);
      if (request_.paths.response_periods > 0) add_paths(responses_, {name}, paths);
      report_.residual = std::max(report_.residual, solution.residual());
    } catch (const NoSolution& fault) {
      if (request_.closure == closure) {
        report_.failure = fmt::format("under {} at ln q = {:.4g}, {}; choose another closure or steady state", name,
                                      steady.log_q, fault.what());
      } else if (verdict == "undecided" || verdict == "no steady state") {
        report_.notes.push_back(fmt::format("Under {}, {}.", name, fault.what()));
      }
    }
    impact_.add_row(std::move(impact));
  }

  void report_chosen(const FirstOrder& solution, std::vector<Series> series) {
    if (request_.closure == Closure::complete_markets) series.pop_back();
    add_dynamics(report_, solution, series,
                 {{"productivity_1", {e_.shock_sd, 0.0}}, {"productivity_2", {0.0, e_.shock_sd}}}, request_.paths);
    if (!solution.has_solution() || request_.statistics_only) return;
    try {
      report_.tables.push_back(moments_table(solution, series, request_.filter));
    } catch (const NoSolution& fault) {
      report_.notes.push_back(fmt::format("There are no moments: {}.", fault.what()));
    }
  }

  ReportTable excess_demand_curve() const {
    ReportTable table{"excess_demand",
                      "Excess demand for good 2 over the volume of trade, with no assets",
                      {"log_q", "q_share", "excess_demand"},
                      4,
                      false};
    const double reach =
        2 + 1.25 * std::max(std::abs(autarky_.interior.front().log_q), std::abs(autarky_.interior.back().log_q));
    for (int point = -200; point <= 200; ++point) {
      const double u = reach * point / 200;
      table.add_row({u, 1 / (1 + std::exp(-u)), excess_demand(e_, Closure::autarky, u)});
    }
    return table;
  }

  const Request& request_;
  const Economy& e_;
  SteadyStates autarky_;
  Report report_;
  ReportTable stability_{"stability",
                         "Local stability; a saddle has 1 between the two roots",
                         {"closure", "steady_state", "slope", "verdict", "log_q", "root", "next_root"},
                         7};
  ReportTable impact_{"impact",
                      "Response on impact to country 1's productivity at the chosen steady state, per cent",
                      {"closure", "verdict", "q", "real_exchange_rate", "consumption_1", "consumption_2"},
                      4};
  ReportTable responses_{"closure_responses",
                         "Responses to country 1's productivity under each closure that has them, per cent",
                         {"closure", "period"},
                         4,
                         false};
};

}  // namespace

Stability stability(const Economy& economy, Closure closure, const SteadyState& steady,
                    const FirstOrderOptions& options) {
  if (closure == Closure::uzawa_internalised && !wants_to_consume(economy, steady)) {
    return {"no steady state", undefined, undefined};
  }
  try {
    return stability_of(FirstOrder(World(economy, closure, steady).model, options));
  } catch (const NoSolution&) {
    return {"undecided", undefined, undefined};
  }
}

Report analyse(const Request& request) { return Survey(request).run(); }

}  // namespace dyntrade::cycles::closures

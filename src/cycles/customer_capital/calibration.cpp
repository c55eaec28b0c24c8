#include "cycles/customer_capital/calibration.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/customer_capital/statistics.hpp"
#include "cycles/engine/small_systems.hpp"

namespace dyntrade::cycles::customer_capital {
namespace {

constexpr double recalled_persistence = 0.79;

/// Newton's method works on the whole line: logs for what is positive, and atanh for what lies within ±1.
bool is_correlation(int place) { return place == persistence_place || place == correlation_place; }
double unbounded(int place, double value) { return is_correlation(place) ? std::atanh(value) : std::log(value); }
double bounded(int place, double value) { return is_correlation(place) ? std::tanh(value) : std::exp(value); }

/// Moves the parameters at `places` until each one's statistic meets its target.
Parameters fit(const Parameters& start, const std::vector<int>& places, const std::array<double, 5>& targets) {
  if (places.empty()) return start;
  const auto at = [&](const std::vector<double>& x) {
    Parameters trial = start;
    for (std::size_t j = 0; j < x.size(); ++j) trial.*fitted[places[j]].member = bounded(places[j], x[j]);
    return trial;
  };
  const auto misses = [&](const std::vector<double>& x) {
    std::vector<double> result(x.size(), std::nan(""));
    const Parameters trial = at(x);
    if (trial.theta >= 1) return result;
    try {
      const std::vector<Statistic> found = statistics(Solved(trial));
      std::ranges::transform(places, result.begin(), [&](int place) {
        return unbounded(place, value_of(found, fitted[place].statistic)) - unbounded(place, targets[place]);
      });
    } catch (const NoSolution&) {
      // NaN sends the search back from a point that has no solution.
    }
    return result;
  };
  // A fault of the inputs themselves deserves its own message.
  const Solved checked(start);
  std::vector<double> guess;
  std::string wanted;
  for (const int place : places) {
    guess.push_back(unbounded(place, start.*fitted[place].member));
    wanted += fmt::format("{}{} = {:g}", wanted.empty() ? "" : ", ", fitted[place].statistic, targets[place]);
  }
  const auto found = newton_by_differences(misses, guess, {.tolerance = 1e-9, .most_steps = 25, .longest_step = 1.0});
  if (found) return at(*found);
  std::string message = "no parameters were found that meet the targets " + wanted +
                        "; change a target or an input, or set a parameter yourself with model.refit = true";
  if (start.least_theta() > 0) {
    message += fmt::format(" (this marketing_share needs theta above {:.3f}, and theta is close to sd_px_over_sd_x)",
                           start.least_theta());
  }
  throw NoSolution(message);
}

/// Sets what the parameter set fixes, and leaves the source of the rest empty.
Calibration starting_point(const CalibrationRequest& request) {
  Calibration start{request.parameters};
  Parameters& p = start.parameters;
  if (!p.has_search()) start.sources[phi_place] = start.sources[theta_place] = unused;
  if (request.set == ParameterSet::c || !p.has_search()) {
    p.persistence = request.targets[persistence_place];
    p.shock_sd = request.targets[sd_place] / 100;
    p.shock_correlation = request.targets[correlation_place];
    std::fill(start.sources.begin() + persistence_place, start.sources.end(), "the TFP target itself (assumed)");
  } else if (request.set == ParameterSet::b) {
    p.persistence = recalled_persistence;
    start.sources[persistence_place] = "unverified: recalled";
  }
  return start;
}

void impose(const CalibrationRequest& request, Calibration& calibration) {
  for (std::size_t place = 0; place < fitted.size(); ++place) {
    if (!request.given[place] || calibration.sources[place] == unused) continue;
    calibration.parameters.*fitted[place].member = *request.given[place];
    calibration.sources[place] = "scenario";
  }
}

void fit_the_rest(const CalibrationRequest& request, Calibration& calibration) {
  std::vector<int> places;
  for (int place = 0; place < std::ssize(fitted); ++place) {
    if (!calibration.sources[place].empty()) continue;
    places.push_back(place);
    calibration.sources[place] = fmt::format("fitted to {} = {:g}", fitted[place].statistic, request.targets[place]);
  }
  Parameters& p = calibration.parameters;
  if (std::ranges::count(places, theta_place) > 0) {
    const double least = std::min(p.least_theta(), 0.999);
    p.theta = std::min(0.999, std::max(request.targets[theta_place], least + 0.1 * (1 - least)));
  }
  p = fit(p, places, request.targets);
}

}  // namespace

Calibration calibrate(const CalibrationRequest& request) {
  Calibration result = starting_point(request);
  Calibration imposed = result;
  impose(request, imposed);
  if (request.refit || std::ranges::count(imposed.sources, "") == 0) {
    fit_the_rest(request, imposed);
    return imposed;
  }

  Parameters& p = result.parameters;
  const bool is_static = p.variant == Variant::static_friction;
  p.spillover = 0;
  p.common_costs = false;
  if (is_static) p.variant = Variant::benchmark;
  fit_the_rest(request, result);
  if (is_static) {
    for (std::string& source : result.sources) {
      if (source.starts_with("fitted")) source += " in the benchmark";
    }
    p.variant = Variant::static_friction;
    if (!request.given[phi_place]) {
      result.sources[phi_place].clear();
      fit_the_rest(request, result);
    }
  }
  p.spillover = request.parameters.spillover;
  p.common_costs = request.parameters.common_costs;
  impose(request, result);
  return result;
}

}  // namespace dyntrade::cycles::customer_capital

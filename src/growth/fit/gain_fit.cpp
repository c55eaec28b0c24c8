#include "growth/fit/gain_fit.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "base/error.hpp"
#include "dynamics/solve/solve.hpp"

namespace dyntrade {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// In log consumption, so about 1e-6 points.
constexpr double miss_tolerance = 1e-8;
/// The share of the adjustment that may do nothing for the targets; the norm then exceeds its least by about 0.005%.
constexpr double idle_tolerance = 1e-2;
/// Balances the truncation of a forward difference against the solver's tolerance.
constexpr double difference_step = 1e-5;
constexpr int max_steps = 60;
constexpr int max_halvings = 8;

/// The gains as a function of the adjustment: ln z by country, then the change in ln T / θ.
class Problem {
 public:
  Problem(const Economy& economy, GainTargets targets) : economy_(economy), targets_(std::move(targets)) {
    // Differences need every digit, and thousands of solves need the fast method.
    SolverOptions& solver = targets_.experiment.solver;
    solver.tolerance = std::min(solver.tolerance, SolverOptions{}.tolerance);
    solver.method = Method::newton;
    for (int i = 0; i < economy.countries(); ++i) {
      if (!std::isnan(targets_.gains[i])) targeted_.push_back(i);
    }
  }

  Economy adjusted(const VectorXd& adjustment) const {
    Economy economy = economy_;
    const int countries = economy.countries();
    std::vector<double> root_scale(countries);
    for (int i = 0; i < countries; ++i) root_scale[i] = std::exp(adjustment[i] / 2);
    for (int i = 0; i < countries; ++i) {
      economy.fundamentals.technology[i] *= std::exp(targets_.experiment.parameters.theta * adjustment[countries + i]);
      for (int j = 0; j < countries; ++j) {
        double& cost = economy.iceberg(i, j);
        if (cost > 1 && cost < prohibitive_cost) cost = 1 + (cost - 1) * root_scale[i] * root_scale[j];
      }
    }
    return economy;
  }

  /// On this rank alone.
  std::vector<double> gains_at(const VectorXd& adjustment) const {
    const Communicator self = Communicator::self();
    const Experiment& experiment = targets_.experiment;
    Economy economy = adjusted(adjustment);
    if (needs_path()) return measured_gains(solve(self, std::move(economy), experiment), targets_.measure);
    return consumption_change(solve_steady_state(self, economy, experiment.parameters), 0,
                              solve_steady_state(self, economy, experiment.parameters, experiment.shocks), 0);
  }

  /// By targeted country, in log consumption; NaN where the adjusted economy has no solution. On this rank alone.
  VectorXd misses(const VectorXd& adjustment) const {
    VectorXd result = VectorXd::Constant(static_cast<Eigen::Index>(targeted_.size()), NAN);
    try {
      const std::vector<double> gain = gains_at(adjustment);
      for (int k = 0; k < result.size(); ++k) {
        result[k] = std::log((100 + gain[targeted_[k]]) / (100 + targets_.gains[targeted_[k]]));
      }
    } catch (const NoSolution&) {
      return result;
    } catch (const InputError&) {
      // The experiment was accepted without adjustment, so it is this trial that has gone too far.
      return result;
    }
    return result;
  }

  const std::string& iso(Eigen::Index target) const { return economy_.iso[targeted_[target]]; }
  double points(Eigen::Index target, double miss) const {
    return (100 + targets_.gains[targeted_[target]]) * std::abs(std::expm1(miss));
  }

 private:
  /// Under balanced trade the long run does not depend on the way there, and costs a tenth as much to find.
  bool needs_path() const {
    const Experiment& experiment = targets_.experiment;
    return targets_.measure.kind != GainMeasure::Kind::steady_state || experiment.parameters.holds_bonds() ||
           std::ranges::any_of(experiment.shocks, [](const Shock& shock) { return shock.trade_to_gdp.has_value(); });
  }

  const Economy& economy_;
  GainTargets targets_;
  std::vector<int> targeted_;
};

std::span<double> values(auto& array) { return {array.data(), static_cast<std::size_t>(array.size())}; }

/// Rank 0's misses, so that every rank takes the same branches.
VectorXd shared_misses(const Communicator& ranks, const Problem& problem, const VectorXd& adjustment) {
  VectorXd misses = problem.misses(adjustment);
  ranks.broadcast(values(misses));
  return misses;
}

/// The misses to first order around one adjustment.
class Linearisation {
 public:
  Linearisation(const Communicator& ranks, const Problem& problem, const VectorXd& adjustment, const VectorXd& misses)
      : slopes_(MatrixXd::Zero(misses.size(), adjustment.size())) {
    for (int k = ranks.rank(); k < adjustment.size(); k += ranks.size()) {
      VectorXd moved = adjustment;
      moved[k] += difference_step;
      slopes_.col(k) = (problem.misses(moved) - misses) / difference_step;
    }
    ranks.sum(values(slopes_));
    normal_.compute(slopes_ * slopes_.transpose());
  }

  /// The shortest change in the adjustment that changes the misses by `change`.
  VectorXd shortest(const VectorXd& change) const { return slopes_.transpose() * normal_.solve(change); }
  /// The part of an adjustment that moves no target. It vanishes at the smallest adjustment.
  VectorXd idle(const VectorXd& adjustment) const { return adjustment - shortest(slopes_ * adjustment); }

 private:
  MatrixXd slopes_;
  Eigen::LDLT<MatrixXd> normal_;
};

/// Damped Gauss-Newton steps toward the targets, each of which also sheds the idle part of the adjustment.
class Search {
 public:
  Search(const Communicator& ranks, const Problem& problem, int unknowns)
      : ranks_(ranks),
        problem_(problem),
        adjustment_(VectorXd::Zero(unknowns)),
        misses_(shared_misses(ranks, problem, adjustment_)) {}

  VectorXd run(const FitProgress& progress) {
    for (int step = 1; step <= max_steps && !on_target(); ++step) {
      const Linearisation linear(ranks_, problem_, adjustment_, misses_);
      const VectorXd idle = linear.idle(adjustment_);
      const bool smallest = step > 1 && idle.norm() <= idle_tolerance * adjustment_.norm();
      const VectorXd toward_targets = -linear.shortest(misses_);
      // Shedding the idle part costs a miss of second order, which the next step removes.
      const double allowed = std::max(misses_.norm(), 0.1 * idle.norm());
      if (!advance(toward_targets - idle, allowed)) break;
      // Near the end the same slopes serve, and a step costs one solve instead of 2N.
      while (smallest && !on_target() && advance(-linear.shortest(misses_), misses_.norm() / 2)) {
      }
      if (progress && ranks_.is_root()) progress(step, worst().second);
    }
    if (on_target()) return adjustment_;
    const auto [iso, points] = worst();
    throw NoSolution(fmt::format(
        "no adjustment of trade costs and productivities meets the target gains: {} is still {:.3g} points away. "
        "Check that the targets are in per cent, and that they belong to this model and shock",
        iso, points));
  }

 private:
  bool on_target() const { return (misses_.array().abs() < miss_tolerance).all(); }

  std::pair<std::string, double> worst() const {
    Eigen::Index target = 0;
    misses_.cwiseAbs().maxCoeff(&target);
    return {problem_.iso(target), problem_.points(target, misses_[target])};
  }

  /// Takes as much of `step` as leaves the misses below `allowed`, and moves no logarithm by more than 1.
  bool advance(VectorXd step, double allowed) {
    ranks_.broadcast(values(step));
    ranks_.broadcast(std::span(&allowed, 1));
    if (!step.allFinite()) return false;
    step /= std::max(1.0, step.cwiseAbs().maxCoeff());
    for (int halving = 0; halving <= max_halvings; ++halving, step /= 2) {
      const VectorXd misses = shared_misses(ranks_, problem_, adjustment_ + step);
      if (!(misses.norm() < allowed)) continue;
      adjustment_ += step;
      misses_ = misses;
      return true;
    }
    return false;
  }

  const Communicator& ranks_;
  const Problem& problem_;
  VectorXd adjustment_;
  VectorXd misses_;
};

}  // namespace

GainFit fit_gains(const Communicator& ranks, const Economy& economy, const GainTargets& targets,
                  const FitProgress& progress) {
  const int countries = economy.countries();
  check_experiment(economy, targets.experiment);
  const Problem problem(economy, targets);
  GainFit fit;
  ranks.on_root([&] { fit.gains_before = problem.gains_at(VectorXd::Zero(2 * countries)); });
  ranks.broadcast(fit.gains_before);

  const VectorXd adjustment = Search(ranks, problem, 2 * countries).run(progress);
  fit.economy = problem.adjusted(adjustment);
  fit.log_cost_scale.assign(adjustment.data(), adjustment.data() + countries);
  fit.log_productivity_change.assign(adjustment.data() + countries, adjustment.data() + adjustment.size());
  const Solution solution = solve(ranks, fit.economy, targets.experiment);
  ranks.on_root([&] { fit.gains_after = measured_gains(solution, targets.measure); });
  ranks.broadcast(fit.gains_after);
  fit.warnings = solution.warnings;
  return fit;
}

}  // namespace dyntrade

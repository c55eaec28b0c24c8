#include "growth/fit/gain_fit.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "base/error.hpp"
#include "base/format.hpp"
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

/// What an adjustment leads to, before the shock and through it.
struct Trial {
  Paths initial;
  std::vector<double> gains;
};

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
    unadjusted_ = solve_steady_state(Communicator::self(), economy, targets_.experiment.parameters);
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
  Trial trial_at(const VectorXd& adjustment) const {
    const Communicator self = Communicator::self();
    const Experiment& experiment = targets_.experiment;
    Economy economy = adjusted(adjustment);
    if (needs_path()) {
      const Solution solution = solve(self, std::move(economy), experiment);
      return {solution.initial_steady_state, measured_gains(solution, targets_.measure)};
    }
    Trial trial{solve_steady_state(self, economy, experiment.parameters)};
    trial.gains = consumption_change(trial.initial, 0,
                                     solve_steady_state(self, economy, experiment.parameters, experiment.shocks), 0);
    return trial;
  }

  int targets() const { return static_cast<int>(targeted_.size()) + (targets_.options.initial_trade ? 1 : 0); }
  int penalties() const { return targets_.options.gdp_weight > 0 ? economy_.countries() : 0; }
  double log_gdp_change(const Paths& initial, int country) const {
    return std::log(initial.gdp(0, country) / unadjusted_.gdp(0, country));
  }

  /// The targets' misses, in log consumption by country and then in log trade, followed by the weighted changes in log
  /// GDP. NaN where the adjusted economy has no solution. On this rank alone.
  VectorXd errors(const VectorXd& adjustment) const {
    VectorXd result = VectorXd::Constant(targets() + penalties(), NAN);
    const FitOptions& options = targets_.options;
    try {
      const Trial trial = trial_at(adjustment);
      Eigen::Index k = 0;
      for (const int i : targeted_) result[k++] = std::log((100 + trial.gains[i]) / (100 + targets_.gains[i]));
      if (options.initial_trade) result[k++] = std::log(trial.initial.trade_to_gdp(0) / *options.initial_trade);
      for (int i = 0; i < penalties(); ++i) result[k++] = options.gdp_weight * log_gdp_change(trial.initial, i);
    } catch (const NoSolution&) {
      return result;
    } catch (const InputError&) {
      // The experiment was accepted without adjustment, so it is this trial that has gone too far.
      return result;
    }
    return result;
  }

  std::string name(Eigen::Index target) const {
    return is_trade(target) ? "world trade over GDP" : economy_.iso[targeted_[target]];
  }
  double points(Eigen::Index target, double miss) const {
    const double level =
        is_trade(target) ? targets_.options.initial_trade.value_or(0) : 100 + targets_.gains[targeted_[target]];
    return level * std::abs(std::expm1(miss));
  }

 private:
  bool is_trade(Eigen::Index target) const { return target == std::ssize(targeted_); }

  /// Under balanced trade the long run does not depend on the way there, and costs a tenth as much to find.
  bool needs_path() const {
    const Experiment& experiment = targets_.experiment;
    return targets_.measure.kind != GainMeasure::Kind::steady_state || experiment.parameters.holds_bonds() ||
           std::ranges::any_of(experiment.shocks, [](const Shock& shock) { return shock.trade_to_gdp.has_value(); });
  }

  const Economy& economy_;
  GainTargets targets_;
  std::vector<int> targeted_;
  Paths unadjusted_;
};

std::span<double> values(auto& array) { return {array.data(), static_cast<std::size_t>(array.size())}; }

/// Rank 0's errors, so that every rank takes the same branches.
VectorXd shared_errors(const Communicator& ranks, const Problem& problem, const VectorXd& adjustment) {
  VectorXd errors = problem.errors(adjustment);
  ranks.broadcast(values(errors));
  return errors;
}

/// The errors to first order around one adjustment. The length of a change counts what it does to the penalties.
class Linearisation {
 public:
  Linearisation(const Communicator& ranks, const Problem& problem, const VectorXd& adjustment, const VectorXd& errors) {
    MatrixXd all = MatrixXd::Zero(errors.size(), adjustment.size());
    for (int k = ranks.rank(); k < adjustment.size(); k += ranks.size()) {
      VectorXd moved = adjustment;
      moved[k] += difference_step;
      all.col(k) = (problem.errors(moved) - errors) / difference_step;
    }
    ranks.sum(values(all));
    slopes_ = all.topRows(problem.targets());
    const MatrixXd of_penalties = all.bottomRows(problem.penalties());
    const Eigen::LDLT<MatrixXd> metric(MatrixXd::Identity(adjustment.size(), adjustment.size()) +
                                       of_penalties.transpose() * of_penalties);
    directions_ = metric.solve(slopes_.transpose());
    normal_.compute(slopes_ * directions_);
    excess_ = metric.solve(adjustment + of_penalties.transpose() * errors.tail(problem.penalties()));
  }

  /// The shortest change in the adjustment that changes the misses by `change`.
  VectorXd shortest(const VectorXd& change) const { return directions_ * normal_.solve(change); }
  /// What the adjustment can shed without moving a target. It vanishes at the smallest adjustment.
  VectorXd idle() const { return excess_ - shortest(slopes_ * excess_); }

 private:
  MatrixXd slopes_, directions_;
  Eigen::LDLT<MatrixXd> normal_;
  /// What it would shed if there were no targets: all of it, where there are no penalties.
  VectorXd excess_;
};

/// Damped Gauss-Newton steps toward the targets, each of which also sheds the idle part of the adjustment.
class Search {
 public:
  Search(const Communicator& ranks, const Problem& problem, int unknowns)
      : ranks_(ranks),
        problem_(problem),
        adjustment_(VectorXd::Zero(unknowns)),
        errors_(shared_errors(ranks, problem, adjustment_)) {}

  VectorXd run(const FitProgress& progress) {
    VectorXd last_idle = VectorXd::Zero(adjustment_.size());
    double shed = 1;
    for (int step = 1; step <= max_steps && !on_target(); ++step) {
      const Linearisation linear(ranks_, problem_, adjustment_, errors_);
      const VectorXd idle = linear.idle();
      // Where the targets curve strongly, shedding all of it overshoots, and it comes back with the other sign.
      if (idle.dot(last_idle) < -0.7 * last_idle.squaredNorm()) shed /= 2;
      last_idle = idle;
      const bool smallest = step > 1 && idle.norm() <= idle_tolerance * adjustment_.norm();
      const VectorXd toward_targets = -linear.shortest(misses());
      // Shedding the idle part costs a miss of second order, which the next step removes.
      const double allowed = std::max(misses().norm(), 0.1 * idle.norm());
      if (!advance(toward_targets - shed * idle, allowed)) break;
      // Near the end the same slopes serve, and a step costs one solve instead of 2N.
      while (smallest && !on_target() && advance(-linear.shortest(misses()), misses().norm() / 2)) {
      }
      if (progress && ranks_.is_root()) progress(step, worst().second);
    }
    if (on_target()) return adjustment_;
    const auto [name, points] = worst();
    throw NoSolution(fmt::format(
        "no adjustment of trade costs and productivities meets the targets: {} is still {:.3g} points away. "
        "Check that the targets are in per cent, and that they belong to this model and shock",
        name, points));
  }

 private:
  VectorXd misses() const { return errors_.head(problem_.targets()); }
  bool on_target() const { return (misses().array().abs() < miss_tolerance).all(); }

  std::pair<std::string, double> worst() const {
    Eigen::Index target = 0;
    misses().cwiseAbs().maxCoeff(&target);
    return {problem_.name(target), problem_.points(target, misses()[target])};
  }

  /// Takes as much of `step` as leaves the misses below `allowed`, and moves no logarithm by more than 1.
  bool advance(VectorXd step, double allowed) {
    ranks_.broadcast(values(step));
    ranks_.broadcast(std::span(&allowed, 1));
    if (!step.allFinite()) return false;
    step /= std::max(1.0, step.cwiseAbs().maxCoeff());
    for (int halving = 0; halving <= max_halvings; ++halving, step /= 2) {
      const VectorXd errors = shared_errors(ranks_, problem_, adjustment_ + step);
      if (!(errors.head(problem_.targets()).norm() < allowed)) continue;
      adjustment_ += step;
      errors_ = errors;
      return true;
    }
    return false;
  }

  const Communicator& ranks_;
  const Problem& problem_;
  VectorXd adjustment_;
  VectorXd errors_;
};

}  // namespace

GainFit fit_gains(const Communicator& ranks, const Economy& economy, const GainTargets& targets,
                  const FitProgress& progress) {
  const int countries = economy.countries();
  check_experiment(economy, targets.experiment);
  const Problem problem(economy, targets);
  GainFit fit;
  ranks.on_root([&] { fit.gains_before = problem.trial_at(VectorXd::Zero(2 * countries)).gains; });
  ranks.broadcast(fit.gains_before);

  const VectorXd adjustment = Search(ranks, problem, 2 * countries).run(progress);
  fit.economy = problem.adjusted(adjustment);
  fit.log_cost_scale.assign(adjustment.data(), adjustment.data() + countries);
  fit.log_productivity_change.assign(adjustment.data() + countries, adjustment.data() + adjustment.size());
  const Solution solution = solve(ranks, fit.economy, targets.experiment);
  ranks.on_root([&] { fit.gains_after = measured_gains(solution, targets.measure); });
  ranks.broadcast(fit.gains_after);
  for (int i = 0; i < countries; ++i) {
    fit.log_gdp_change.push_back(problem.log_gdp_change(solution.initial_steady_state, i));
  }
  fit.warnings = solution.warnings;
  return fit;
}

}  // namespace dyntrade

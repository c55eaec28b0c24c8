#include "newton/continuation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "parallel/petsc_options.hpp"

namespace dyntrade {
namespace {

constexpr double smallest_step = 1.0 / 512;
constexpr int most_attempts = 60;
/// A solution at part of the shock is only a stepping stone.
constexpr double stepping_stone_tolerance = 1e-5;
/// A Newton's method that stalls below this has met rounding, which no continuation can help.
constexpr double rounding_floor = 1e-12;
/// A guess from neighbouring cases with a smaller error than this is surely better than a model's own.
constexpr double trusted_error = 0.01;

}  // namespace

/// The attempts that take one homotopy to share 1.
class Continuation::Attempts {
 public:
  /// `stage` numbers the paths of a solve; one-year problems have none.
  Attempts(Continuation& solver, const Communicator& ranks, const Homotopy& homotopy, std::optional<std::size_t> stage)
      : solver_(solver),
        homotopy_(homotopy),
        ranks_(ranks),
        stage_(stage),
        earlier_cases_(solver.hooks_.earlier_cases) {}

  Buffer run() {
    if (!resume() && !try_earlier_result() && !try_neighbours()) attempt(1, homotopy_.guess());
    for (int attempts = 0; share_reached_ < 1; ++attempts) {
      if (step_ < smallest_step || attempts == most_attempts) {
        start_detour_or_give_up();
        attempts = 0;
      }
      if (reached_.empty() && !attempt(0, homotopy_.origin()))
        throw NoSolution(on_detour() ? direct_failure_ : failure_message());
      const double share = std::min(1.0, share_reached_ + step_);
      attempt(share, predicted(share));
    }
    if (earlier_cases_ != nullptr) earlier_cases_->neighbours.record(homotopy_.name, reached_);
    return std::move(reached_);
  }

 private:
  bool on_detour() const { return !direct_failure_.empty(); }

  NonlinearSystem& system_at(double share) {
    if (system_ == nullptr || share != share_built_) system_ = &homotopy_.system(share);
    share_built_ = share;
    return *system_;
  }

  /// On the line through the last two solutions, unless the last one itself has smaller errors.
  Buffer predicted(double share) {
    if (before_.empty()) return reached_;
    const double ahead = (share - share_reached_) / (share_reached_ - share_before_);
    Buffer x(reached_.size());
    std::ranges::transform(reached_, before_, x.begin(),
                           [&](double now, double then) { return now + ahead * (now - then); });
    return error_at(x, share) < error_at(reached_, share) ? x : reached_;
  }

  /// A table as this rank's unknowns, or nothing where rank 0 has no table.
  Buffer hand_out(const Table& part, double share) {
    int rows = part.rows();
    ranks_.broadcast(rows);
    return rows > 0 ? system_at(share).scatter(part) : Buffer{};
  }

  bool resume() {
    if (!stage_) return false;
    const SolveState* saved = solver_.hooks_.resume;
    const StageState none;
    const StageState& stage = saved != nullptr && *stage_ < saved->size() ? (*saved)[*stage_] : none;
    std::array shares{stage.share_reached, stage.share_tried};
    ranks_.broadcast(shares);
    direct_failure_ = stage.direct_failure;
    ranks_.broadcast(direct_failure_);
    if (on_detour() && homotopy_.take_detour) homotopy_.take_detour();
    reached_ = hand_out(stage.reached, shares[1]);
    Buffer iterate = hand_out(stage.iterate, shares[1]);
    if (reached_.empty() && iterate.empty()) return false;
    if (shares[0] == 1) {
      attempt(1, std::exchange(reached_, {}));  // a finished stage takes no steps, but is checked like any other
    } else {
      share_reached_ = shares[0];
      attempt(shares[1], iterate.empty() ? reached_ : iterate);
    }
    return true;
  }

  bool try_earlier_result() {
    if (!homotopy_.earlier_result) return false;
    Table earlier;
    ranks_.on_root([&] { earlier = homotopy_.earlier_result(); });
    Buffer guess = hand_out(earlier, 1);
    return !guess.empty() && attempt(1, std::move(guess));
  }

  bool try_neighbours() {
    if (earlier_cases_ == nullptr) return false;
    Neighbours::Guess near = earlier_cases_->neighbours.guess(ranks_, homotopy_.name);
    if (ranks_.max(near.x.size() == system_at(1).size() ? 0 : 1) > 0) return false;
    // An exact guess must win, so that a shock that changes nothing gives gains of exactly 0.
    if (homotopy_.guess_may_be_exact || !(near.error < trusted_error)) {
      const double own_error = error_at(homotopy_.guess());
      if (own_error <= tolerance(1) || !(error_at(near.x) < own_error)) return false;
    }
    return attempt(1, std::move(near.x));
  }

  double error_at(const Buffer& x, double share = 1) {
    Buffer errors(x.size());
    system_at(share).evaluate(x.data(), errors.data());
    return std::sqrt(ranks_.sum(std::transform_reduce(errors.begin(), errors.end(), errors.begin(), 0.0)));
  }

  double tolerance(double share) const {
    // Steady states are cheap, and every gain is measured from them.
    const double wanted = stage_ ? solver_.tolerance_ : std::min(solver_.tolerance_, 1e-11);
    // A detour is taken where the equations are nearly singular, and there a small error can hide a large one.
    return share < 1 && !on_detour() ? std::max(wanted, stepping_stone_tolerance) : wanted;
  }

  bool attempt(double share, Buffer x) {
    NonlinearSystem& system = system_at(share);
    AttemptOptions options{.tolerance = tolerance(share), .max_newton_steps = 50, .prefix = "steady_"};
    options.solvers = earlier_cases_ != nullptr ? &earlier_cases_->solvers
                      : stage_                  ? nullptr
                                                : &solver_.one_year_solvers_;
    if (stage_) {
      options.max_newton_steps = solver_.max_newton_steps_;
      options.prefix = nullptr;
      options.after_step = [&](long step, double residual, const double* iterate) {
        report(share, step, residual, iterate);
      };
    }
    const AttemptResult result = homotopy_.method ? homotopy_.method(x, options) : newton(system, x, options);
    count(share, result);
    const double stride = share - share_reached_;
    if (!result.converged) {
      failure_ = result;
      has_just_failed_ = true;
      share_failed_ = share;
      step_ = result.residual < rounding_floor ? 0 : stride / 2;
      return false;
    }
    // Straight after a failure, twice the stride would only try the same share again.
    if (share > 0) step_ = (std::exchange(has_just_failed_, false) ? 1 : 2) * stride;
    share_before_ = std::exchange(share_reached_, share);
    before_ = std::exchange(reached_, std::move(x));
    if (share == 1 && !homotopy_.is_last) remember(1, nullptr);
    return true;
  }

  void count(double share, const AttemptResult& result) {
    SolveStatistics& statistics = solver_.statistics_;
    if (result.converged && share == 1) statistics.residual = std::max(statistics.residual, result.residual);
    if (share > 0 && share < 1) ++statistics.continuation_steps;
    if (!stage_) return;
    statistics.newton_steps += result.newton_steps;
    statistics.krylov_iterations += result.krylov_iterations;
    statistics.tatonnement_iterations += result.tatonnement_iterations;
  }

  void remember(double share_tried, const double* iterate) {
    if (!stage_ || !solver_.hooks_.save) return;
    solver_.state_.resize(*stage_ + 1);
    solver_.state_.back() = {share_reached_, share_reached_ > 0 ? system_->gather(reached_.data()) : Table{},
                             share_tried, iterate != nullptr ? system_->gather(iterate) : Table{}, direct_failure_};
  }

  void report(double share, long step, double residual, const double* iterate) {
    const ProgressHooks& hooks = solver_.hooks_;
    if (!hooks.progress && !hooks.pause) return;
    int pause = static_cast<int>(Pause::none);
    ranks_.on_root([&] {
      if (hooks.progress) hooks.progress({homotopy_.name, share, step, residual, on_detour()});
      if (hooks.pause && hooks.save) pause = static_cast<int>(hooks.pause());
    });
    ranks_.broadcast(pause);
    if (pause == static_cast<int>(Pause::none)) return;
    remember(share, iterate);
    hooks.save(ranks_, solver_.state_);
    if (pause == static_cast<int>(Pause::save_and_stop)) {
      throw Interrupted(fmt::format("saved a checkpoint at step {} of the {}; the same command goes on from it", step,
                                    homotopy_.name));
    }
  }

  std::string advice() const {
    if (failure_.residual < rounding_floor) return "That is rounding error: raise solver.tolerance.";
    if (homotopy_.explain_failure && !reached_.empty()) {
      std::string explanation = homotopy_.explain_failure(share_reached_, reached_);
      if (!explanation.empty()) return explanation;
    }
    return stage_ ? "There may be no equilibrium: try a smaller shock, or raise solver.max_newton_steps."
                  : "There may be no equilibrium: try a smaller shock.";
  }

  /// Should the detour fail too, the user hears of the direct way, whose systems are parts of the shock as given.
  void start_detour_or_give_up() {
    if (on_detour()) throw NoSolution(direct_failure_);
    direct_failure_ = failure_message();
    if (step_ == 0 || !homotopy_.take_detour || !homotopy_.take_detour()) throw NoSolution(direct_failure_);
    system_ = nullptr;
    reached_ = before_ = {};
    share_reached_ = 0;
    step_ = 0.5;
  }

  std::string failure_message() const {
    const std::string options = describe_petsc_options();
    return fmt::format(
        "no solution found for the {}. Continuation reached {:.1f}% of {}; at {:.1f}% the worst was {}. {}{}",
        homotopy_.name, std::floor(1000 * share_reached_) / 10, homotopy_.whole, 100 * share_failed_, failure_.worst,
        options.empty() ? "" : "These PETSc options were in force, so first try without them: " + options + ". ",
        advice());
  }

  Continuation& solver_;
  const Homotopy& homotopy_;
  const Communicator& ranks_;
  std::optional<std::size_t> stage_;
  EarlierCases* earlier_cases_;
  NonlinearSystem* system_ = nullptr;
  double share_built_ = 0;
  double share_reached_ = 0;
  double share_failed_ = 1;
  double step_ = 0.5;
  bool has_just_failed_ = false;
  /// The last solution, and the one before it.
  Buffer reached_, before_;
  double share_before_ = 0;
  AttemptResult failure_;
  std::string direct_failure_;
};

Continuation::Continuation(double tolerance, int max_newton_steps, ProgressHooks hooks)
    : tolerance_(tolerance), max_newton_steps_(max_newton_steps), hooks_(std::move(hooks)) {}

Buffer Continuation::solve_one_year(const Communicator& ranks, const Homotopy& homotopy) {
  return Attempts(*this, ranks, homotopy, std::nullopt).run();
}

Buffer Continuation::solve_path(const Communicator& ranks, const Homotopy& homotopy) {
  return Attempts(*this, ranks, homotopy, paths_begun_++).run();
}

}  // namespace dyntrade

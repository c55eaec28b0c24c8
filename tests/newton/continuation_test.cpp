// Newton's method and continuation on a system that has nothing to do with the growth model.

#include "newton/continuation.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include <catch2/catch.hpp>

#include "base/error.hpp"

namespace dyntrade::test {
namespace {

/// The one equation x³ + x = target.
class Cubic final : public NonlinearSystem {
 public:
  explicit Cubic(double target) : target_(target) {}

  const Communicator& ranks() const override { return ranks_; }
  std::size_t size() const override { return 1; }
  void evaluate(const double* x, double* error) override {
    slope_ = 3 * x[0] * x[0] + 1;
    error[0] = x[0] * x[0] * x[0] + x[0] - target_;
  }
  void differentiate(const double* step, double* change) override { change[0] = slope_ * step[0]; }
  void factor() override {}
  void precondition(const double* error, double* step) override { step[0] = error[0]; }
  std::string describe_worst(const double* /*error*/) const override { return "the cubic"; }
  Table gather(const double* x) const override { return {1, 1, x[0]}; }
  Buffer scatter(const Table& part) const override { return Buffer(1, part(0, 0)); }

 private:
  Communicator ranks_ = Communicator::self();
  double target_;
  double slope_ = 1;
};

double solve_cubic(Continuation& continuation, double target) {
  std::optional<Cubic> system;
  const auto zero = [] { return Buffer(1, 0.0); };
  const Homotopy homotopy{.name = "root",
                          .system = [&](double share) -> Cubic& { return system.emplace(share * target); },
                          .guess = zero,
                          .origin = zero};
  return continuation.solve_path(Communicator::self(), homotopy)[0];
}

TEST_CASE("any nonlinear system can be solved, continued, stopped and resumed", "[continuation]") {
  Continuation few_steps(1e-12, 4);
  CHECK(solve_cubic(few_steps, 130) == Approx(5).epsilon(1e-12));
  CHECK(few_steps.statistics().continuation_steps > 0);

  SolveState saved;
  int steps = 0;
  Continuation stopped(1e-12, 25,
                       {.pause = [&] { return ++steps == 2 ? Pause::save_and_stop : Pause::none; },
                        .save = [&](const Communicator& /*holders*/, const SolveState& state) { saved = state; }});
  CHECK_THROWS_AS(solve_cubic(stopped, 130), Interrupted);
  Continuation resumed(1e-12, 25, {.resume = &saved});
  Continuation clean(1e-12, 25);
  CHECK(solve_cubic(resumed, 130) == solve_cubic(clean, 130));
  CHECK(resumed.statistics().newton_steps == clean.statistics().newton_steps - 2);

  CHECK_THROWS_WITH(solve_cubic(clean, NAN), Catch::Contains("for the root") && Catch::Contains("was the cubic"));
}

TEST_CASE("continuation takes a detour where it stalls, and reports the direct way if that fails too",
          "[continuation]") {
  const auto solve_past_gap = [](double detour_ends, const ProgressHooks& hooks = {}) {
    std::optional<Cubic> system;
    double gap_begins = 0.3;
    const auto zero = [] { return Buffer(1, 0.0); };
    const auto at = [&](double share) -> Cubic& {
      return system.emplace(share > gap_begins && share < 1 ? NAN : 10 * share);
    };
    const auto detour = [&] { return std::exchange(gap_begins, detour_ends) != detour_ends; };
    return Continuation(1e-9, 3, hooks)
        .solve_path(Communicator::self(),
                    {.name = "root", .system = at, .guess = zero, .origin = zero, .take_detour = detour})[0];
  };
  const double root = solve_past_gap(1);
  CHECK(root * root * root + root == Approx(10).epsilon(1e-7));
  CHECK_THROWS_WITH(solve_past_gap(0.6), Catch::Contains("reached 29."));

  // A run that is stopped on the detour goes on along it, and still knows how far the direct way came.
  SolveState saved;
  bool is_far = false;
  const ProgressHooks stop{.progress = [&](const SolveProgress& now) { is_far = now.on_detour && now.share > 0.4; },
                           .pause = [&] { return is_far ? Pause::save_and_stop : Pause::none; },
                           .save = [&](const Communicator& /*holders*/, const SolveState& state) { saved = state; }};
  CHECK_THROWS_AS(solve_past_gap(0.6, stop), Interrupted);
  CHECK_THROWS_WITH(solve_past_gap(0.6, {.resume = &saved}), Catch::Contains("reached 29."));
}

}  // namespace
}  // namespace dyntrade::test

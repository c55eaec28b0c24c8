#include "growth/solve/continuation.hpp"

#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "base/error.hpp"
#include "growth/solve/newton.hpp"
#include "growth/solve/tatonnement.hpp"

namespace dyntrade {
namespace {

/// Below this many countries a rank, messages cost a one-year problem more than its sums do.
constexpr int countries_worth_a_rank = 100;
constexpr double smallest_step = 1.0 / 512;
constexpr int most_attempts = 60;
/// A solution at part of the shock is only a stepping stone.
constexpr double stepping_stone_tolerance = 1e-5;
/// A Newton's method that stalls below this has met rounding, which no continuation can help.
constexpr double rounding_floor = 1e-12;
/// Where imports are a smaller share of spending, a wage hardly moves any equation.
constexpr double negligible_import_share = 1e-3;

}  // namespace

/// One homotopy's way to share 1, on the ranks of one grid.
class Solver::Walk {
 public:
  /// `stage` numbers the paths of a solve; one-year problems have none, and are neither counted nor saved.
  Walk(Solver& solver, const Homotopy& homotopy, const Layout& layout, std::optional<std::size_t> stage)
      : solver_(solver), homotopy_(homotopy), layout_(layout), ranks_(layout.grid.all()), stage_(stage) {}

  std::vector<Table> run() {
    if (!resume() && !try_earlier_result()) attempt(1, layout_.fill(homotopy_.guess));
    for (int attempts = 0; share_reached_ < 1; ++attempts) {
      if (step_ < smallest_step || attempts == most_attempts) give_up();
      if (reached_.empty() && !attempt(0, layout_.fill(homotopy_.origin))) give_up();
      attempt(std::min(1.0, share_reached_ + step_), reached_);
    }
    return std::move(levels_);
  }

 private:
  /// Rank 0's table as this rank's unknowns, or nothing where the table is empty.
  Buffer hand_out(const Table& on_root) const {
    int present = 0;
    ranks_.on_root([&] {
      present = on_root.empty() ? 0 : 1;
      if (present == 1 &&
          (on_root.rows() != layout_.all_years || on_root.columns() != layout_.all_countries * unknown::count)) {
        throw InputError("the checkpoint is of another number of countries or years: remove it, or use another folder");
      }
    });
    ranks_.broadcast(present);
    return present == 1 ? layout_.scatter_unknowns(on_root) : Buffer{};
  }

  bool resume() {
    if (!stage_) return false;
    const SolveState* saved = ranks_.is_root() ? solver_.hooks_.resume : nullptr;
    const StageState none;
    const StageState& stage = saved != nullptr && *stage_ < saved->size() ? (*saved)[*stage_] : none;
    std::array shares{stage.share_reached, stage.share_tried};
    ranks_.broadcast(shares);
    reached_ = hand_out(stage.reached);
    Buffer iterate = hand_out(stage.iterate);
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
    Buffer guess = hand_out(earlier);
    return !guess.empty() && attempt(1, std::move(guess));
  }

  double tolerance(double share) const {
    // Steady states are cheap, and every gain is measured from them.
    const double wanted = stage_ ? solver_.options_.tolerance : std::min(solver_.options_.tolerance, 1e-11);
    return share < 1 ? std::max(wanted, stepping_stone_tolerance) : wanted;
  }

  bool attempt(double share, Buffer x) {
    const Problem problem = homotopy_.problem(share);
    StackedSystem system(layout_, problem);
    AttemptOptions options{.tolerance = tolerance(share), .max_newton_steps = 50, .prefix = "steady_"};
    if (stage_) {
      options.max_newton_steps = solver_.options_.max_newton_steps;
      options.prefix = nullptr;
      options.after_step = [&](long step, double residual, const double* iterate) {
        report(share, step, residual, iterate);
      };
    }
    // The paper has no algorithm for the long run with assets.
    by_tatonnement_ = solver_.options_.method == Method::tatonnement && problem.rules.saving <= SavingRule::bond;
    const AttemptResult result = by_tatonnement_ ? tatonnement(system, x, options) : newton(system, x, options);
    count(share, result);
    const double stride = share - share_reached_;
    if (!result.converged) {
      failure_ = result;
      share_failed_ = share;
      step_ = by_tatonnement_ || result.residual < rounding_floor ? 0 : stride / 2;
      return false;
    }
    if (share > 0) step_ = 2 * stride;
    share_reached_ = share;
    if (share == 1 && stage_) require_walras_law(system);
    if (share == 1) levels_ = system.levels();
    reached_ = std::move(x);
    if (share == 1) remember(1, nullptr);
    return true;
  }

  /// The numeraire's term would otherwise hide debts that no one holds.
  void require_walras_law(StackedSystem& system) const {
    const double gap = ranks_.max(system.numeraire().largest_term());
    if (gap <= 1e-8 + 1e4 * tolerance(1)) return;
    throw NoSolution(fmt::format(
        "no solution for the {}: the accounts of countries that trade together are out by {:.2g} of their GDP",
        homotopy_.name, gap));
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
    solver_.state_.back() = {share_reached_, share_reached_ > 0 ? layout_.gather_unknowns(reached_.data()) : Table{},
                             share_tried, iterate != nullptr ? layout_.gather_unknowns(iterate) : Table{}};
  }

  void report(double share, long step, double residual, const double* iterate) {
    const SolveHooks& hooks = solver_.hooks_;
    if (!hooks.progress && !hooks.pause) return;
    int pause = static_cast<int>(Pause::none);
    ranks_.on_root([&] {
      if (hooks.progress) hooks.progress({homotopy_.name, share, step, residual});
      if (hooks.pause && hooks.save) pause = static_cast<int>(hooks.pause());
    });
    ranks_.broadcast(pause);
    if (pause == static_cast<int>(Pause::none)) return;
    remember(share, iterate);
    ranks_.on_root([&] { hooks.save(solver_.state_); });
    if (pause == static_cast<int>(Pause::save_and_stop)) {
      throw Interrupted(fmt::format("saved a checkpoint at step {} of the {}; the same command goes on from it", step,
                                    homotopy_.name));
    }
  }

  /// The code of a country that all but stops importing at the share reached, though no border closes on it.
  std::string nearly_closed_country() const {
    if (share_reached_ == 0) return {};
    const Problem problem = homotopy_.problem(share_reached_);
    StackedSystem system(layout_, problem);
    Buffer error = reached_;
    system.evaluate(reached_.data(), error.data());
    const Table home_share = system.levels()[reported::home_share];
    const Problem whole = homotopy_.problem(1);
    std::string iso;
    double fewest_imports = negligible_import_share;
    for (int row = 0; ranks_.is_root() && row < home_share.rows(); ++row) {
      if (std::ranges::max(whole.timeline.blocs(whole.first_year + row)) > 0) continue;
      for (int i = 0; i < home_share.columns(); ++i) {
        const double imports = 1 - home_share(row, i);
        if (imports >= fewest_imports || home_share.columns() == 1) continue;
        fewest_imports = imports;
        iso = problem.economy.iso[i];
      }
    }
    ranks_.broadcast(iso);
    return iso;
  }

  [[noreturn]] void give_up() const {
    if (by_tatonnement_) {
      throw NoSolution(
          fmt::format("the paper's algorithm found no solution for the {}: the worst was {}. It cannot solve paths on "
                      "which investment rests on zero, nor every other; use solver.method = \"newton\".",
                      homotopy_.name, failure_.worst));
    }
    std::string mend = stage_ ? "There may be no equilibrium: try a smaller shock, or raise solver.max_newton_steps."
                              : "There may be no equilibrium: try a smaller shock.";
    if (failure_.residual < rounding_floor) {
      mend = "That is rounding error: raise solver.tolerance.";
    } else if (const std::string isolated = nearly_closed_country(); !isolated.empty()) {
      mend = fmt::format(
          "By then {} imports next to nothing, which leaves its terms of trade all but undetermined: "
          "close borders with an autarky shock instead of prohibitive costs.",
          isolated);
    }
    throw NoSolution(
        fmt::format("no solution found for the {}. Continuation reached {:.1f}% of {}; at {:.1f}% the worst was {}. {}",
                    homotopy_.name, std::floor(1000 * share_reached_) / 10, homotopy_.whole, 100 * share_failed_,
                    failure_.worst, mend));
  }

  Solver& solver_;
  const Homotopy& homotopy_;
  const Layout& layout_;
  const Communicator& ranks_;
  std::optional<std::size_t> stage_;
  double share_reached_ = 0;
  double share_failed_ = 1;
  double step_ = 0.5;
  bool by_tatonnement_ = false;
  Buffer reached_;
  AttemptResult failure_;
  std::vector<Table> levels_;
};

Solver::Solver(const Communicator& ranks, int countries, const SolverOptions& options, GridShape path_grid,
               const SolveHooks& hooks)
    : ranks_(ranks),
      options_(options),
      hooks_(hooks),
      path_shape_(path_grid),
      year_grid_(ranks, std::clamp(countries / countries_worth_a_rank, 1, ranks.size()), 1) {
  statistics_.ranks = ranks.size();
  statistics_.grid = path_grid;
}

std::vector<Table> Solver::solve_one_year(const Homotopy& homotopy) {
  std::vector<Table> levels;
  year_grid_.run([&] {
    const Layout layout(year_grid_, homotopy.problem(1).countries(), 1);
    levels = Walk(*this, homotopy, layout, std::nullopt).run();
  });
  return levels;
}

std::vector<Table> Solver::solve_path(const Homotopy& homotopy) {
  const Problem problem = homotopy.problem(1);
  const RankGrid grid(ranks_, path_shape_.countries, std::min(path_shape_.years, problem.years));
  const std::size_t stage = paths_begun_++;
  std::vector<Table> levels;
  grid.run([&] {
    const Layout layout(grid, problem.countries(), problem.years);
    levels = Walk(*this, homotopy, layout, stage).run();
  });
  return levels;
}

}  // namespace dyntrade

#include "newton/newton.hpp"

#include <array>
#include <cmath>
#include <exception>
#include <limits>
#include <optional>
#include <tuple>

#include "base/error.hpp"
#include "newton/vector_pool.hpp"
#include "parallel/petsc_handle.hpp"
#include "parallel/petsc_options.hpp"

namespace dyntrade {
namespace {

constexpr int max_krylov_iterations = 120;
/// A step that took more is reason to ask for a better preconditioner.
constexpr int many_krylov_iterations = 18;
constexpr int most_halvings = 12;

/// The vectors of a system with more unknowns than this on a rank take too much memory to keep.
constexpr std::size_t largest_kept = 1U << 18U;

}  // namespace

/// PETSc's view of a NonlinearSystem, and then of any other of its shape. No exception may cross one of its callbacks.
class PetscNewton {
 public:
  PetscNewton(const NonlinearSystem& system, const AttemptOptions& options)
      : ranks_(system.ranks()), shape_(shape_of(system, options)), vectors_(ranks_, system.size()) {
    const MPI_Comm ranks = ranks_.handle();
    const auto size = static_cast<PetscInt>(system.size());
    vectors_.wrap(nullptr, x_.out());
    check(VecDuplicate(x_, error_.out()));
    check(MatCreateShell(ranks, size, size, PETSC_DETERMINE, PETSC_DETERMINE, this, jacobian_.out()));
    check(MatShellSetManageScalingShifts(jacobian_));
    check(MatShellSetOperation(jacobian_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));

    check(SNESCreate(ranks, snes_.out()));
    check(SNESSetOptionsPrefix(snes_, options.prefix));
    check(SNESSetType(snes_, SNESNEWTONLS));
    check(SNESSetFunction(snes_, error_, evaluate, this));
    check(SNESSetJacobian(snes_, jacobian_, jacobian_, linearise, this));
    check(SNESSetConvergenceTest(snes_, judge, this, nullptr));
    check(SNESSetTolerances(snes_, 0, 0, 0, options.max_newton_steps, std::numeric_limits<int>::max()));
    // A step from a linear solve that ran out of iterations may still go downhill.
    check(SNESSetMaxLinearSolveFailures(snes_, 2));
    SNESLineSearch search = nullptr;
    check(SNESGetLineSearch(snes_, &search));
    check(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
#if PETSC_VERSION_GE(3, 21, 0)
    check(SNESLineSearchShellSetApply(search, search_line, this));
#else
    check(SNESLineSearchShellSetUserFunc(search, search_line, this));
#endif

    check(SNESGetKSP(snes_, &krylov_));
    // The flexible form keeps each preconditioned vector, and so saves one application a step.
    check(KSPSetType(krylov_, KSPFGMRES));
    check(KSPGMRESSetRestart(krylov_, system.krylov_basis()));
    check(KSPSetPCSide(krylov_, PC_RIGHT));
    check(KSPSetTolerances(krylov_, PETSC_DEFAULT, 0, PETSC_DEFAULT, max_krylov_iterations));
    PC levels = nullptr;
    check(KSPGetPC(krylov_, &levels));
    check(PCSetType(levels, PCSHELL));
    check(PCShellSetContext(levels, this));
    check(PCShellSetApply(levels, precondition));
    check(PCShellSetName(levels, "the model's own"));
    take_users_options(levels, options.prefix);
    check(PetscOptionsHasName(nullptr, options.prefix, "-ksp_rtol", &user_chose_accuracy_));
  }

  bool suits(const NonlinearSystem& system, const AttemptOptions& options) const {
    return system.ranks().handle() == ranks_.handle() && shape_of(system, options) == shape_;
  }

  AttemptResult solve(NonlinearSystem& system, Buffer& x, const AttemptOptions& options) {
    system_ = &system;
    options_ = &options;
    factored_at_.reset();
    judged_solved_ = false;
    norms_.clear();
    result_ = {};
    check(VecPlaceArray(x_, x.data()));
    blame_options_for_errors([&] { return SNESSolve(snes_, nullptr, x_); });
    if (fault_) std::rethrow_exception(fault_);
    // SNES can stop at a point that is no solution, and the user's options can make it keep something other than the
    // equations' errors in `error_`. So the equations are evaluated once more, without SNES.
    if (!judged_solved_ || user_gave_options_) {
      system.evaluate(VecReader(x_), VecWriter(error_));
      PetscReal norm = 0;
      check(VecNorm(error_, NORM_2, &norm));
      result_.residual = largest_error(norm);
    }
    result_.converged = result_.residual <= options_->tolerance;
    PetscInt iterations = 0;
    check(SNESGetLinearSolveIterations(snes_, &iterations));
    result_.krylov_iterations = static_cast<int>(iterations);
    if (!result_.converged) result_.worst = system_->describe_worst(VecReader(error_));
    check(VecResetArray(x_));
    system.hold(x.data());
    return result_;
  }

 private:
  using Shape = std::tuple<std::size_t, int, int>;
  static Shape shape_of(const NonlinearSystem& system, const AttemptOptions& options) {
    return {system.size(), system.krylov_basis(), options.max_newton_steps};
  }

  [[noreturn]] static void refuse_options(const std::string& reason) {
    throw InputError("these PETSc options cannot work: " + describe_petsc_options() + ". " + reason);
  }

  /// Our own set-up is fixed, so where the user gave options, they are what PETSc objects to, and on every rank.
  template <class Call>
  void blame_options_for_errors(Call call) {
    std::string objection;
    const PetscErrorCode code = call_quietly(call, objection);
    if (code == 0 || fault_) return;
    if (code != PETSC_ERR_MEM && user_gave_options_) refuse_options("PETSc says: " + objection);
    check(code, objection.c_str());
  }

  void take_users_options(PC preconditioner, const char* prefix) {
    blame_options_for_errors([&] { return SNESSetFromOptions(snes_); });
    PetscBool found = PETSC_FALSE;
    PetscBool only_products = PETSC_FALSE;
    check(SNESGetUseMatrixFree(snes_, &only_products, &found));
    if (found == PETSC_TRUE || only_products == PETSC_TRUE) {
      refuse_options("dyntrade has exact derivatives, which finite differences cannot replace: leave out snes_mf");
    }
    check(PetscObjectTypeCompareAny(reinterpret_cast<PetscObject>(preconditioner), &found, PCSHELL, PCNONE, ""));
    if (found == PETSC_FALSE) {
      refuse_options("PETSc's preconditioners need a matrix, and dyntrade never forms one: leave out pc_type");
    }
    check(PetscObjectTypeCompareAny(reinterpret_cast<PetscObject>(SNES{snes_}), &found, SNESKSPONLY,
                                    SNESKSPTRANSPOSEONLY, ""));
    if (found == PETSC_TRUE) refuse_options("One linear solve cannot solve a nonlinear model: leave out snes_type");
    check(PetscOptionsHasName(nullptr, prefix, "-snes_convergence_test", &found));
    if (found == PETSC_TRUE) {
      refuse_options("dyntrade judges convergence itself: leave out snes_convergence_test, and set solver.tolerance");
    }
    PCSide side = PC_RIGHT;
    check(SNESHasNPC(snes_, &found));
    check(SNESGetNPCSide(snes_, &side));
    if (found == PETSC_TRUE && side == PC_LEFT) {
      refuse_options("A nonlinear preconditioner on the left would replace the model's equations: leave out npc_snes");
    }
  }

  template <class Work>
  static PetscErrorCode guarded(void* context, Work work) noexcept {
    PetscNewton& self = *static_cast<PetscNewton*>(context);
    try {
      work(self);
      return petsc_success;
    } catch (...) {
      self.fault_ = std::current_exception();
      return PETSC_ERR_LIB;
    }
  }

  static PetscErrorCode evaluate(SNES /*snes*/, Vec x, Vec error, void* context) {
    return guarded(context, [&](PetscNewton& self) { self.system_->evaluate(VecReader(x), VecWriter(error)); });
  }

  static PetscErrorCode linearise(SNES /*snes*/, Vec x, Mat /*jacobian*/, Mat /*same*/, void* context) {
    return guarded(context, [&](PetscNewton& self) { self.prepare_step(x); });
  }

  static PetscErrorCode multiply(Mat jacobian, Vec step, Vec change) {
    void* context = nullptr;
    if (const PetscErrorCode code = MatShellGetContext(jacobian, &context)) return code;
    return guarded(context,
                   [&](PetscNewton& self) { self.system_->differentiate(VecReader(step), VecWriter(change)); });
  }

  static PetscErrorCode precondition(PC levels, Vec error, Vec step) {
    void* context = nullptr;
    if (const PetscErrorCode code = PCShellGetContext(levels, &context)) return code;
    return guarded(context, [&](PetscNewton& self) { self.system_->precondition(VecReader(error), VecWriter(step)); });
  }

  static PetscErrorCode search_line(SNESLineSearch search, void* context) {
    return guarded(context, [&](PetscNewton& self) { self.backtrack(search); });
  }

  static PetscErrorCode judge(SNES /*snes*/, PetscInt step, PetscReal /*x_norm*/, PetscReal /*step_norm*/,
                              PetscReal norm, SNESConvergedReason* reason, void* context) {
    return guarded(context, [&](PetscNewton& self) { *reason = self.verdict(static_cast<int>(step), norm); });
  }

  /// Halves the step until the errors fall. PETSc's own search would spend a Jacobian product on their slope.
  void backtrack(SNESLineSearch search) {
    Vec step = nullptr;
    check(SNESLineSearchGetVecs(search, nullptr, nullptr, &step, nullptr, nullptr));
    // Some of PETSc's other methods search before they first ask for a verdict.
    const double before = norms_.empty() ? std::numeric_limits<double>::max() : norms_.back();
    double taken = 0;
    for (int halvings = 0; halvings <= most_halvings; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      check(VecAXPY(x_, taken - length, step));
      taken = length;
      check(SNESComputeFunction(snes_, x_, error_));
      PetscReal norm = 0;
      check(VecNorm(error_, NORM_2, &norm));
      if (norm <= (1 - 1e-4 * length) * before) {
        check(SNESLineSearchSetLambda(search, length));
        check(SNESLineSearchSetNorms(search, 0, norm, 0));
        return;
      }
    }
    check(VecAXPY(x_, taken, step));
    check(SNESLineSearchSetNorms(search, 0, before, 0));
    check(SNESLineSearchSetReason(search, SNES_LINESEARCH_FAILED_REDUCT));
  }

  /// `norm` is the 2-norm: a maximum can pass over a NaN, and a sum of squares cannot.
  double largest_error(double norm) const {
    if (!std::isfinite(norm)) return std::numeric_limits<double>::infinity();
    check(VecNorm(error_, NORM_INFINITY, &norm));
    return norm;
  }

  SNESConvergedReason verdict(int step, double norm) {
    result_.newton_steps = step;
    result_.residual = largest_error(norm);
    norms_.push_back(norm);
    judged_solved_ = result_.residual <= options_->tolerance;
    if (judged_solved_) return SNES_CONVERGED_FNORM_ABS;
    if (step > 0 && options_->after_step) {
      try {
        options_->after_step(step, result_.residual, VecReader(x_));
      } catch (...) {
        fault_ = std::current_exception();
        return SNES_DIVERGED_INNER;
      }
    }
    // Continuation does better than a Newton's method that crawls.
    constexpr std::size_t patience = 5;
    const bool crawling = norms_.size() > patience && norm > 0.7 * norms_[norms_.size() - 1 - patience];
    return crawling ? SNES_DIVERGED_LOCAL_MIN : SNES_CONVERGED_ITERATING;
  }

  void prepare_step(Vec x) {
    system_->hold(VecReader(x));
    const double residual = result_.residual;
    PetscInt in_last_step = 0, iterations = 0;
    check(KSPGetIterationNumber(krylov_, &in_last_step));
    check(SNESGetLinearSolveIterations(snes_, &iterations));
    if (factored_at_ && in_last_step > many_krylov_iterations && system_->refine()) factored_at_.reset();
    // Near the solution the Jacobian hardly moves, and the old factors serve as well as new ones.
    if (!factored_at_ || (residual > 0.03 && iterations - *factored_at_ >= system_->factoring_cost())) {
      system_->factor();
      factored_at_ = iterations;
    }
    if (user_chose_accuracy_ == PETSC_TRUE) return;
    // Solve the linear system only as far as Newton's quadratic error, or the tolerance, makes worthwhile.
    const double accuracy = std::min(0.2, std::max(5 * residual, 0.9 * options_->tolerance / residual));
    check(KSPSetTolerances(krylov_, accuracy, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }

  Communicator ranks_;
  Shape shape_;
  NonlinearSystem* system_ = nullptr;
  const AttemptOptions* options_ = nullptr;
  VectorPool vectors_;
  VecHandle x_, error_;
  MatHandle jacobian_;
  SnesHandle snes_;
  KSP krylov_ = nullptr;
  bool user_gave_options_ = !describe_petsc_options().empty();
  PetscBool user_chose_accuracy_ = PETSC_FALSE;
  /// The Krylov iterations before the last factoring.
  std::optional<PetscInt> factored_at_;
  bool judged_solved_ = false;
  std::vector<double> norms_;
  AttemptResult result_;
  std::exception_ptr fault_;
};

NewtonSolvers::NewtonSolvers() = default;
NewtonSolvers::~NewtonSolvers() = default;

AttemptResult NewtonSolvers::solve(NonlinearSystem& system, Buffer& x, const AttemptOptions& options) {
  std::unique_ptr<PetscNewton>& place = kept_[options.prefix != nullptr ? options.prefix : ""];
  std::unique_ptr<PetscNewton> solver = std::move(place);
  std::array<double, 2> verdicts{solver && solver->suits(system, options) ? 0.0 : 1.0, static_cast<double>(x.size())};
  system.ranks().max(verdicts);
  const auto [unsuited, size] = verdicts;
  if (unsuited > 0) solver.reset();
  if (!solver) solver = std::make_unique<PetscNewton>(system, options);
  AttemptResult result = solver->solve(system, x, options);
  // One that failed or threw may be in any state.
  if (result.converged && size <= largest_kept) place = std::move(solver);
  return result;
}

AttemptResult newton(NonlinearSystem& system, Buffer& x, const AttemptOptions& options) {
  return options.solvers != nullptr ? options.solvers->solve(system, x, options)
                                    : PetscNewton(system, options).solve(system, x, options);
}

}  // namespace dyntrade

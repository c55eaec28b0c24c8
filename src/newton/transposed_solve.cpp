#include "newton/transposed_solve.hpp"

#include <array>
#include <cmath>
#include <exception>

#include "base/error.hpp"
#include "base/format.hpp"
#include "newton/vector_pool.hpp"
#include "parallel/petsc_handle.hpp"

namespace dyntrade {
namespace {

/// What PETSc's callbacks work with. No exception may cross them.
struct TransposedCall {
  NonlinearSystem& system;
  std::exception_ptr fault;

  PetscErrorCode run(void (NonlinearSystem::*method)(const double*, double*), Vec from, Vec to) noexcept {
    try {
      (system.*method)(VecReader(from), VecWriter(to));
      return petsc_success;
    } catch (...) {
      fault = std::current_exception();
      return PETSC_ERR_LIB;
    }
  }
};

PetscErrorCode multiply_transposed(Mat matrix, Vec from, Vec to) {
  void* call = nullptr;
  if (const PetscErrorCode code = MatShellGetContext(matrix, &call)) return code;
  return static_cast<TransposedCall*>(call)->run(&NonlinearSystem::differentiate_transposed, from, to);
}

PetscErrorCode precondition_transposed(PC levels, Vec from, Vec to) {
  void* call = nullptr;
  if (const PetscErrorCode code = PCShellGetContext(levels, &call)) return code;
  return static_cast<TransposedCall*>(call)->run(&NonlinearSystem::precondition_transposed, from, to);
}

}  // namespace

TransposedSolution solve_transposed(NonlinearSystem& system, const Buffer& slopes, double accuracy) {
  constexpr int most_iterations = 300;
  const MPI_Comm ranks = system.ranks().handle();
  const auto size = static_cast<PetscInt>(system.size());
  TransposedSolution solution{Buffer(system.size(), 0.0)};
  TransposedCall call{system};
  VectorPool vectors(system.ranks(), system.size());
  VecHandle right, multipliers;
  vectors.wrap(const_cast<double*>(slopes.data()), right.out());
  vectors.wrap(solution.multipliers.data(), multipliers.out());
  MatHandle transpose;
  check(MatCreateShell(ranks, size, size, PETSC_DETERMINE, PETSC_DETERMINE, &call, transpose.out()));
  check(MatShellSetManageScalingShifts(transpose));
  check(MatShellSetOperation(transpose, MATOP_MULT, reinterpret_cast<void (*)()>(multiply_transposed)));

  KspHandle krylov;
  check(KSPCreate(ranks, krylov.out()));
  check(KSPSetOperators(krylov, transpose, transpose));
  check(KSPSetType(krylov, KSPFGMRES));
  check(KSPGMRESSetRestart(krylov, system.krylov_basis()));
  check(KSPSetTolerances(krylov, accuracy, 0, PETSC_DEFAULT, most_iterations));
  PC levels = nullptr;
  check(KSPGetPC(krylov, &levels));
  check(PCSetType(levels, PCSHELL));
  check(PCShellSetContext(levels, &call));
  check(PCShellSetApply(levels, precondition_transposed));
  std::string objection;
  const PetscErrorCode code = call_quietly([&] { return KSPSolve(krylov, right, multipliers); }, objection);
  if (call.fault) std::rethrow_exception(call.fault);
  check(code, objection.c_str());

  PetscInt iterations = 0;
  check(KSPGetIterationNumber(krylov, &iterations));
  solution.krylov_iterations = static_cast<int>(iterations);
  // GMRES only estimates its error, so the verdict rests on the equations.
  Buffer product(system.size());
  system.differentiate_transposed(solution.multipliers.data(), product.data());
  std::array<double, 2> squares{};
  for (std::size_t k = 0; k < product.size(); ++k) {
    squares[0] += (product[k] - slopes[k]) * (product[k] - slopes[k]);
    squares[1] += slopes[k] * slopes[k];
  }
  system.ranks().sum(squares);
  const double error = std::sqrt(squares[0]), length = std::sqrt(squares[1]);
  if (error <= 2 * accuracy * length) return solution;
  throw NoSolution(
      fmt::format("the slopes could not be found: after {} iterations they are off by {:.2g} of their size", iterations,
                  error / length));
}

}  // namespace dyntrade

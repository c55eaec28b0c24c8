#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "dynamics/model/experiment.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// How Dynare is told to solve. Its manual explains each.
struct DynareOptions {
  /// What the model is turned into: Octave functions, Dynare's own bytecode, or compiled C.
  enum class Evaluation { interpreted, bytecode, use_dll };
  Evaluation evaluation = Evaluation::bytecode;
  int stack_solve_algo = 0;
  /// Dynare's tolf: the largest residual allowed.
  double tolerance = 1e-10;
  int max_iterations = 50;
};

/// Collective. Writes transition.mod and the files it reads; `dynare transition` in `folder` then solves the path and
/// writes dynare_gains.csv and dynare_run.csv (docs/dynare.md). It solves the scenario itself too, for the gains to
/// compare with, but Dynare starts from the steady state's guess. Throws InputError for what the model file cannot
/// express, and returns the solve's warnings.
std::vector<std::string> export_dynare(const Communicator& ranks, const Economy& economy, const Experiment& experiment,
                                       const std::filesystem::path& folder, const DynareOptions& options = {});

}  // namespace dyntrade

#include "cycles/engine/pencil.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dyntrade::cycles {
namespace {

/// Links the two ends of a stretch of periods:  s(end) = ss s(before) + sf f(after),  f(start) = fs s + ff f.
struct Stretch {
  Matrix ss, sf, fs, ff;
};

/// Joins two copies end to end, and removes the period where they meet.
std::optional<Stretch> doubled(const Stretch& half) {
  const int states = half.ss.rows(), expectations = half.ff.rows();
  const auto middle = solve_linear(identity(states) - half.sf * half.fs, side_by_side(half.ss, half.sf * half.ff));
  if (!middle) return std::nullopt;
  const Matrix from_s = block(*middle, 0, 0, states, states), from_f = block(*middle, 0, states, states, expectations);
  const Matrix onward = half.ff * half.fs;
  return Stretch{half.ss * from_s, half.sf + half.ss * from_f, half.fs + onward * from_s,
                 half.ff * half.ff + onward * from_f};
}

std::optional<Matrix> limit_of_doubling(Stretch stretch) {
  constexpr int most_doublings = 40;
  for (int step = 0; step < most_doublings; ++step) {
    auto longer = doubled(stretch);
    if (!longer) break;
    const double change = largest(longer->fs - stretch.fs), size = largest(longer->fs);
    if (!std::isfinite(size)) break;
    stretch = std::move(*longer);
    if (change <= 1e-14 * size && largest(stretch.ss) * largest(stretch.ff) < 1e-8) return stretch.fs;
  }
  return std::nullopt;
}

}  // namespace

PencilSolution solve_by_qz(const Pencil& pencil, double bound) {
  const int states = pencil.states;
  const Schur schur = ordered_qz(pencil.earlier, -1.0 * pencil.later, bound);
  PencilSolution result{schur.roots, std::nullopt};
  if (schur.basis.rows() != pencil.earlier.rows() || schur.basis.columns() != states) return result;
  const auto inverse = solve_linear(block(schur.basis, 0, 0, states, states), identity(states));
  // The basis is orthonormal, so a huge inverse means that some state lies outside the stable space.
  if (inverse && largest(*inverse) < 1e12) {
    result.expectation_rule = block(schur.basis, states, 0, pencil.expectations(), states) * *inverse;
  }
  return result;
}

std::optional<PencilSolution> solve_by_cyclic_reduction(const Pencil& pencil, double bound) {
  const int s = pencil.states, f = pencil.expectations(), size = s + f;
  const auto period =
      solve_linear(side_by_side(block(pencil.later, 0, 0, size, s), block(pencil.earlier, 0, s, size, f)),
                   -1.0 * side_by_side(block(pencil.earlier, 0, 0, size, s), block(pencil.later, 0, s, size, f)));
  if (!period) return std::nullopt;
  const Stretch one{block(*period, 0, 0, s, s), block(*period, 0, s, s, f), block(*period, s, 0, f, s),
                    block(*period, s, s, f, f)};
  const auto rule = limit_of_doubling(one);
  if (!rule) return std::nullopt;

  // The rule splits the roots: those of the states' law of motion, and the inverses of those that discount the future.
  const auto backward = solve_linear(identity(s) - one.sf * *rule, one.ss);
  const auto forward = solve_linear(identity(f) - *rule * one.sf, one.ff);
  if (!backward || !forward) return std::nullopt;
  PencilSolution result{eigenvalues(*backward), rule};
  const auto is_within = [&](std::complex<double> root) { return std::abs(root) <= bound; };
  if (!std::ranges::all_of(result.roots, is_within)) return std::nullopt;
  for (const auto inverse : eigenvalues(*forward)) {
    result.roots.push_back(std::abs(inverse) > 1e-13 ? 1.0 / inverse : std::numeric_limits<double>::infinity());
    if (is_within(result.roots.back())) return std::nullopt;
  }
  return result;
}

}  // namespace dyntrade::cycles

#pragma once

#include <numeric>

#include <catch2/catch.hpp>

#include "newton/system.hpp"
#include "support/solving.hpp"

namespace dyntrade::test {

/// Numbers between −1 and 1, which differ by rank and by `draw`.
inline Buffer noise_like(const Buffer& vector, int draw) {
  Buffer values(vector.size());
  for (int k = 0; k < std::ssize(values); ++k) values[k] = noise(k, Communicator::world().rank(), 0, draw);
  return values;
}

/// Over all ranks.
inline double inner_product(const Buffer& a, const Buffer& b) {
  return Communicator::world().sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
}

/// At a random point near `centre`: the Jacobian's product against central differences, and ⟨u, Av⟩ = ⟨Aᵀu, v⟩ for the
/// Jacobian and for the preconditioner.
inline void check_derivatives(NonlinearSystem& system, const Buffer& centre) {
  const Buffer offset = noise_like(centre, 0), v = noise_like(centre, 1), u = noise_like(centre, 2);
  const auto errors_at = [&](double length) {
    Buffer x = centre, errors(centre.size());
    for (std::size_t k = 0; k < x.size(); ++k) x[k] += 0.05 * offset[k] + length * v[k];
    system.evaluate(x.data(), errors.data());
    return errors;
  };
  constexpr double length = 1e-6;
  Buffer differences = errors_at(length), forward(centre.size()), backward(centre.size());
  const Buffer below = errors_at(-length);
  for (std::size_t k = 0; k < below.size(); ++k) differences[k] = (differences[k] - below[k]) / (2 * length);
  errors_at(0);
  system.differentiate(v.data(), forward.data());
  CHECK(largest_gap(differences, forward) < 1e-7);
  CHECK(Communicator::world().max(std::ranges::max(forward)) > 1);

  const auto check_transposes = [&](double accuracy) {
    const double scale = std::sqrt(inner_product(u, u) * inner_product(forward, forward));
    CHECK(std::abs(inner_product(u, forward) - inner_product(backward, v)) < accuracy * scale);
  };
  system.differentiate_transposed(u.data(), backward.data());
  check_transposes(1e-14);
  system.factor();
  system.precondition(v.data(), forward.data());
  system.precondition_transposed(u.data(), backward.data());
  check_transposes(1e-11);
}

}  // namespace dyntrade::test

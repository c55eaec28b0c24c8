#pragma once

// Lanes with derivatives in several directions, and the ways in which the equations are evaluated.

#include <array>

#include "parallel/lanes.hpp"

namespace dyntrade::KERNEL_SET {

template <int Directions>
struct Dual {
  Lanes value;
  std::array<Lanes, Directions> slope;

  /// The variable that moves along `direction`.
  static Dual variable(Lanes value, int direction) {
    return combine(value, [&](int d) { return d == direction ? splat(1) : Lanes{}; });
  }
  static Dual constant(Lanes value) {
    return combine(value, [](int /*d*/) { return Lanes{}; });
  }
  /// f(this), given f and f′ at this value.
  Dual chain(Lanes f, Lanes derivative) const {
    return combine(f, [&](int d) { return derivative * slope[d]; });
  }
  template <class Slope>
  static Dual combine(Lanes value, Slope slope_along) {
    Dual result;
    result.value = value;
#pragma GCC unroll 16
    for (int d = 0; d < Directions; ++d) result.slope[d] = slope_along(d);
    return result;
  }

  friend Dual operator+(const Dual& a, const Dual& b) {
    return combine(a.value + b.value, [&](int d) { return a.slope[d] + b.slope[d]; });
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return combine(a.value - b.value, [&](int d) { return a.slope[d] - b.slope[d]; });
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return combine(a.value * b.value, [&](int d) { return a.slope[d] * b.value + a.value * b.slope[d]; });
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const Lanes inverse = 1 / b.value;
    const Lanes ratio = a.value * inverse;
    return combine(ratio, [&](int d) { return (a.slope[d] - ratio * b.slope[d]) * inverse; });
  }
  friend Dual operator+(const Dual& a, Lanes b) { return {a.value + b, a.slope}; }
  friend Dual operator-(const Dual& a, Lanes b) { return {a.value - b, a.slope}; }
  friend Dual operator*(Lanes a, const Dual& b) { return b.chain(a * b.value, a); }
  friend Dual operator+(const Dual& a, double b) { return a + splat(b); }
  friend Dual operator-(const Dual& a, double b) { return a - splat(b); }
  friend Dual operator*(double a, const Dual& b) { return splat(a) * b; }
};

/// Plain values.
struct Evaluate {
  static Lanes exp(Lanes x) { return KERNEL_SET::exp(x); }
  static Lanes log(Lanes x) { return KERNEL_SET::log(x); }
  static Lanes positive_part(Lanes x) { return x < 0 ? Lanes{} : x; }
};

/// Plain values, keeping each exponential for the derivatives to come.
struct KeepExponentials : Evaluate {
  double* next;

  Lanes exp(Lanes x) {
    const Lanes result = Evaluate::exp(x);
    store(next, result);
    next += width;
    return result;
  }
};

/// Derivatives at the point last evaluated. No derivative needs a logarithm's value, so it is left as NaN, which an
/// equation that came to need it could not hide.
struct Slope {
  template <int Directions>
  static Dual<Directions> log(const Dual<Directions>& x) {
    return x.chain(splat(__builtin_nan("")), 1 / x.value);
  }
  template <int Directions>
  static Dual<Directions> positive_part(const Dual<Directions>& x) {
    return x.chain(Evaluate::positive_part(x.value), x.value < 0 ? Lanes{} : splat(1));
  }
};

/// The same with the exponentials that were kept, in the same order, so that a derivative costs arithmetic alone.
struct ReuseExponentials : Slope {
  const double* next;

  template <int Directions>
  Dual<Directions> exp(const Dual<Directions>& x) {
    const Lanes result = load(next);
    next += width;
    return x.chain(result, result);
  }
};

}  // namespace dyntrade::KERNEL_SET

#pragma once

#include <cmath>

#include "sectors/engine/formulas.hpp"

namespace dyntrade::sectors {

/// A bundle with a constant elasticity of substitution e. Its price index is P^(1−e) = Σ share × p^(1−e), and each
/// part's share of spending changes by (p/P)^(1−e). With e = 1 these are Cobb-Douglas. All prices are given as logs,
/// and the shares add up to 1:
///
///     log_index = nest.index(Σ share × nest.term(log_price))
class Nest {
 public:
  explicit Nest(double elasticity) : power_(1 - elasticity) {}

  /// p^(1−e), or (p^(1−e) − 1)/(1 − e) where e is near 1.
  Value term(const Value& log_price) const {
    if (!is_near_one()) return weight(log_price);
    const Value x = power_ * log_price;
    return log_price * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x / 120))));
  }
  Value index(const Value& terms) const {
    if (!is_near_one()) return log(terms) / power_;
    const Value x = power_ * terms;
    return terms * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x / 5))));
  }
  /// p^(1−e)
  Value weight(const Value& log_price) const { return exp(power_ * log_price); }

 private:
  /// There the powers are so near 1 that they lose their digits, and the first terms of a series are exact enough.
  bool is_near_one() const { return std::abs(power_) < 1e-3; }

  double power_;
};

}  // namespace dyntrade::sectors

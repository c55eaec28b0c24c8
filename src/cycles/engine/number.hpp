#pragma once

#include <functional>
#include <span>
#include <vector>

namespace dyntrade::cycles {

/// The derivative with respect to one unknown at one date: -1 is last period, 0 this one, 1 the next.
struct Partial {
  int unknown = 0;
  int date = 0;
  double value = 0.0;
};

/// A value with its exact derivatives. Only those that can differ from zero are kept, so an equation costs the same
/// however large its model is.
class Number {
 public:
  /// A constant.
  Number(double value = 0.0) : value_(value) {}
  static Number unknown(int index, double value, double derivative = 1.0);
  /// `value`, with the derivatives of `left_slope * left + right_slope * right`.
  static Number chain(double value, double left_slope, const Number& left, double right_slope = 0.0,
                      const Number& right = {});

  double value() const { return value_; }
  /// Sorted by unknown, then date.
  std::span<const Partial> partials() const { return partials_; }
  Number shifted(int periods) const;

  Number& operator+=(const Number& other);
  Number& operator-=(const Number& other);
  Number& operator*=(const Number& other);
  Number& operator/=(const Number& other);

 private:
  double value_;
  std::vector<Partial> partials_;
};

Number operator-(const Number& x);
Number operator+(const Number& x, const Number& y);
Number operator-(const Number& x, const Number& y);
Number operator*(const Number& x, const Number& y);
Number operator/(const Number& x, const Number& y);
Number exp(const Number& x);
Number log(const Number& x);
Number sqrt(const Number& x);
Number pow(const Number& x, double power);
Number pow(const Number& x, const Number& power);

/// Any expression one period later, in expectation, or one period earlier. Its steady-state value is the same.
inline Number next(const Number& x) { return x.shifted(1); }
inline Number last(const Number& x) { return x.shifted(-1); }

/// term(0) + ... + term(count - 1).
Number sum(int count, const std::function<Number(int)>& term);

}  // namespace dyntrade::cycles

#include "cycles/engine/number.hpp"

#include <cmath>
#include <utility>

namespace dyntrade::cycles {
namespace {

bool precedes(const Partial& a, const Partial& b) {
  return std::pair(a.unknown, a.date) < std::pair(b.unknown, b.date);
}

// Halving keeps a long sum from copying its growing list of derivatives once per term.
Number sum_between(int first, int end, const std::function<Number(int)>& term) {
  if (end - first == 1) return term(first);
  const int middle = first + (end - first) / 2;
  return sum_between(first, middle, term) + sum_between(middle, end, term);
}

}  // namespace

Number Number::unknown(int index, double value, double derivative) {
  Number result(value);
  result.partials_.push_back({index, 0, derivative});
  return result;
}

Number Number::chain(double value, double left_slope, const Number& left, double right_slope, const Number& right) {
  Number result(value);
  result.partials_.reserve(left.partials_.size() + right.partials_.size());
  auto other = right.partials_.begin();
  const auto end = right.partials_.end();
  const auto take_other = [&] {
    result.partials_.push_back({other->unknown, other->date, right_slope * other->value});
    ++other;
  };
  for (Partial partial : left.partials_) {
    while (other != end && precedes(*other, partial)) take_other();
    partial.value *= left_slope;
    if (other != end && !precedes(partial, *other)) partial.value += right_slope * (other++)->value;
    result.partials_.push_back(partial);
  }
  while (other != end) take_other();
  return result;
}

Number Number::shifted(int periods) const {
  Number result = *this;
  for (Partial& partial : result.partials_) partial.date += periods;
  return result;
}

Number& Number::operator+=(const Number& other) { return *this = *this + other; }
Number& Number::operator-=(const Number& other) { return *this = *this - other; }
Number& Number::operator*=(const Number& other) { return *this = *this * other; }
Number& Number::operator/=(const Number& other) { return *this = *this / other; }

Number operator-(const Number& x) { return Number::chain(-x.value(), -1.0, x); }
Number operator+(const Number& x, const Number& y) { return Number::chain(x.value() + y.value(), 1.0, x, 1.0, y); }
Number operator-(const Number& x, const Number& y) { return Number::chain(x.value() - y.value(), 1.0, x, -1.0, y); }

Number operator*(const Number& x, const Number& y) {
  return Number::chain(x.value() * y.value(), y.value(), x, x.value(), y);
}

Number operator/(const Number& x, const Number& y) {
  const double ratio = x.value() / y.value();
  return Number::chain(ratio, 1.0 / y.value(), x, -ratio / y.value(), y);
}

Number exp(const Number& x) {
  const double value = std::exp(x.value());
  return Number::chain(value, value, x);
}

Number log(const Number& x) { return Number::chain(std::log(x.value()), 1.0 / x.value(), x); }
Number sqrt(const Number& x) { return pow(x, 0.5); }

Number pow(const Number& x, double power) {
  if (power == 0.0) return 1.0;
  return Number::chain(std::pow(x.value(), power), power * std::pow(x.value(), power - 1.0), x);
}

Number pow(const Number& x, const Number& power) {
  return power.partials().empty() ? pow(x, power.value()) : exp(power * log(x));
}

Number sum(int count, const std::function<Number(int)>& term) {
  return count > 0 ? sum_between(0, count, term) : Number();
}

}  // namespace dyntrade::cycles

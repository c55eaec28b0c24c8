#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/verify/verify.hpp"

namespace dyntrade::verify {

struct Place {
  /// Such as "final steady state"; empty for the path lived.
  std::string_view part;
  /// 0 where there is none.
  int year = 0;
};

/// Keeps each condition's largest error, in the order in which the conditions were first met.
class ErrorLog {
 public:
  /// `first_year` is the calendar year of year 1.
  ErrorLog(const std::vector<std::string>& iso, int first_year) : iso_(&iso), first_year_(first_year) {}

  /// The sign of `error` does not matter, and NaN is the worst of all. A negative `country` means the world.
  void record(std::string_view condition, Place place, int country, double error);
  void require(std::string_view condition, Place place, int country, bool holds) {
    record(condition, place, country, holds ? 0 : INFINITY);
  }
  const std::vector<ConditionError>& largest() const { return errors_; }

 private:
  const std::vector<std::string>* iso_;
  int first_year_;
  std::vector<ConditionError> errors_;
};

/// For two values that should be equal and are not both close to 0.
inline double relative_gap(double value, double expected) { return value == expected ? 0 : value / expected - 1; }

}  // namespace dyntrade::verify

#include "dynamics/verify/error_log.hpp"

#include <algorithm>

namespace dyntrade::verify {

void ErrorLog::record(std::string_view condition, Place place, int country, double error) {
  const auto found = std::ranges::find(errors_, condition, &ConditionError::condition);
  ConditionError& worst =
      found != errors_.end() ? *found : errors_.emplace_back(ConditionError{std::string(condition)});
  error = std::isnan(error) ? INFINITY : std::abs(error);
  if (error <= worst.error) return;
  worst.error = error;
  worst.place = country < 0 ? "world" : (*iso_)[country];
  if (!place.part.empty()) worst.place += ", " + std::string(place.part);
  if (place.year > 0) worst.place += ", year " + std::to_string(place.year + first_year_ - 1);
}

}  // namespace dyntrade::verify

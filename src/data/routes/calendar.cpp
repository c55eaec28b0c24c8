#include "data/routes/calendar.hpp"

#include <utility>

#include "base/format.hpp"

namespace dyntrade {

int Calendar::model_year(int written, const std::string& place) {
  if (written < first_year_) {
    faults_.add(place, fmt::format("{} comes before the first year, {}; write calendar years from then on, or change "
                                   "economy.first_year",
                                   written, first_year_));
    return 1;
  }
  if (first_year_ == 1 && written >= 1800 && written <= 2500) {
    const std::string doubt = fmt::format(
        "{} looks like a calendar year, but years count from 1; set economy.first_year to the calendar year in which "
        "the path begins",
        written);
    if (written > horizon_) {
      faults_.add(place, doubt);
      return 1;
    }
    if (!std::exchange(warned_, true)) warnings_.push_back(place + ": " + doubt);
  }
  return written - first_year_ + 1;
}

}  // namespace dyntrade

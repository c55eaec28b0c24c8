#include "parallel/grid_choice.hpp"

#include <algorithm>
#include <tuple>

namespace dyntrade {

GridShape choose_grid(GridShape largest, int ranks, const std::function<double(GridShape)>& time) {
  GridShape fastest{1, 1};
  double least = time(fastest);
  for (int countries = 1; countries <= std::min(ranks, largest.countries); ++countries) {
    for (int years = 1; years <= std::min(ranks / countries, largest.years); ++years) {
      const double taken = time({countries, years});
      if (taken < least) std::tie(fastest, least) = std::pair(GridShape{countries, years}, taken);
    }
  }
  constexpr double tolerated = 1.15;
  const int used = fastest.countries * fastest.years;
  for (int countries = std::min(used, largest.countries); countries > fastest.countries; --countries) {
    const GridShape leaner{countries, used / countries};
    if (used % countries == 0 && time(leaner) <= tolerated * least) return leaner;
  }
  return fastest;
}

}  // namespace dyntrade

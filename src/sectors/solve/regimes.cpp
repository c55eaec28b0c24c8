#include "sectors/solve/regimes.hpp"

#include <algorithm>
#include <utility>

namespace dyntrade::sectors {

std::vector<Regime> regimes_of(const Layout& layout, const Problem& problem) {
  std::vector<Regime> regimes;
  for (int t = 0; t < layout.years.count; ++t) {
    const int year = problem.first_year + layout.years.first + t;
    if (t == 0 || !problem.timeline.same_routes(year, year - 1)) {
      Regime regime{{t, 0}, year, problem.timeline.blocs(year)};
      if (t > 0 && regimes.back().blocs == regime.blocs) {
        regime.activity = regimes.back().activity;
      } else if (std::ranges::max(regime.blocs) > 0) {
        regime.activity = std::make_shared<Activity>(*problem.economy.sectors, regime.blocs);
      }
      regimes.push_back(std::move(regime));
    }
    ++regimes.back().years.count;
  }
  return regimes;
}

std::vector<Slice> join_short_regimes(const std::vector<Regime>& regimes, int long_years, int most_years) {
  std::vector<Slice> groups;
  for (int k = 0; k < std::ssize(regimes); ++k) {
    const Regime& first = regimes[groups.empty() ? k : groups.back().first];
    const bool joins = k > 0 && std::max(first.years.count, regimes[k].years.count) < long_years &&
                       regimes[k].years.first - first.years.first < most_years && regimes[k].blocs == first.blocs;
    if (!joins) groups.push_back({k, 0});
    ++groups.back().count;
  }
  return groups;
}

std::vector<Period> periods_of(const Layout& layout, const std::vector<Regime>& regimes) {
  // Each period costs a factoring, so where routes change every year there are only a few. A long regime takes the
  // slopes of its eleventh year, by when capital has gone about half its way.
  constexpr int shortest = 4, usual_count = 4, settled = 10;
  const int most_years = std::max(shortest, static_cast<int>(regimes.size()) / usual_count);
  std::vector<Period> periods;
  for (const Slice group : join_short_regimes(regimes, shortest, most_years)) {
    const int first = regimes[group.first].years.first, count = regimes[group.past() - 1].years.past() - first;
    const int typical = group.count > 1 ? count / 2 : first > 0 ? settled : settled - layout.years.first;
    periods.push_back({{first, count}, first + std::clamp(typical, 0, count - 1)});
  }
  return periods;
}

std::vector<Period> periods_of_whole_path(const Problem& problem, int extra) {
  // A path moves fastest just after a shock jumps. So fine periods there have one year, and then grow.
  constexpr int settled = 10, growth = 3;
  constexpr double jump = 0.3;
  std::vector<Period> periods;
  std::vector<int> blocs;
  const bool fine = extra > 0;
  int longest = 1;
  for (int t = 0; t < problem.years; ++t) {
    const int year = problem.first_year + t;
    const auto jumps = [&](const Shock& shock) {
      return std::abs(shock.strength(year) - shock.strength(year - 1)) > jump;
    };
    bool begins = false;
    if (t == 0 || !problem.timeline.same_routes(year, year - 1)) {
      const std::vector<int> before = std::exchange(blocs, problem.timeline.blocs(year));
      begins = before != blocs;
    }
    const bool restarts = t == 0 || std::ranges::any_of(problem.timeline.shocks(), jumps);
    if (extra > 0 && (restarts || periods.back().years.count >= longest)) {
      longest = restarts ? 1 : growth * longest;
      if (!std::exchange(begins, true)) --extra;
    }
    if (begins) periods.push_back({{t, 0}, t});
    Period& period = periods.back();
    const int middle = period.years.count++ / 2;
    period.typical_year = period.years.first + (fine ? middle : std::min(settled, middle));
  }
  return periods;
}

}  // namespace dyntrade::sectors

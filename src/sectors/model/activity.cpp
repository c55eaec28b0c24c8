#include "sectors/model/activity.hpp"

#include <utility>

namespace dyntrade {

Activity::Activity(const SectorEconomy& economy, const std::vector<int>& blocs)
    : sectors_(economy.sectors()), produces_(economy.output.values().size()), uses_(produces_), can_buy_(produces_) {
  const auto sells = [&](int j, int i, int s) {
    return blocs[i] == blocs[j] && economy.trade_shares[s](i, j) > 0 && economy.output(j, s) > 0;
  };
  // Follow demand upstream from final use, one (country, good) at a time.
  std::vector<std::pair<int, int>> wanted;
  const auto add_uses = [&](int country, int user) {
    for (int good = 0; good < sectors_; ++good) {
      if (economy.use_shares[country](user, good) <= 0 || uses(country, good)) continue;
      uses_[country * sectors_ + good] = 1;
      wanted.emplace_back(country, good);
    }
  };
  for (int i = 0; i < economy.countries(); ++i) {
    add_uses(i, economy.consumption_row());
    add_uses(i, economy.investment_row());
    for (int s = 0; s < sectors_; ++s) {
      for (int j = 0; j < economy.countries() && !can_buy(i, s); ++j)
        can_buy_[i * sectors_ + s] = sells(j, i, s) ? 1 : 0;
    }
  }
  while (!wanted.empty()) {
    const auto [i, s] = wanted.back();
    wanted.pop_back();
    for (int j = 0; j < economy.countries(); ++j) {
      if (produces(j, s) || !sells(j, i, s)) continue;
      produces_[j * sectors_ + s] = 1;
      add_uses(j, s);
    }
  }
}

}  // namespace dyntrade

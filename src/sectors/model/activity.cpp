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

Table output_for_investment(const SectorEconomy& economy) {
  const int countries = economy.countries(), sectors = economy.sectors();
  constexpr int rounds = 8;
  Table output(countries, sectors);
  for (int round = 0; round < rounds; ++round) {
    Table sales(countries, sectors);
    for (int i = 0; i < countries; ++i) {
      const Table& uses = economy.use_shares[i];
      for (int s = 0; s < sectors; ++s) {
        double spending = uses(economy.investment_row(), s) * economy.investment[i];
        for (int user = 0; user < sectors; ++user) spending += uses(user, s) * output(i, user);
        for (int j = 0; j < countries; ++j)
          sales(j, s) += spending * economy.trade_shares[s](i, j) / (1 + economy.tariffs[s](i, j));
      }
    }
    output = std::move(sales);
  }
  return output;
}

}  // namespace dyntrade

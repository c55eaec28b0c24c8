#include "sectors/model/activity.hpp"

#include <utility>

namespace dyntrade {

Activity::Activity(const SectorEconomy& economy, const std::vector<int>& blocs,
                   const std::function<bool(int importer, int exporter, int sector)>& is_open)
    : produces_(Table::like(economy.output)), uses_(produces_), can_buy_(produces_) {
  const int sectors = economy.sectors();
  const auto sells = [&](int j, int i, int s) {
    return blocs[i] == blocs[j] && economy.trade_shares[s](i, j) > 0 && economy.output(j, s) > 0 &&
           (!is_open || is_open(i, j, s));
  };
  // Follow demand upstream from final use, one (country, good) at a time.
  std::vector<std::pair<int, int>> wanted;
  const auto add_uses = [&](int country, int user) {
    for (int good = 0; good < sectors; ++good) {
      if (economy.use_shares[country](user, good) <= 0 || uses(country, good)) continue;
      uses_(country, good) = 1;
      wanted.emplace_back(country, good);
    }
  };
  for (const int i : economy.held_importers()) {
    add_uses(i, economy.consumption_row());
    add_uses(i, economy.investment_row());
    for (int s = 0; s < sectors; ++s) {
      for (int j = 0; j < economy.countries() && !can_buy(i, s); ++j) can_buy_(i, s) = sells(j, i, s) ? 1 : 0;
    }
  }
  // Each round finds the sellers of what is wanted, and their holders then add what those sellers use.
  do {
    const Table produced_before = produces_;
    for (const auto& [i, s] : std::exchange(wanted, {})) {
      for (int j = 0; j < economy.countries(); ++j) {
        if (!produces(j, s) && sells(j, i, s)) produces_(j, s) = 1;
      }
    }
    economy.holders.max(produces_.values());
    for (const int j : economy.held_importers()) {
      for (int s = 0; s < sectors; ++s) {
        if (produces_(j, s) != produced_before(j, s)) add_uses(j, s);
      }
    }
  } while (economy.holders.max(wanted.empty() ? 0 : 1) > 0);
  economy.holders.max(uses_.values());
  economy.holders.max(can_buy_.values());
}

Table output_for_investment(const SectorEconomy& economy) {
  const int countries = economy.countries(), sectors = economy.sectors();
  constexpr int rounds = 8;
  Table output(countries, sectors);
  for (int round = 0; round < rounds; ++round) {
    Table sales(countries, sectors);
    for (const int i : economy.held_importers()) {
      const Table& uses = economy.use_shares[i];
      for (int s = 0; s < sectors; ++s) {
        double spending = uses(economy.investment_row(), s) * economy.investment[i];
        for (int user = 0; user < sectors; ++user) spending += uses(user, s) * output(i, user);
        for (int j = 0; j < countries; ++j)
          sales(j, s) += spending * economy.trade_shares[s](i, j) / (1 + economy.tariffs[s](i, j));
      }
    }
    economy.holders.sum(sales.values());
    output = std::move(sales);
  }
  return output;
}

}  // namespace dyntrade

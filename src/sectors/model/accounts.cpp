#include "sectors/model/accounts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "parallel/spread.hpp"
#include "sectors/model/activity.hpp"

namespace dyntrade {
namespace {

double sum_of(std::span<const double> values) { return std::reduce(values.begin(), values.end()); }

class AccountReader {
 public:
  AccountReader(const WorldData& world, const Parameters& parameters, const Communicator& ranks)
      : ranks_(ranks),
        own_(ranks.own_part(world.countries())),
        world_(world),
        data_(*world.sectors),
        parameters_(parameters),
        countries_(world.countries()),
        sectors_(data_.sectors()),
        shares_(accounts_.shares) {}

  Accounts read() {
    read_trade();
    shares_.use_shares.assign(countries_, Table::part(sectors_ + 2, sectors_, {}));
    const std::array by_country{&shares_.gdp, &shares_.consumption, &shares_.investment, &shares_.observed_investment,
                                &accounts_.capital_shares};
    for (std::vector<double>* values : by_country) values->assign(countries_, 0);
    ranks_.on_each([&] {
      for (const int i : own_) read_inputs(i);
    });
    ranks_.on_each([&] {
      for (const int i : own_) read_final_use(i);
    });
    for (std::vector<double>* values : by_country) ranks_.sum(*values);
    ranks_.sum(shares_.value_added_shares.values());
    close_sectors_without_buyers();
    choose_transfers();
    scale_to_world_gdp();
    accounts_.observed_deficits = deficits_;
    report(ranks_.join(unsupplied_), "are used but never bought, so that use is left out");
    report(ranks_.join(negative_value_added_), "have inputs above their output, and keep that negative value added");
    return std::move(accounts_);
  }

 private:
  std::string label(int country, int sector) const { return world_.iso[country] + " " + data_.code[sector]; }

  void report(const std::vector<std::string>& labels, const char* what) {
    if (!labels.empty())
      accounts_.warnings.push_back(
          fmt::format("{} of the data's sectors {}: {}", labels.size(), what, listed(labels, 6)));
  }

  /// G_js = Σ_i F_ijs,  M_is = Σ_j F_ijs (1 + τ_ijs),  π_ijs = F_ijs (1 + τ_ijs)/M_is.
  void read_trade() {
    shares_.theta = parameters_.sector_theta.empty() ? data_.theta : parameters_.sector_theta;
    std::ranges::replace_if(
        shares_.theta, [](double theta) { return std::isnan(theta); }, parameters_.theta);
    shares_.holders = ranks_;
    // These rows are here already, whether the data are spread or whole.
    shares_.tariffs = fetch_rows({}, data_.tariffs, own_);
    shares_.trade_shares = fetch_rows({}, data_.flows, own_);
    shares_.output = shares_.spending = shares_.value_added_shares = Table(countries_, sectors_);
    revenue_.assign(countries_, 0);
    deficits_.assign(countries_, 0);
    for (int s = 0; s < sectors_; ++s) {
      for (const int i : own_) {
        const std::span<double> purchases = shares_.trade_shares[s].row(i);
        for (int j = 0; j < countries_; ++j) {
          const double flow = purchases[j];
          shares_.output(j, s) += flow;
          revenue_[i] += flow * data_.tariffs[s](i, j);
          deficits_[i] += i == j ? 0 : flow;
          deficits_[j] -= i == j ? 0 : flow;
          purchases[j] *= 1 + data_.tariffs[s](i, j);
        }
        const double spending = shares_.spending(i, s) = sum_of(purchases);
        for (double& share : purchases) share = spending > 0 ? share / spending : 0;
        if (spending == 0) purchases[i] = 1;
      }
    }
    for (const std::span<double> sums :
         {shares_.output.values(), shares_.spending.values(), std::span(revenue_), std::span(deficits_)})
      ranks_.sum(sums);
  }

  /// A country that buys none of a good is taken to supply itself, which it cannot do if it makes none.
  bool has_supply(int country, int good) const {
    return shares_.spending(country, good) > 0 || shares_.output(country, good) > 0;
  }

  /// γ_isk = U_isk/G_is,  ν_is = 1 − Σ_k γ_isk,  Y_i = Σ_s ν_is G_is.
  void read_inputs(int i) {
    Table& uses = shares_.use_shares[i] = Table(sectors_ + 2, sectors_);
    double gdp = 0;
    for (int s = 0; s < sectors_; ++s) {
      const double output = shares_.output(i, s);
      for (int good = 0; good < sectors_ && output > 0 && !data_.inputs.empty(); ++good) {
        if (has_supply(i, good)) uses(s, good) = data_.inputs[i](s, good) / output;
      }
      double& value_added = shares_.value_added_shares(i, s) = 1 - sum_of(uses.row(s));
      // A rounding error must not give a sector capital and workers, of either sign.
      if (std::abs(value_added) < 1e-9) {
        for (double& share : uses.row(s)) share /= 1 - value_added;
        value_added = 0;
      }
      if (value_added < 0) negative_value_added_.push_back(label(i, s));
      gdp += value_added * output;
    }
    if (!(gdp > 0)) {
      throw InputError(
          fmt::format("the inputs of {} in use.csv add up to more than its output in trade.csv, which leaves it no "
                      "GDP; check the units of both files",
                      world_.iso[i]));
    }
    shares_.gdp[i] = gdp;
  }

  /// A steady state invests the share ρ of GDP. What a growing country invests beyond that counts as consumption of
  /// the same goods, which keeps every observed flow.
  void read_final_use(int i) {
    std::vector<double> all(sectors_), invested(sectors_);
    for (int good = 0; good < sectors_; ++good) {
      if (data_.inputs.empty()) {
        all[good] = shares_.spending(i, good);
      } else if (has_supply(i, good)) {
        invested[good] = data_.investment(i, good);
        all[good] = data_.consumption(i, good) + invested[good];
      } else if (data_.consumption(i, good) + data_.investment(i, good) > 0) {
        unsupplied_.push_back(label(i, good));
      }
    }
    const double gdp = shares_.gdp[i];
    const double spending = gdp + revenue_[i] + deficits_[i];
    const double final_use = sum_of(all);
    const double investment = sum_of(invested);
    const double steady_share = parameters_.investment_share();
    const double observed_share = investment / final_use * spending / gdp;
    const double share = investment > 0 ? std::min(steady_share, observed_share) : steady_share;
    const double consumption = spending - share * gdp;
    if (!(share > 0 && consumption > 1e-9 * gdp && final_use > 0)) {
      throw InputError(
          fmt::format("the trade surplus of {} is {:.0f}% of its GDP, which with its investment leaves it nothing to "
                      "consume; correct its flows, or use economy.merge or economy.drop",
                      world_.iso[i], -100 * deficits_[i] / gdp));
    }
    for (int good = 0; good < sectors_; ++good) {
      const double in_investment = investment > 0 ? invested[good] / investment : all[good] / final_use;
      shares_.use_shares[i](shares_.investment_row(), good) = in_investment;
      shares_.use_shares[i](shares_.consumption_row(), good) =
          std::max(0.0, spending * all[good] / final_use - share * gdp * in_investment) / consumption;
    }
    shares_.consumption[i] = consumption;
    shares_.investment[i] = share * gdp;
    shares_.observed_investment[i] = observed_share;
    accounts_.capital_shares[i] = parameters_.alpha * share / steady_share;
  }

  void close_sectors_without_buyers() {
    const Activity activity(shares_, std::vector<int>(countries_));
    std::vector<std::string> closed;
    for (int j = 0; j < countries_; ++j) {
      for (int s = 0; s < sectors_; ++s) {
        if (shares_.output(j, s) == 0 || activity.produces(j, s)) continue;
        closed.push_back(label(j, s));
        shares_.output(j, s) = 0;
      }
    }
    report(closed, "sell only to countries that have no use for the good in use.csv, and so produce nothing");
  }

  /// Deficits must add up to zero, so any gap is spread in proportion to GDP.
  void choose_transfers() {
    shares_.transfers = data_.deficits.empty() ? deficits_ : data_.deficits;
    const double gap = sum_of(shares_.transfers) / sum_of(shares_.gdp);
    for (int i = 0; i < countries_; ++i) shares_.transfers[i] -= gap * shares_.gdp[i];
    if (std::abs(gap) > 1e-3) {
      accounts_.warnings.push_back(
          fmt::format("economy.deficits add up to {:.2g}% of world GDP, not to zero; that gap is spread over the "
                      "countries in proportion to GDP",
                      100 * gap));
    }
  }

  void scale_to_world_gdp() {
    shares_.money = sum_of(shares_.gdp);
    for (const std::span<double> values :
         {shares_.output.values(), shares_.spending.values(), std::span(shares_.gdp), std::span(shares_.consumption),
          std::span(shares_.investment), std::span(shares_.transfers), std::span(deficits_)}) {
      for (double& value : values) value /= shares_.money;
    }
  }

  const Communicator& ranks_;
  Slice own_;
  const WorldData& world_;
  const SectorData& data_;
  const Parameters& parameters_;
  int countries_, sectors_;
  Accounts accounts_;
  SectorEconomy& shares_;
  std::vector<double> revenue_, deficits_;
  std::vector<std::string> unsupplied_, negative_value_added_;
};

}  // namespace

Accounts read_accounts(const WorldData& data, const Parameters& parameters, const Communicator& ranks) {
  return AccountReader(data, parameters, ranks).read();
}

}  // namespace dyntrade

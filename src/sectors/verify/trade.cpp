#include <algorithm>
#include <numeric>

#include "sectors/verify/sector_conditions.hpp"

namespace dyntrade::verify {
namespace {

constexpr std::string_view sums_of_flows = "Imports and exports are the sums of the flows";

/// By country, over the sectors checked so far.
struct TradeAccounts {
  std::vector<double> tariffs, export_taxes, surplus;
};

/// The world's market for one sector's goods in one year.
class Market {
 public:
  Market(const SectorYear& now, const RouteRegime* routes, int sector)
      : now_(now), routes_(routes), s_(sector), countries_(now.year.countries()) {
    for (int j = 0; j < countries_; ++j) log_costs_[j] = std::log(now(&SectorPaths::unit_cost, j, s_));
  }

  /// `weights` is null where all buyers go to the cheapest supplier at once.
  void check_buyer(int i, Table* weights, TradeAccounts& accounts) {
    deliver_to(i);
    const double spending = now_(&SectorPaths::spending, i, s_);
    const double log_best = spend(now_.benchmark.trade_shares[s_].row(i), theta_, now_(&SectorPaths::price, i, s_));
    const double log_price = weights != nullptr ? spend_slowly(i, weights->row(i), log_best) : log_best;
    double imports = 0;
    // A good that no one buys has no price to speak of.
    if (spending > 0) {
      const std::string_view condition = weights != nullptr ? "Each good's price follows the supplier weights"
                                                            : "Each good's price is that of its suppliers";
      now_.record(condition, i, std::log(now_(&SectorPaths::price, i, s_)) - log_price);
      if (now_.parameters.frictions.sourcing) {
        now_.record("Each good's best price is that of its cheapest suppliers", i,
                    std::log(now_(&SectorPaths::best_price, i, s_)) - log_best);
      }
      now_.record("Home share", i, (now_(&SectorPaths::home_share, i, s_) - shares_[i]) / std::max(1.0, theta_));
      imports = pay_suppliers(i, spending, accounts);
    }
    now_.record_value(sums_of_flows, i, now_(&SectorPaths::imports, i, s_) - imports);
    accounts.surplus[i] -= imports;
  }

  /// After every buyer.
  void check_seller(int j, TradeAccounts& accounts) const {
    const double output = now_(&SectorPaths::output, j, s_);
    // Sales can fall to zero along with investment.
    const double scale = std::max(sales_[j], 0.05 * now_.benchmark.output(j, s_)) * std::max(1.0, theta_);
    now_.record("Each sector's output is sold", j, output == sales_[j] ? 0 : (output - sales_[j]) / scale);
    now_.record_value(sums_of_flows, j, now_(&SectorPaths::exports, j, s_) - exports_[j]);
    accounts.surplus[j] += exports_[j];
  }

 private:
  double tariff(int i, int j) const {
    return routes_ != nullptr ? routes_->tariff(s_ * countries_ + i, j) : now_.benchmark.tariffs[s_](i, j);
  }
  double export_tax(int i, int j) const {
    return routes_ != nullptr && routes_->export_tax.rows() > 0 ? routes_->export_tax(s_ * countries_ + i, j) : 0;
  }

  /// ln p̂ by supplier, which is infinite on a closed route.
  void deliver_to(int i) {
    log_delivered_ = log_costs_;
    for (int j = 0; j < countries_ && routes_ != nullptr; ++j) {
      const double markup = routes_->iceberg(s_ * countries_ + i, j) * (1 + tariff(i, j)) * (1 + export_tax(i, j)) /
                            (1 + now_.benchmark.tariffs[s_](i, j));
      if (markup != 1) log_delivered_[j] += std::log(markup);
    }
  }

  /// Sets the shares of spending, weight × (p̂/P̂)^(−elasticity), and returns ln P̂. Prices are measured in units of
  /// `near`, which only keeps their powers within range.
  double spend(std::span<const double> weights, double elasticity, double near) {
    const double log_unit = std::log(near);
    for (int j = 0; j < countries_; ++j)
      shares_[j] = weights[j] == 0 ? 0 : weights[j] * std::exp(-elasticity * (log_delivered_[j] - log_unit));
    const double total = std::reduce(shares_.begin(), shares_.end());
    for (double& share : shares_) share /= total;
    return log_unit - std::log(total) / elasticity;
  }

  /// ω = (1 − ζ) ω + ζ π (p̂/B̂)^(ε−θ), and then spending with the elasticity ε.
  double spend_slowly(int i, std::span<double> weights, double log_best) {
    const double switching = now_.parameters.switching_in(s_);
    const double epsilon = std::min(now_.parameters.short_run_theta, theta_);
    const std::span<const double> first = now_.benchmark.trade_shares[s_].row(i);
    for (int j = 0; j < countries_; ++j) {
      // With ε = θ the weights never move. Otherwise a closed route wins no buyers.
      const bool wins = first[j] > 0 && std::isfinite(log_delivered_[j]);
      const double won = epsilon == theta_ ? 1
                         : wins            ? std::exp((epsilon - theta_) * (log_delivered_[j] - log_best))
                                           : 0;
      weights[j] = (1 - switching) * weights[j] + switching * first[j] * won;
    }
    return spend(weights, epsilon, now_(&SectorPaths::price, i, s_));
  }

  /// The importer's household gets the tariff, the exporter's the export tax, and the producer the rest. Returns
  /// imports.
  double pay_suppliers(int i, double spending, TradeAccounts& accounts) {
    double imports = 0;
    for (int j = 0; j < countries_; ++j) {
      const double flow = shares_[j] * spending / (1 + tariff(i, j)), received = flow / (1 + export_tax(i, j));
      accounts.tariffs[i] += tariff(i, j) * flow;
      accounts.export_taxes[j] += export_tax(i, j) * received;
      sales_[j] += received;
      if (j == i) continue;
      imports += flow;
      exports_[j] += flow;
    }
    return imports;
  }

  const SectorYear& now_;
  const RouteRegime* routes_;
  int s_, countries_;
  double theta_ = now_.benchmark.theta[s_];
  /// By supplier. The last two are the current buyer's.
  std::vector<double> log_costs_ = std::vector<double>(countries_), sales_ = log_costs_, exports_ = log_costs_,
                      log_delivered_ = log_costs_, shares_ = log_costs_;
};

}  // namespace

void check_trade(const SectorYear& now, const RouteRegime* routes, std::vector<Table>* weights) {
  const Year& year = now.year;
  const std::vector<double> zeros(year.countries());
  TradeAccounts accounts{zeros, zeros, zeros};
  for (int s = 0; s < now.sectors(); ++s) {
    Market market(now, routes, s);
    for (int i = 0; i < year.countries(); ++i)
      market.check_buyer(i, weights != nullptr ? &(*weights)[s] : nullptr, accounts);
    for (int j = 0; j < year.countries(); ++j) market.check_seller(j, accounts);
  }
  for (int i = 0; i < year.countries(); ++i) {
    now.record_value("Tariff revenue", i, now(&Paths::tariff_revenue, i) - accounts.tariffs[i]);
    now.record_value("Revenue from export taxes", i,
                     year.paths->export_tax_revenue(year.row, i) - accounts.export_taxes[i]);
    now.record_value("Net exports are exports less imports", i, now(&Paths::net_exports, i) - accounts.surplus[i]);
  }
}

}  // namespace dyntrade::verify

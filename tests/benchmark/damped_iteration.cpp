#include "damped_iteration.hpp"

#include <Eigen/Core>
#include <cblas.h>

#include "sectors/model/routes.hpp"

namespace dyntrade::benchmark {
namespace {

/// [country, sector], so that a sector's column lies in one piece.
using Cells = Eigen::ArrayXXd;
using ByCountry = Eigen::ArrayXd;

Cells cells_of(const Table& table) {
  return Eigen::Map<const Cells>(table.values().data(), table.columns(), table.rows()).transpose();
}

ByCountry array_of(const std::vector<double>& values) { return ByCountry::Map(values.data(), std::ssize(values)); }

/// result = table × values, or the same with the table's transpose. Both vectors' entries lie `step` apart.
void times(CBLAS_TRANSPOSE transpose, const Table& table, const double* values, double* result, int step = 1) {
  cblas_dgemv(CblasRowMajor, transpose, table.rows(), table.columns(), 1, table.values().data(), table.columns(),
              values, step, 0, result, step);
}

class DampedIteration {
 public:
  DampedIteration(const Economy& economy, const std::vector<Shock>& shocks)
      : economy_(*economy.sectors), countries_(economy_.countries()), sectors_(economy_.sectors()) {
    const Timeline timeline(economy, shocks);
    for (int s = 0; s < sectors_; ++s) {
      RoutesInto routes(economy_, timeline, s);
      Table& access = access_.emplace_back(countries_, countries_);
      Table& net = net_access_.emplace_back(countries_, countries_);
      for (int i = 0; i < countries_; ++i) {
        routes.update(i, timeline.last_change());
        std::ranges::copy(routes.access(), access.row(i).begin());
        for (int j = 0; j < countries_; ++j) net(i, j) = access(i, j) / (1 + routes.tariff()[j]);
      }
    }
    by_user_.leftCols(sectors_) = cells_of(economy_.output);
  }

  StaticSolution solve(double damping, double tolerance) {
    const ByCountry gdp_before = array_of(economy_.gdp);
    ByCountry wage = ByCountry::Ones(countries_);
    double error = 1e-2;
    for (int updates = 0; updates < 5000 && error < 1; ++updates) {
      const ByCountry gdp = wage * gdp_before;
      solve_prices(wage.log(), error);
      solve_spending(gdp, error);
      const ByCountry excess = (value_added_shares_ * by_user_.leftCols(sectors_)).rowwise().sum() / gdp - 1;
      error = excess.abs().maxCoeff<Eigen::PropagateNaN>();
      if (error <= tolerance) return {updates, gains()};
      wage *= 1 + damping * excess;
      wage /= (wage * gdp_before).sum();
    }
    return {};
  }

 private:
  void solve_prices(const ByCountry& log_wage, double outer_error) {
    for (double change = INFINITY; change > outer_error;) {
      for (int i = 0; i < countries_; ++i)
        times(CblasNoTrans, economy_.use_shares[i], &log_prices_(i, 0), &input_costs_(i, 0), countries_);
      change = 0;
      for (int s = 0; s < sectors_; ++s) {
        const double theta = economy_.theta[s];
        supply_.col(s) = (-theta * (input_costs_.col(s) + value_added_shares_.col(s) * log_wage)).exp();
        times(CblasNoTrans, access_[s], &supply_(0, s), &supply_access_(0, s));
        const ByCountry prices = supply_access_.col(s).log() / -theta;
        change = std::max(change, (prices - log_prices_.col(s)).abs().maxCoeff());
        log_prices_.col(s) = prices;
      }
    }
  }

  void solve_spending(const ByCountry& gdp, double outer_error) {
    Cells duty_share(countries_, sectors_);
    for (int s = 0; s < sectors_; ++s) times(CblasNoTrans, net_access_[s], &supply_(0, s), &duty_share(0, s));
    duty_share = 1 - duty_share / supply_access_;
    const ByCountry investment = array_of(economy_.investment) / array_of(economy_.gdp) * gdp;
    by_user_.col(economy_.investment_row()) = investment;
    ByCountry sales(countries_);
    for (double change = INFINITY; change > outer_error;) {
      income_ = gdp + array_of(economy_.transfers) + (duty_share * spending_).rowwise().sum();
      by_user_.col(economy_.consumption_row()) = income_ - investment;
      for (int i = 0; i < countries_; ++i)
        times(CblasTrans, economy_.use_shares[i], &by_user_(i, 0), &spending_(i, 0), countries_);
      change = 0;
      for (int s = 0; s < sectors_; ++s) {
        const ByCountry demand = spending_.col(s) / supply_access_.col(s);
        times(CblasTrans, net_access_[s], demand.data(), sales.data());
        sales *= supply_.col(s);
        change = std::max(change, ((sales - by_user_.col(s)) / gdp).abs().maxCoeff());
        by_user_.col(s) = sales;
      }
    }
  }

  std::vector<double> gains() const {
    const ByCountry before = array_of(economy_.consumption) + array_of(economy_.investment);
    const ByCountry gain = 100 * (income_ / before / input_costs_.col(economy_.consumption_row()).exp() - 1);
    return {gain.begin(), gain.end()};
  }

  const SectorEconomy& economy_;
  int countries_, sectors_;
  std::vector<Table> access_, net_access_;
  Cells value_added_shares_ = cells_of(economy_.value_added_shares), spending_ = cells_of(economy_.spending);
  Cells log_prices_ = Cells::Zero(countries_, sectors_), supply_ = log_prices_, supply_access_ = log_prices_;
  /// By user, which is a sector, consumption or investment: the log of its inputs' price, and what it spends.
  Cells input_costs_ = Cells::Zero(countries_, sectors_ + 2), by_user_ = input_costs_;
  ByCountry income_;
};

}  // namespace

StaticSolution solve_by_damped_iteration(const Economy& economy, const std::vector<Shock>& shocks, double damping,
                                         double tolerance) {
  return DampedIteration(economy, shocks).solve(damping, tolerance);
}

}  // namespace dyntrade::benchmark

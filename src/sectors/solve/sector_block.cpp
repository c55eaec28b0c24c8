#include "sectors/solve/sector_block.hpp"

#include <Eigen/LU>

namespace dyntrade::sectors {

Weights::Weights(int sectors)
    : price(Eigen::ArrayXd::Zero(sectors)), cost(price), output(price), demand(price), duty(price), revenue(price) {}

SectorEquations::SectorEquations(int sectors)
    : sectors_(sectors), matrix_(Matrix::Zero(2 * sectors + response::count, 2 * sectors + driver::count)) {}

void SectorEquations::add(const SectorSystem& system, const Regime& regime, int i, int t, const Weights& weights) {
  const SectorEconomy& economy = system.economy();
  const int country = system.layout().countries.first + i;
  const Table& uses = economy.use_shares[country];
  const CountryYear& state = system.state(i, t);
  const double alpha = system.problem().economy.capital_shares[country];
  const int prices = sectors_, last = 2 * sectors_;
  const auto output = [&](int s) { return system.output().of_country(i)(s, t) + regime.cushion(i, s); };

  Eigen::RowVectorXd cost(matrix_.cols()), demand(matrix_.cols());
  for (int s = 0; s < sectors_; ++s) {
    const double theta = economy.theta[s];
    const double value_added_share = economy.value_added_shares(country, s);
    const double price_power = system.price_power().of_country(i)(s, t);
    // d ln ĉ_s and dz_s, as rows over the columns.
    cost.setZero();
    demand.setZero();
    for (int k = 0; k < sectors_; ++k) {
      cost[prices + k] = uses(s, k);
      demand[k] = price_power * uses(k, s) * output(k);
    }
    cost[last + driver::gdp] = value_added_share;
    cost[last + driver::capital] = -alpha * value_added_share;
    const double in_consumption = uses(economy.consumption_row(), s), in_investment = uses(economy.investment_row(), s);
    demand[prices + s] = theta * system.sums().demand.of_country(i)(s, t);
    demand[last + driver::gdp] = price_power * (in_consumption * state.consumption + in_investment * state.investment);
    demand[last + driver::consumption_share] = price_power * in_consumption * state.gdp;
    demand[last + driver::investment_share] = price_power * in_investment * state.gdp;

    matrix_(s, s) += weights.output[s];
    matrix_.row(s) += weights.output[s] * theta * cost - weights.demand[s] * demand;
    matrix_(prices + s, prices + s) += weights.price[s];
    matrix_.row(prices + s) -= weights.cost[s] * cost;
    matrix_.row(last + response::budget) += weights.duty[s] * theta * cost - weights.revenue[s] * demand;
    matrix_(last + response::price_consumption, prices + s) += weights.aggregates * in_consumption;
    matrix_(last + response::price_investment, prices + s) += weights.aggregates * in_investment;
    matrix_(last + response::gdp_equation, s) -= weights.aggregates * value_added_share * output(s) / state.gdp;
  }
  matrix_(last + response::gdp_equation, last + driver::gdp) += weights.aggregates * state.value_added / state.gdp;
  matrix_(last + response::budget, last + driver::gdp) += weights.aggregates * state.tariff_revenue / state.gdp;
}

EliminatedSectors::EliminatedSectors(const SectorEquations& equations) {
  const Matrix& all = equations.matrix();
  const Eigen::Index last = all.rows() - response::count, sectors = last / 2;
  const auto inverse_of = [&](Eigen::Index first) {
    Matrix block = all.block(first, first, sectors, sectors);
    // A sector that no one makes or buys has no equation here, and stays as it is.
    for (Eigen::Index s = 0; s < sectors; ++s) block(s, s) = block.row(s).isZero(0) ? 1 : block(s, s);
    return Matrix(block.partialPivLu().inverse());
  };
  const auto product = [](const Matrix& left, const Matrix& right) {
    Matrix result(left.rows(), right.cols());
    multiply(view_of(left), view_of(right),
             {result.data(), static_cast<int>(result.rows()), static_cast<int>(result.cols()), result.cols()});
    return result;
  };
  // Prices do not depend on outputs, so they are solved first.
  const Matrix outputs = inverse_of(0), prices = inverse_of(sectors);
  Matrix inverse = Matrix::Zero(last, last);
  inverse.topLeftCorner(sectors, sectors) = outputs;
  inverse.topRightCorner(sectors, sectors) =
      -product(outputs, product(all.block(0, sectors, sectors, sectors), prices));
  inverse.bottomRightCorner(sectors, sectors) = prices;

  from_errors.resize(all.rows(), last);
  from_errors.topRows(last) = inverse;
  from_errors.bottomRows(response::count) = product(all.bottomLeftCorner(response::count, last), inverse);
  from_drivers = -product(from_errors, all.topRightCorner(last, driver::count));
  from_drivers.bottomRows(response::count) += all.bottomRightCorner(response::count, driver::count);
}

}  // namespace dyntrade::sectors

#pragma once

#include "cycles/closures/economy.hpp"

namespace dyntrade::cycles::closures {

/// One country in one period, per head. Prices are in units of its own traded good.
template <class Value>
struct Country {
  Value pT{}, pC{}, pI{}, qN{}, w{}, r{};
  Value c{}, cT{}, cN{}, ch{}, cm{};
  Value x{}, xh{}, xm{};
  Value l{}, lT{}, lN{}, k{}, kT{}, kN{}, yT{}, yN{};
  /// Marginal utility and the discount factor between this period and the next.
  Value lambda{}, M{};
  /// Productivity in traded goods.
  Value AT{};
  /// Lifetime utility, under internalised Uzawa discounting.
  Value V{};
  /// Wealth over consumption and human wealth over the wage, under overlapping generations.
  Value theta1{}, theta2{};
  /// With rigidities, gross and a quarter: inflation of its own traded good and of consumption, and the nominal rate.
  Value inflation{}, consumer_inflation{}, interest_rate{};
  /// Of traded goods; below 1 where firms earn a margin.
  Value marginal_cost{1.0};

  Value imports() const { return cm + xm; }
  Value gdp() const { return yT + qN * yN; }
  /// The resources that flow in from abroad, in the country's own bundles.
  Value inflow() const { return (pC * c + pI * x - gdp()) / pC; }
};

/// The steady states of one country at a given import price and discount factor. They differ only in consumption.
/// Under CES production there may be none, when no wage makes unit cost equal the price; the values are then NaN.
class StationaryCountry {
 public:
  StationaryCountry(const Economy& economy, int country, double import_price, double discount, double growth = 0);

  double real_wage() const { return unit_.w / unit_.pC; }
  /// What households choose to work when they consume `c`.
  double hours(double c) const;
  /// The consumption at which trade is balanced.
  double balanced_consumption() const;
  /// Leaves the closure's own variables unset. Far from balanced trade, output or hours may come out negative.
  Country<double> consuming(double c) const;

 private:
  const Economy& economy_;
  double import_price_;
  double replacement_;
  /// Labour's shares of costs in traded and non-traded goods.
  double share_t_ = 0, share_n_ = 0;
  /// Prices, and the demands for one unit of consumption.
  Country<double> unit_;
};

}  // namespace dyntrade::cycles::closures

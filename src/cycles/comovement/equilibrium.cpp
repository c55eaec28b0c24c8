#include "cycles/comovement/equilibrium.hpp"

#include <cmath>
#include <utility>

#include "cycles/comovement/trade_prices.hpp"

namespace dyntrade::cycles::comovement {
namespace {

Number marginal_utility(const Parameters& parameters, const Number& C, const Number& L) {
  const double psi = parameters.psi, gamma = parameters.gamma;
  return psi * pow(C, psi * (1 - gamma) - 1) * pow(1 - L, (1 - psi) * (1 - gamma));
}

/// New capital per unit of old at the investment rate h. At the steady rate it equals h and has slope 1.
Number installed(const Parameters& parameters, const Number& h) {
  const double steady = parameters.investment_rate(), power = 1 - parameters.eta;
  return steady * (1 + (std::abs(power) < 1e-9 ? log(h / steady) : (pow(h / steady, power) - 1) / power));
}

}  // namespace

Equilibrium::Equilibrium(Economy economy, const Parameters& parameters, CostShocks form)
    : economy_(std::move(economy)),
      parameters_(parameters),
      steady_(find_steady_state(economy_, parameters)),
      shocks_(model_, economy_, parameters, steady_, form) {
  for (int i = 0; i < economy_.countries(); ++i) countries_.push_back(declare(i));
  for (int i = 0; i < economy_.countries(); ++i) {
    add_households(i);
    for (int m = 0; m < economy_.sectors(); ++m) {
      add_firms(i, m);
      add_trade(i, m);
    }
  }
  model_.equation("numeraire", countries_.back().P, 1);
  add_closure();
}

std::string Equilibrium::label(const char* name, int country, int sector) const {
  return name + (" of " + economy_.codes[country]) + (sector < 0 ? "" : ", sector " + std::to_string(sector + 1));
}

Equilibrium::Country Equilibrium::declare(int i) {
  const double alpha = parameters_.alpha, R = parameters_.rental_rate(), L = parameters_.hours();
  const double P = steady_.price[i], W = steady_.wage[i], Z = steady_.output[i];
  const double C = Z * parameters_.consumption_share();
  const auto variable = [&](const char* name, double value, int m = -1) {
    return model_.variable(label(name, i, m), value);
  };
  Country country{variable("C", C), variable("L", L),
                  variable("W", W), variable("lambda", marginal_utility(parameters_, C, L).value()),
                  variable("Z", Z), variable("P", P)};
  for (int m = 0; m < economy_.sectors(); ++m) {
    const double revenue = steady_.sales(i, m) / economy_.weights[i], p = steady_.producer_price(i, m);
    const double k = alpha * revenue / (P * R);
    country.sectors.push_back({variable("k", k, m), variable("x", parameters_.investment_rate() * k, m),
                               variable("l", (1 - alpha) * revenue / (P * W), m), variable("z", revenue / p, m),
                               variable("p", p, m), variable("R", R, m),
                               variable("pq", steady_.sector_price(i, m), m)});
  }
  return country;
}

void Equilibrium::add_households(int i) {
  const auto& [C, L, W, lambda, Z, P, sectors] = countries_[i];
  const double psi = parameters_.psi, epsilon = parameters_.epsilon();
  Number hours, investment, sector_prices;
  for (const Sector& sector : sectors) {
    hours += sector.l;
    investment += sector.x;
    sector_prices += pow(sector.pq, 1 - epsilon);
  }
  model_.equation(label("marginal utility", i), lambda, marginal_utility(parameters_, C, L));
  model_.equation(label("labour supply", i), W, (1 - psi) / psi * C / (1 - L));
  model_.equation(label("labour market", i), L, hours);
  const Number government = parameters_.government_share * Z.value() * exp(shocks_.government(i));
  model_.equation(label("absorption", i), Z, C + investment + government);
  model_.equation(label("price level", i), pow(P, 1 - epsilon), sector_prices);
}

void Equilibrium::add_firms(int i, int m) {
  const auto& [C, L, W, lambda, Z, P, sectors] = countries_[i];
  const auto& [k, x, l, z, p, R, pq] = sectors[m];
  const double alpha = parameters_.alpha;
  const Number a = economy_.productivity(i, m) * exp(shocks_.productivity(i, m));
  const Number h = x / last(k);
  const Number q = pow(h / parameters_.investment_rate(), parameters_.eta);
  const Number kept = 1 - parameters_.delta + installed(parameters_, h);
  model_.equation(label("production", i, m), z, a * pow(last(k), alpha) * pow(l, 1 - alpha));
  model_.equation(label("labour demand", i, m), P * W * l, (1 - alpha) * p * z);
  model_.equation(label("capital demand", i, m), P * R * last(k), alpha * p * z);
  model_.equation(label("accumulation", i, m), parameters_.growth() * k, kept * last(k));
  model_.equation(label("capital Euler", i, m), lambda * q, parameters_.discount() * next(lambda * (R + q * kept - h)));
}

Number Equilibrium::delivered_price(int i, int j, int m) const {
  return economy_.costs[m](i, j) * exp(shocks_.route_cost(i, j, m)) * countries_[j].sectors[m].p;
}

Number Equilibrium::spending(int i, int j, int m) const {
  if (std::isinf(economy_.costs[m](i, j))) return 0.0;
  const Country& buyer = countries_[i];
  const Number& pq = buyer.sectors[m].pq;
  const Number on_sector = economy_.weights[i] * buyer.P * buyer.Z * pow(pq / buyer.P, 1 - parameters_.epsilon());
  return pow(delivered_price(i, j, m) / pq, 1 - parameters_.sigma()) * on_sector;
}

void Equilibrium::add_trade(int i, int m) {
  const auto& [k, x, l, z, p, R, pq] = countries_[i].sectors[m];
  const double sigma = parameters_.sigma();
  const Number offers = sum(economy_.countries(), [&](int j) {
    return std::isinf(economy_.costs[m](i, j)) ? Number() : pow(delivered_price(i, j, m), 1 - sigma);
  });
  const Number demand = sum(economy_.countries(), [&](int buyer) { return spending(buyer, i, m); });
  model_.equation(label("sector price", i, m), pow(pq / exp(shocks_.buying_cost(i, m)), 1 - sigma), offers);
  model_.equation(label("goods market", i, m), economy_.weights[i] * p * z,
                  exp((1 - sigma) * shocks_.selling_cost(i, m)) * demand);
}

void Equilibrium::add_closure() {
  // Walras' law supplies one country's budget, most accurately the largest's.
  int largest = 0;
  std::vector<double> gdp;
  for (int i = 0; i < economy_.countries(); ++i) {
    gdp.push_back(steady_.gdp(i));
    if (gdp[i] > gdp[largest]) largest = i;
  }
  const auto worth = [&](int i) { return countries_[i].lambda / countries_[i].P; };
  if (parameters_.closure != Closure::bond) {
    for (int i = 0; i < economy_.countries(); ++i) {
      if (i == largest) continue;
      if (parameters_.closure == Closure::autarky) {
        model_.equation(label("balanced trade", i), output(i), countries_[i].Z);
      } else {
        model_.equation(label("risk sharing", i), worth(i) / worth(i).value(), worth(largest) / worth(largest).value());
      }
    }
    return;
  }
  const Number Pb = model_.variable("bond price", parameters_.discount());
  Number world_bonds;
  for (int i = 0; i < economy_.countries(); ++i) {
    const Number B = model_.level_variable(label("B", i), 0.0, gdp[i] / economy_.weights[i]);
    world_bonds += economy_.weights[i] * B;
    model_.equation(label("bond Euler", i), Pb * (1 + parameters_.eta_b * B),
                    parameters_.discount() * next(worth(i)) / worth(i));
    if (i == largest) continue;
    model_.equation(label("budget", i), Pb * B - last(B) / parameters_.growth(),
                    countries_[i].P * (output(i) - countries_[i].Z));
  }
  model_.equation("bond market", world_bonds, 0);
}

Number Equilibrium::output(int i) const {
  Number revenue;
  for (const Sector& sector : countries_[i].sectors) revenue += sector.p * sector.z;
  return revenue / countries_[i].P;
}

Accounts Equilibrium::accounts(int i) const {
  const auto& [C, L, W, lambda, Z, P, sectors] = countries_[i];
  Number investment, capital, home_sales;
  for (int m = 0; m < economy_.sectors(); ++m) {
    investment += sectors[m].x;
    capital += last(sectors[m].k);
    home_sales += spending(i, i, m) / (economy_.weights[i] * P);
  }
  const Number Y = output(i);
  return {.output = Y,
          .consumption = C,
          .investment = investment,
          .hours = L,
          .exports = Y - home_sales,
          .imports = Z - home_sales,
          .tfp = Y / (pow(capital, parameters_.alpha) * pow(L, 1 - parameters_.alpha)),
          .price = P,
          .net_exports = parameters_.closure == Closure::autarky ? Number() : 1 - Z / Y};
}

TradePrices Equilibrium::trade_prices(int country) const {
  const auto index = [&](bool exports) {
    const auto delivered = [&](int i, int j, int m) { return delivered_price(i, j, m); };
    return trade_price_index(economy_, parameters_, country, exports, delivered) *
           exp(shocks_.index_cost(country, exports)) / countries_[country].P;
  };
  return {.exports = index(true), .imports = index(false)};
}

Number Equilibrium::log_quantity(int i, int j, int m) const {
  return log(spending(i, j, m)) - log(delivered_price(i, j, m));
}

}  // namespace dyntrade::cycles::comovement

#include "cycles/comovement/shocks.hpp"

#include <utility>

#include "cycles/comovement/trade_prices.hpp"

namespace dyntrade::cycles::comovement {

Shocks::Shocks(EquationSystem& model, const Economy& economy, const Parameters& parameters, const SteadyState& steady,
               CostShocks form)
    : countries_(economy.countries()),
      sectors_(economy.sectors()),
      form_(form),
      purchase_shares_(steady.flows),
      sales_shares_(steady.flows) {
  const int goods = countries_ * sectors_, costs = goods * (form == CostShocks::averaged ? 2 : countries_ - 1);
  for (int k = 0; k < goods; ++k) shocks_.push_back(model.shock("productivity", parameters.productivity.persistence));
  for (int k = 0; k < costs; ++k) shocks_.push_back(model.shock("trade cost", parameters.trade_cost.persistence));
  if (parameters.trade_prices && form == CostShocks::averaged) {
    first_index_ = model.shocks();
    for (int k = 0; k < 2 * countries_; ++k)
      shocks_.push_back(model.shock("trade cost", parameters.trade_cost.persistence));
    weigh_price_indices(economy, parameters, steady);
  }
  if (parameters.government_share > 0.0) {
    first_government_ = model.shocks();
    for (int i = 0; i < countries_; ++i)
      shocks_.push_back(model.shock("government", parameters.government_persistence));
  }

  std::vector<std::vector<Exposures>> by_country(countries_), by_route;
  for (int i = 0; i < countries_; ++i) {
    for (int m = 0; m < sectors_; ++m) {
      by_country[i].push_back({{i * sectors_ + m, 1.0}});
      const double purchases = steady.purchases(i, m), sales = steady.sales(i, m);
      for (int j = 0; j < countries_; ++j) {
        purchase_shares_[m](i, j) /= purchases;
        sales_shares_[m](j, i) /= sales;
      }
    }
  }
  for (int i = 0; i < countries_; ++i) {
    for (int j = 0; j < countries_; ++j) {
      if (j == i) continue;
      by_route.emplace_back();
      for (int m = 0; m < sectors_; ++m) by_route.back().push_back(of_route(i, j, m));
    }
  }
  Matrix covariance(model.shocks(), model.shocks());
  add_covariance(covariance, parameters.productivity, by_country);
  add_covariance(covariance, parameters.trade_cost, by_route);
  for (int i = 0; first_government_ >= 0 && i < countries_; ++i) {
    covariance(first_government_ + i, first_government_ + i) = parameters.government_sd * parameters.government_sd;
  }
  model.set_covariance(std::move(covariance));
}

// The weights are the elasticities of the index, so they come from differentiating it.
void Shocks::weigh_price_indices(const Economy& economy, const Parameters& parameters, const SteadyState& steady) {
  for (const bool exports : {false, true}) {
    std::vector<Table>& weights = index_weights_[exports ? 1 : 0];
    weights.assign(sectors_, Table(countries_, countries_));
    for (int country = 0; country < countries_; ++country) {
      const Number index = log(trade_price_index(economy, parameters, country, exports, [&](int i, int j, int m) {
        const double price = economy.costs[m](i, j) * steady.producer_price(j, m);
        return Number::unknown((exports ? i : j) * sectors_ + m, price, price);
      }));
      for (const Partial& partial : index.partials()) {
        const int partner = partial.unknown / sectors_;
        weights[partial.unknown % sectors_](exports ? partner : country, exports ? country : partner) = partial.value;
      }
    }
  }
}

Number Shocks::index_cost(int country, bool exports) const {
  return first_index_ < 0 ? 0.0 : shocks_[first_index_ + (exports ? countries_ : 0) + country];
}

Number Shocks::government(int country) const {
  return first_government_ < 0 ? 0.0 : shocks_[first_government_ + country];
}

int Shocks::route_position(int importer, int exporter, int sector) const {
  const int route = importer * (countries_ - 1) + exporter - (exporter > importer ? 1 : 0);
  return (countries_ + route) * sectors_ + sector;
}

int Shocks::average_position(int country, int sector, bool selling) const {
  return ((selling ? 2 : 1) * countries_ + country) * sectors_ + sector;
}

Number Shocks::route_cost(int importer, int exporter, int sector) const {
  if (form_ == CostShocks::averaged || importer == exporter) return 0.0;
  return shocks_[route_position(importer, exporter, sector)];
}

Number Shocks::buying_cost(int importer, int sector) const {
  return form_ == CostShocks::averaged ? shocks_[average_position(importer, sector, false)] : 0.0;
}

Number Shocks::selling_cost(int exporter, int sector) const {
  return form_ == CostShocks::averaged ? shocks_[average_position(exporter, sector, true)] : 0.0;
}

Shocks::Exposures Shocks::of_route(int importer, int exporter, int sector) const {
  if (form_ == CostShocks::by_route) return {{route_position(importer, exporter, sector), 1.0}};
  Exposures exposures{{average_position(importer, sector, false), purchase_shares_[sector](importer, exporter)},
                      {average_position(exporter, sector, true), sales_shares_[sector](importer, exporter)}};
  if (first_index_ >= 0) {
    exposures.push_back({first_index_ + importer, index_weights_[0][sector](importer, exporter)});
    exposures.push_back({first_index_ + countries_ + exporter, index_weights_[1][sector](importer, exporter)});
  }
  return exposures;
}

std::vector<double> Shocks::impulse(const Exposures& exposures, double size) const {
  std::vector<double> innovation(shocks_.size());
  for (const auto& [shock, weight] : exposures) innovation[shock] = size * weight;
  return innovation;
}

std::vector<double> Shocks::productivity_impulse(int country, int sector, double size) const {
  return impulse({{country * sectors_ + sector, 1.0}}, size);
}

std::vector<double> Shocks::cost_impulse(int importer, int exporter, int sector, double size) const {
  return impulse(of_route(importer, exporter, sector), size);
}

std::vector<double> Shocks::government_impulse(int country, double size) const {
  return impulse({{first_government_ + country, 1.0}}, size);
}

// Factor by factor, so the routes' own covariance matrix, of N^4 M^2 entries, is never formed.
void Shocks::add_covariance(Matrix& covariance, const ShockProcess& process,
                            const std::vector<std::vector<Exposures>>& by_place_and_sector) {
  const double variance = process.sd * process.sd;
  const auto add_factor = [&](const Exposures& exposures, double share) {
    for (const Exposure& a : exposures) {
      for (const Exposure& b : exposures) covariance(a.shock, b.shock) += variance * share * a.weight * b.weight;
    }
  };
  const int sectors = static_cast<int>(by_place_and_sector[0].size());
  Matrix of_sector(covariance.rows(), sectors);
  for (const std::vector<Exposures>& place : by_place_and_sector) {
    Exposures of_place;
    for (int m = 0; m < sectors; ++m) {
      add_factor(place[m], process.own_share());
      of_place.insert(of_place.end(), place[m].begin(), place[m].end());
      for (const auto& [shock, weight] : place[m]) of_sector(shock, m) += weight;
    }
    add_factor(of_place, process.place_share());
  }
  const Matrix shared = Matrix(sectors, sectors, process.world_share()) + process.sector_share() * identity(sectors);
  covariance = std::move(covariance) + times_transposed(of_sector * (variance * shared), of_sector);
}

}  // namespace dyntrade::cycles::comovement

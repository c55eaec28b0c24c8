#include "dynamics/scenario/trade_portions.hpp"

#include <algorithm>

#include "base/weighted_mean.hpp"

namespace dyntrade {

ProductPortions::ProductPortions(const std::vector<Piece>& pieces, const ProductFlows& flows, const RouteFile& in_force,
                                 const CountryList& countries)
    : pieces_(pieces), flows_(flows) {
  Faults found_with_the_data;
  settle_overlaps(in_force, countries, found_with_the_data, [&](const RouteSpan& span) {
    in_force_[{span.importer, span.exporter, std::max(span.sector, 0)}] = span.row->products.get();
  });
}

std::vector<ProductPortions::Kind> ProductPortions::kinds_in(ProductMix mix, const ProductRates* in_force,
                                                             const std::vector<Claim>& listing) {
  if (in_force != nullptr) mix.set_tariffs(*in_force);
  std::vector<Claim> by_name = listing;
  std::ranges::sort(by_name, {}, [&](const Claim& claim) { return pieces_[claim.piece].shock().name; });
  for (const Claim& claim : by_name) {
    if (!mix.divide(*claim.row->products)) unweighted_.insert(pieces_[claim.piece].written);
  }
  std::map<std::pair<double, std::vector<std::optional<double>>>, double> weights;
  for (const auto& [code, product] : mix.products()) {
    if (product.weight == 0) continue;
    std::vector<std::optional<double>> sizes;
    sizes.reserve(listing.size());
    for (const Claim& claim : listing) sizes.push_back(claim.row->products->rate_of(code));
    weights[{product.tariff, std::move(sizes)}] += product.weight;
  }
  const double total = mix.total_weight(), mean = mix.mean_tariff();
  std::vector<Kind> kinds;
  kinds.reserve(weights.size());
  for (const auto& [kind, weight] : weights) kinds.push_back({weight / total, kind.first - mean, kind.second});
  return kinds;
}

void ProductPortions::divide(Portion whole, int importer, int exporter, int sector, std::vector<Portion>& portions) {
  const auto lists_products = [](const Claim& claim) { return claim.row->products != nullptr; };
  const auto bounds = [&](const Claim& claim) { return pieces_[claim.piece].shock().bounds_rate(); };
  if (std::ranges::none_of(whole.claims, lists_products) && std::ranges::none_of(whole.claims, bounds))
    return portions.push_back(std::move(whole));
  std::vector<Claim> listing;
  std::ranges::copy_if(whole.claims, std::back_inserter(listing), lists_products);
  std::erase_if(whole.claims, lists_products);

  const auto found = in_force_.find({importer, exporter, sector});
  std::vector<const ProductRates*> lists{found == in_force_.end() ? nullptr : found->second};
  for (const Claim& claim : listing) lists.push_back(claim.row->products.get());
  if (!flows_.entries.empty()) known_.clear();
  if (!known_.contains(lists))
    known_[lists] = kinds_in(ProductMix(flows_, importer, exporter, sector), lists[0], listing);
  for (const Kind& kind : known_.at(lists)) {
    portions.push_back({whole.weight * kind.share, whole.tariff + kind.tariff_gap, whole.claims});
    for (std::size_t k = 0; k < listing.size(); ++k) {
      if (kind.sizes[k]) portions.back().claims.push_back({listing[k].piece, listing[k].row, *kind.sizes[k]});
    }
  }
}

std::vector<PooledPart> pool_portions(std::span<const Portion> portions, const std::vector<Piece>& pieces) {
  struct Pool {
    WeightedMean tariff;
    std::map<int, WeightedMean> sizes;
  };
  // Sums and replacements of rates are linear, so their portions can be pooled at the mean. A floor or a ceiling acts
  // on each rate by itself, and changes in costs multiply.
  std::map<std::vector<std::pair<int, double>>, Pool> pools;
  WeightedMean route;
  const bool has_trade = std::ranges::any_of(portions, [](const Portion& portion) { return portion.weight > 0; });
  for (const Portion& portion : portions) {
    if (has_trade && portion.weight <= 0) continue;
    const double weight = has_trade ? portion.weight : 1;
    const bool is_bounded = std::ranges::any_of(
        portion.claims, [&](const Claim& claim) { return pieces[claim.piece].shock().bounds_rate(); });
    std::vector<std::pair<int, double>> kind{{-1, is_bounded ? portion.tariff : 0}};
    for (const Claim& claim : portion.claims)
      kind.emplace_back(claim.piece, is_bounded || !pieces[claim.piece].shock().on_tariffs() ? claim.size : 0);
    std::ranges::sort(kind);
    Pool& pool = pools[kind];
    pool.tariff.add(portion.tariff, weight);
    route.add(portion.tariff, weight);
    for (const Claim& claim : portion.claims) pool.sizes[claim.piece].add(claim.size, weight);
  }
  std::vector<PooledPart> parts;
  for (const auto& [kind, pool] : pools) {
    parts.push_back({pool.tariff.weight / route.weight, pool.tariff.mean() - route.mean()});
    for (const auto& [piece, size] : pool.sizes) parts.back().size_by_piece[piece] = size.mean();
  }
  return parts;
}

}  // namespace dyntrade

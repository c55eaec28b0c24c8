#include "dynamics/scenario/trade_portions.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/weighted_mean.hpp"

namespace dyntrade {

ProductPortions::ProductPortions(const std::vector<Piece>& pieces, const ProductFlows& flows, const RouteFile& in_force,
                                 const CountryList& countries)
    : pieces_(pieces), flows_(flows) {
  Faults found_with_the_data;
  settle_overlaps(in_force, countries, found_with_the_data, {[&](const RouteSpan& span) {
                    in_force_[{span.importer, span.exporter, std::max(span.sector, 0)}] = span.row->products.get();
                  }});
}

std::vector<ProductPortions::Kind> ProductPortions::kinds_in(const ProductMix& mix, const std::vector<Claim>& listing) {
  for (const Claim& claim : listing) {
    const WrittenShock* shock = pieces_[claim.piece].written;
    for (const ProductRates* own = claim.row->products.get(); own != nullptr; own = own->for_the_world.get()) {
      if (std::ranges::count(mix.overruled, own) > 0) overruled_.insert(shock);
      for (const auto& [list, whole] : mix.guesses) {
        if (list == own) guessed_[shock].insert(whole);
      }
    }
  }
  std::map<std::pair<double, std::vector<Size>>, double> shares;
  for (const ProductShare& product : mix.products) {
    std::vector<Size> sizes(listing.size());
    for (std::size_t k = 0; k < listing.size(); ++k) {
      const auto* row = listing[k].row->products->row_for(product.code);
      if (row == nullptr) continue;
      const auto own = listing[k].row->products->rates.find(row->first);
      sizes[k] = {row->second.rate, own == listing[k].row->products->rates.end()};
      used_[pieces_[listing[k].piece].written].insert(row->first);
    }
    shares[{product.tariff, std::move(sizes)}] += product.share;
  }
  const double mean = mix.mean_tariff();
  std::vector<Kind> kinds;
  kinds.reserve(shares.size());
  for (const auto& [kind, share] : shares) kinds.push_back({share, kind.first - mean, kind.second});
  return kinds;
}

std::vector<std::string> ProductPortions::warnings(const WrittenShock& shock) const {
  std::vector<std::string> warnings;
  if (!shock.file || !shock.file->is_by_product) return warnings;
  const std::string name = fmt::format("shock.{}: {}", shock.shock.name, shock.file->name);
  if (guessed_.contains(&shock)) {
    std::vector<std::string> wholes;
    for (const std::string& code : guessed_.at(&shock))
      wholes.push_back(code.empty() ? "a sector" : "the product " + code);
    warnings.push_back(
        fmt::format("{} may list only a part of {}. Nothing tells how large a part, so the products that the files of "
                    "rates list are taken for all of it. If they are not, list the others too, with their imports and "
                    "the rates that they keep, or use finer flows",
                    name, listed(wholes, 4)));
  }
  if (overruled_.contains(&shock)) {
    warnings.push_back(name +
                       " has its products weighted by the imports in another file of rates, which differ from its own; "
                       "give both files the same imports, or use flows by product");
  }
  std::set<std::string> unused;
  for (const RouteRow& row : shock.file->rows) {
    const std::vector<int>& only = shock.shock.sectors;
    if (!row.products || (!only.empty() && std::ranges::find_first_of(row.sectors, only) == row.sectors.end()))
      continue;
    const bool has_imports = row.products->has_imports();
    for (const auto& [code, rate] : row.products->rates) {
      if ((rate.imports > 0 || !has_imports) && (!used_.contains(&shock) || !used_.at(&shock).contains(code)))
        unused.insert(code.empty() ? "Total" : code);
    }
  }
  if (!unused.empty()) {
    warnings.push_back(
        fmt::format("{} has rates for {}, in which the data or the tariffs in force show no trade on its routes, so "
                    "those rates fall on nothing; check that all use the same revision of the codes",
                    name, listed(std::vector(unused.begin(), unused.end()), 6)));
  }
  return warnings;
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
    known_[lists] = kinds_in(
        product_mix(flows_on(flows_, importer, exporter, sector), flows_.codes, lists[0], std::span(lists).subspan(1)),
        listing);
  for (const Kind& kind : known_.at(lists)) {
    portions.push_back({whole.weight * kind.share, whole.tariff + kind.tariff_gap, whole.claims});
    for (std::size_t k = 0; k < listing.size(); ++k) {
      if (kind.sizes[k])
        portions.back().claims.push_back(
            {listing[k].piece, listing[k].row, kind.sizes[k]->first, kind.sizes[k]->second});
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
    for (const Claim& claim : portion.claims) {
      const Shock& shock = pieces[claim.piece].shock();
      const bool is_linear = shock.kind == ShockKind::export_tax || (shock.on_tariffs() && !is_bounded);
      kind.emplace_back(claim.piece, is_linear ? 0 : claim.size);
    }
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

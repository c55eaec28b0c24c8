#include "data/parts/product_mix.hpp"

#include <algorithm>
#include <tuple>

#include "base/weighted_mean.hpp"

namespace dyntrade {
namespace {

auto route_of(const ProductFlows::Entry& entry) { return std::tuple(entry.importer, entry.exporter, entry.sector); }

/// The entry with the longest code that `code` starts with.
auto nearest_total(const auto& by_code, std::string_view code) {
  auto found = by_code.find(code);
  while (found == by_code.end() && !code.empty()) {
    code.remove_suffix(1);
    found = by_code.find(code);
  }
  return found;
}

}  // namespace

std::optional<double> ProductRates::rate_of(std::string_view code) const {
  if (const auto own = nearest_total(rates, code); own != rates.end()) return own->second.rate;
  return for_the_world ? for_the_world->rate_of(code) : std::nullopt;
}

void sort_by_route(ProductFlows& flows) {
  if (!std::ranges::is_sorted(flows.entries, {}, route_of)) std::ranges::stable_sort(flows.entries, {}, route_of);
}

ProductMix::ProductMix(const ProductFlows& flows, int importer, int exporter, int sector) {
  for (const ProductFlows::Entry& entry :
       std::ranges::equal_range(flows.entries, std::tuple(importer, exporter, sector), {}, route_of)) {
    Product& product = products_[flows.codes[entry.product]];
    product.weight += entry.value;
    product.tariff += entry.tariff_revenue;
  }
  for (auto& [code, product] : products_) {
    // Published parts may come to a little more than their total.
    product.weight = std::max(product.weight, 0.0);
    product.tariff = product.weight > 0 ? product.tariff / product.weight : 0;
  }
  if (total_weight() == 0) *this = ProductMix();
}

ProductMix::Parts ProductMix::new_parts_of(const std::string& code, const ProductRates& listed) const {
  Parts parts;
  for (auto part = listed.rates.upper_bound(code); part != listed.rates.end() && part->first.starts_with(code);
       ++part) {
    if (nearest_total(products_, part->first)->first == code) parts.emplace_back(part->first, part->second.imports);
  }
  return parts;
}

bool ProductMix::divide_product(const std::string& code, const ProductRates& listed) {
  Parts parts = new_parts_of(code, listed);
  if (parts.empty()) return true;
  double imports = 0;
  for (const auto& part : parts) imports += part.second;
  // Products without imports count alike, and can be compared only with others that are counted in that way.
  const bool are_counted = imports == 0;
  for (auto& part : parts) part.second = are_counted ? 1 : part.second;
  if (are_counted) imports = static_cast<double>(parts.size());
  const std::string imports_of = are_counted ? "no one" : listed.importer_and_partner;

  Product& whole = products_.at(code);
  const bool is_comparable = whole.imports_of == imports_of && (!are_counted || whole.is_used_up);
  if (whole.is_used_up && !is_comparable) return false;
  if (!is_comparable) whole = {whole.weight, whole.tariff, imports_of, whole.weight / imports, true};
  // Beside the parts that stand for a whole, further ones add to its weight.
  const double scale =
      whole.is_used_up ? whole.weight_per_import : std::min(whole.weight_per_import, whole.weight / imports);
  whole.weight = whole.is_used_up ? 0 : std::max(0.0, whole.weight - scale * imports);
  for (const auto& [part, its_imports] : parts)
    products_[part] = {scale * its_imports, whole.tariff, imports_of, scale};
  return is_comparable || (code.empty() && listed.covers_sector);
}

bool ProductMix::divide(const ProductRates& listed) {
  std::vector<std::string> codes;
  for (const auto& entry : products_) codes.push_back(entry.first);
  bool is_known = true;
  for (const std::string& code : codes) {
    is_known = divide_product(code, listed) && is_known;
    const bool has_own_rate = products_.at(code).is_used_up || nearest_total(listed.rates, code) != listed.rates.end();
    if (listed.for_the_world && !has_own_rate) is_known = divide_product(code, *listed.for_the_world) && is_known;
  }
  return is_known;
}

void ProductMix::set_tariffs(const ProductRates& in_force) {
  divide(in_force);
  for (auto& [code, product] : products_) product.tariff = in_force.rate_of(code).value_or(0);
  // Any part that a later file adds to such a whole then leaves the whole's mean as it is.
  for (auto whole = products_.begin(); whole != products_.end(); ++whole) {
    if (!whole->second.is_used_up) continue;
    WeightedMean parts;
    for (auto part = std::next(whole); part != products_.end() && part->first.starts_with(whole->first); ++part)
      parts.add(part->second.tariff, part->second.weight);
    whole->second.tariff = parts.mean();
  }
}

double ProductMix::total_weight() const {
  double total = 0;
  for (const auto& entry : products_) total += entry.second.weight;
  return total;
}

double ProductMix::mean_tariff() const {
  WeightedMean tariff;
  for (const auto& [code, product] : products_) {
    if (product.weight > 0) tariff.add(product.tariff, product.weight);
  }
  return tariff.mean();
}

}  // namespace dyntrade

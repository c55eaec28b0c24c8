#include "data/parts/product_mix.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "base/equal_span.hpp"
#include "base/weighted_mean.hpp"

namespace dyntrade {
namespace {

/// By code, a product's weight less that of its parts in the same map.
using Weights = std::map<std::string, double, std::less<>>;

auto route_of(const ProductFlows::Entry& entry) { return std::tuple(entry.importer, entry.exporter, entry.sector); }

/// The entry with the longest code that `code` starts with.
auto nearest_total(auto& by_code, std::string_view code) {
  auto found = by_code.find(code);
  while (found == by_code.end() && !code.empty()) {
    code.remove_suffix(1);
    found = by_code.find(code);
  }
  return found;
}

/// What some lists with the same kind of imports say of the parts of one product of the data.
struct Source {
  bool has_imports = false, is_for_the_world = false, has_rates_in_force = false;
  /// By code, the imports, or 1 where the lists have none; and the list that has the code.
  Weights imports;
  std::map<std::string, const ProductRates*> list_of;

  /// The rates in force come first, and their imports stand.
  void add(const std::string& code, double value, const ProductRates* list, const ProductRates* in_force) {
    const auto [entry, is_new] = imports.try_emplace(code, value);
    if (is_new) list_of[code] = list;
    if (list_of.at(code) != in_force) entry->second = std::max(entry->second, value);
  }

  /// Takes each product's imports out of the nearest total that holds it.
  Weights own_imports() const {
    Weights own = imports;
    for (const auto& [code, value] : imports) {
      const auto total = nearest_total(own, std::string_view(code).substr(0, code.size() - 1));
      if (total != own.end()) total->second = std::max(0.0, total->second - value);
    }
    const std::string* top = nullptr;
    for (auto& [code, value] : own) {
      if (top == nullptr || !code.starts_with(*top)) top = &code;
      value *= list_of.at(*top)->rates.find(*top)->second.share_left;
    }
    return own;
  }
};

/// Divides one product of the data, or a whole sector, among the parts that the lists of rates name.
class Division {
 public:
  Division(const std::string& whole, const ProductRates* in_force, ProductMix& mix)
      : whole_(whole), in_force_(in_force), weights_{{whole, 1}}, mix_(mix) {}

  /// `data` are the data's products, some of which may be parts of this one.
  void add(const ProductRates& list, const ProductRates* in_force, bool is_in_force, const Weights& data) {
    for (auto part = list.rates.upper_bound(whole_); part != list.rates.end() && part->first.starts_with(whole_);
         ++part) {
      if (nearest_total(data, part->first)->first != whole_) continue;
      if (last_list_ != &list) last_has_imports_ = (last_list_ = &list)->has_imports();
      Source& source = sources_[{last_has_imports_, list.importer_and_partner}];
      source.has_imports = last_has_imports_;
      source.is_for_the_world = list.is_for_the_world;
      source.has_rates_in_force = source.has_rates_in_force || is_in_force;
      source.add(part->first, last_has_imports_ ? part->second.imports : 1, &list, in_force);
    }
  }

  /// The shares of the whole.
  Weights shares() {
    std::vector<const Source*> order;
    for (const auto& entry : sources_) order.push_back(&entry.second);
    std::ranges::stable_sort(order, std::greater{}, [](const Source* source) {
      return std::tuple(source->has_rates_in_force, source->has_imports, source->is_for_the_world);
    });
    for (const Source* source : order) {
      split_by(*source);
      const bool knows_better = source->has_imports && (!source->is_for_the_world || !order[0]->has_imports);
      if (source != order[0] && knows_better) reweight_by(*source);
    }
    return weights_;
  }

 private:
  /// Gives the weight of each product to the finer ones that the source lists, and to what they leave of it.
  void split_by(const Source& source) {
    const Weights own = source.own_imports();
    std::map<std::string, Weights> parts_by_total;
    for (const auto& [code, imports] : own) {
      const auto total = nearest_total(weights_, code);
      if (total->second > 0) parts_by_total[total->first][code] = imports;
    }
    for (const auto& [total, parts] : parts_by_total) {
      double imports = 0;
      for (const auto& part : parts) imports += part.second;
      if (imports == 0) continue;
      const double weight = std::exchange(weights_.at(total), 0);
      for (const auto& [code, its_imports] : parts) {
        weights_[code] = weight * its_imports / imports;
        const ProductRates* list = source.list_of.at(code);
        const auto holder = nearest_total(own, std::string_view(code).substr(0, code.size() - 1));
        const bool is_guess =
            code != total &&
            (holder == own.end() ? !total.empty() || !(list->covers_sector || source.has_rates_in_force)
                                 : !source.has_imports || source.imports.at(code) > source.imports.at(holder->first));
        if (is_guess) mix_.guesses.emplace_back(list, holder == own.end() ? total : holder->first);
      }
    }
  }

  bool has_one_rate_in_force(const Weights& products) const {
    std::set<double> rates;
    for (const auto& [code, weight] : weights_) {
      const auto* row = in_force_ != nullptr ? in_force_->row_for(code) : nullptr;
      if (row != nullptr && nearest_total(products, code) != products.end()) rates.insert(row->second.rate);
    }
    return rates.size() <= 1;
  }

  /// The source's products keep their total weight, and share it by the source's imports.
  void reweight_by(const Source& source) {
    const Weights own = source.own_imports();
    Weights held;
    double total = 0, imports = 0;
    for (const auto& [code, weight] : weights_) {
      const auto holder = nearest_total(own, code);
      if (holder == own.end()) continue;
      held[holder->first] += weight;
      total += weight;
    }
    for (const auto& entry : own) imports += entry.second;
    if (imports == 0 || total == 0) return;
    double shift = 0;
    for (const auto& [code, its_imports] : own) shift += std::abs(held[code] / total - its_imports / imports);
    const bool may_reweight = has_one_rate_in_force(own);
    for (const auto& [key, other] : sources_) {
      for (const auto& [code, list] : other.list_of) {
        constexpr double notable_shift = 0.02;
        if (shift > notable_shift && (&other == &source) != may_reweight && nearest_total(own, code) != own.end())
          mix_.overruled.push_back(list);
      }
    }
    if (!may_reweight) return;
    for (auto& [code, weight] : weights_) {
      const auto holder = nearest_total(own, code);
      if (holder != own.end() && weight > 0) weight *= total * holder->second / imports / held.at(holder->first);
    }
    for (const auto& [code, its_imports] : own) {
      if (held[code] == 0) weights_[code] = total * its_imports / imports;
    }
  }

  const std::string& whole_;
  const ProductRates* in_force_;
  Weights weights_;
  ProductMix& mix_;
  /// By whether they have imports, and whose.
  std::map<std::pair<bool, std::string>, Source> sources_;
  const ProductRates* last_list_ = nullptr;
  bool last_has_imports_ = false;
};

/// A partner's rates for a product of the data are those for the world if it has no row for the product or its parts.
const ProductRates* list_for(const ProductRates& list, const std::string& product) {
  const auto part = list.rates.lower_bound(product);
  const bool has_row = nearest_total(list.rates, product) != list.rates.end() ||
                       (part != list.rates.end() && part->first.starts_with(product));
  return has_row || !list.for_the_world ? &list : list_for(*list.for_the_world, product);
}

}  // namespace

const std::pair<const std::string, ProductRates::Rate>* ProductRates::row_for(std::string_view code) const {
  if (const auto own = nearest_total(rates, code); own != rates.end()) return &*own;
  return for_the_world ? for_the_world->row_for(code) : nullptr;
}

bool ProductRates::has_imports() const {
  return std::ranges::any_of(rates, [](const auto& row) { return row.second.imports > 0; });
}

void sort_by_route(ProductFlows& flows) {
  if (!std::ranges::is_sorted(flows.entries, {}, route_of)) std::ranges::stable_sort(flows.entries, {}, route_of);
}

std::span<const ProductFlows::Entry> flows_on(const ProductFlows& flows, int importer, int exporter, int sector) {
  return equal_span(flows.entries, std::tuple(importer, exporter, sector), route_of);
}

double ProductMix::mean_tariff() const {
  WeightedMean tariff;
  for (const ProductShare& product : products) tariff.add(product.tariff, product.share);
  return tariff.mean();
}

ProductMix product_mix(std::span<const ProductFlows::Entry> flows, const std::vector<std::string>& codes,
                       const ProductRates* in_force, std::span<const ProductRates* const> others) {
  Weights trade, revenue;
  for (const ProductFlows::Entry& entry : flows) {
    trade[codes[entry.product]] += entry.value;
    revenue[codes[entry.product]] += entry.tariff_revenue;
  }
  // Published parts may come to a little more than their total, which leaves that a negative rest.
  double total = 0;
  for (const auto& entry : trade) total += std::max(0.0, entry.second);
  if (total == 0) trade = {{"", total = 1}};

  ProductMix mix;
  for (const auto& [whole, value] : trade) {
    if (value <= 0) continue;
    Division division(whole, in_force, mix);
    const ProductRates* own_in_force = in_force != nullptr ? list_for(*in_force, whole) : nullptr;
    if (in_force != nullptr) division.add(*own_in_force, own_in_force, true, trade);
    for (const ProductRates* list : others) division.add(*list_for(*list, whole), own_in_force, false, trade);
    const std::size_t first = mix.products.size();
    WeightedMean listed;
    for (const auto& [code, share] : division.shares()) {
      if (share == 0) continue;
      const auto* row = in_force != nullptr ? in_force->row_for(code) : nullptr;
      mix.products.push_back({code, share * value / total, row != nullptr ? row->second.rate : NAN});
      if (row != nullptr) listed.add(row->second.rate, share);
    }
    // A part that the rates in force leave out has the mean of those that they list, which is 0 if they list none.
    for (ProductShare& product : std::span(mix.products).subspan(first)) {
      if (std::isnan(product.tariff)) product.tariff = in_force != nullptr ? listed.mean() : revenue[whole] / value;
    }
  }
  return mix;
}

}  // namespace dyntrade

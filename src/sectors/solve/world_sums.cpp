#include "sectors/solve/world_sums.hpp"

#include <algorithm>

namespace dyntrade::sectors {
namespace {

/// The sum over importers is the transpose of the sum over exporters, so one class does both.
class TradeSum final : public Link {
 public:
  TradeSum(const Layout& layout, std::vector<Routes> tables, bool over_exporters)
      : layout_(layout), tables_(std::move(tables)), over_exporters_(over_exporters) {}

  void differentiate(Arrays arguments, Arrays results) override {
    over_exporters_ ? to_importers(arguments[0], results, false, {}) : to_exporters(arguments, results[0], false, {});
  }

  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override {
    if (scope.each_country_alone) return add_home_routes(results, arguments[0], scope.year.value());
    over_exporters_ ? to_exporters(results, arguments[0], true, scope.year)
                    : to_importers(results[0], arguments, true, scope.year);
  }

 private:
  bool is_split() const { return layout_.countries.count < layout_.all_countries; }

  /// Where countries are split, every country's values are held for a few sectors at a time. With all sectors at once,
  /// they would not shrink as ranks are added.
  void in_rounds(const Array& own, const std::function<void(Slice sectors, Stack& world)>& work) const {
    // More rounds would only add messages.
    constexpr int most_rounds = 8;
    const int rounds = std::min({layout_.grid.across_countries().size(), most_rounds, layout_.sectors});
    for (int round = 0; round < rounds; ++round) {
      const Slice sectors = split_evenly(layout_.sectors, rounds, round);
      Stack world(is_split() ? layout_.all_countries : 0, sectors.count, own.columns);
      work(sectors, world);
    }
  }

  void to_importers(const Array& by_exporter, Arrays sums, bool adds, std::optional<int> year) const {
    in_rounds(by_exporter, [&](Slice sectors, Stack& world) {
      if (is_split()) set(world.countries_in(layout_.countries), by_exporter.rows_in(sectors));
      layout_.share_with_all(world);
      for (const int s : sectors) {
        const View all = is_split() ? world.across_countries(s - sectors.first) : by_exporter.across_countries(s);
        for (std::size_t k = 0; k < tables_.size(); ++k)
          tables_[k]->multiply(s, all, sums[k].across_countries(s), {.adds = adds}, year);
      }
    });
  }

  void to_exporters(Arrays by_importer, const Array& sum, bool adds, std::optional<int> year) const {
    in_rounds(sum, [&](Slice sectors, Stack& world) {
      for (const int s : sectors) {
        const View all = is_split() ? world.across_countries(s - sectors.first) : sum.across_countries(s);
        for (std::size_t k = 0; k < tables_.size(); ++k) {
          tables_[k]->multiply(s, by_importer[k].across_countries(s), all,
                               {.transposed = true, .adds = k > 0 || (adds && !is_split())}, year);
        }
      }
      if (!is_split()) return;
      layout_.sum_to_owners(world);
      const Array own = world.countries_in(layout_.countries);
      adds ? add(sum.rows_in(sectors), own) : set(sum.rows_in(sectors), own);
    });
  }

  void add_home_routes(Arrays results, const Array& argument, int year) const {
    const Stack at_home(layout_.countries.count, layout_.sectors, 1);
    for (std::size_t k = 0; k < tables_.size(); ++k) {
      for (int i = 0; i < at_home.countries; ++i) {
        for (int s = 0; s < at_home.rows; ++s)
          at_home(i, s, 0) = tables_[k]->at(s, i, layout_.countries.first + i, year);
      }
      add(argument, Function::product, {at_home, results[k]});
    }
  }

  const Layout& layout_;
  std::vector<Routes> tables_;
  bool over_exporters_;
};

/// It is its own transpose.
class BlocSum final : public Link {
 public:
  BlocSum(const Layout& layout, std::vector<Regime> regimes) : layout_(layout) {
    for (Regime& regime : regimes) {
      if (!regimes_.empty() && regimes_.back().blocs == regime.blocs) {
        regimes_.back().years.count += regime.years.count;
      } else {
        regimes_.push_back(std::move(regime));
      }
    }
  }

  void differentiate(Arrays arguments, Arrays results) override {
    set(results[0], 0);
    add_transposed(arguments, results, {});
  }

  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override {
    const Array &from = results[0], &to = arguments[0];
    if (scope.each_country_alone) return add(to, from);
    Stack world(layout_.all_countries, from.rows, from.columns);
    set(world.countries_in(layout_.countries), from);
    layout_.share_with_all(world);
    for (const Regime& regime : regimes_) {
      if (scope.year && !regime.years.contains(*scope.year)) continue;
      const Slice columns = scope.year ? Slice{0, from.columns} : regime.years;
      const Stack totals(std::ranges::max(regime.blocs) + 1, from.rows, columns.count);
      const auto of_bloc = [&](int country) { return totals.countries_in({regime.blocs[country], 1}); };
      set(totals, 0);
      for (int j = 0; j < layout_.all_countries; ++j) add(of_bloc(j), world.countries_in({j, 1}).columns_in(columns));
      for (int i = 0; i < layout_.countries.count; ++i)
        add(to.countries_in({i, 1}).columns_in(columns), of_bloc(layout_.countries.first + i));
    }
  }

 private:
  const Layout& layout_;
  std::vector<Regime> regimes_;
};

}  // namespace

std::unique_ptr<Link> sum_over_exporters(const Layout& layout, std::vector<Routes> tables) {
  return std::make_unique<TradeSum>(layout, std::move(tables), true);
}

std::unique_ptr<Link> sum_over_importers(const Layout& layout, Routes table) {
  return std::make_unique<TradeSum>(layout, std::vector{std::move(table)}, false);
}

std::unique_ptr<Link> sum_over_bloc(const Layout& layout, std::vector<Regime> regimes) {
  return std::make_unique<BlocSum>(layout, std::move(regimes));
}

}  // namespace dyntrade::sectors

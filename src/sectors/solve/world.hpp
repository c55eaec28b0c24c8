#pragma once

#include <array>

#include "sectors/engine/formulas.hpp"
#include "sectors/solve/supplier_sums.hpp"

namespace dyntrade::sectors {

/// A Problem in the terms of the equations: its data as Values, and the sums over sectors and countries. It hides how
/// they are stored and spread over the ranks. The formulas refer to the problem afterwards, but not to this.
class World {
 public:
  /// `supplier_weights` are those before the first year, where suppliers change slowly.
  World(Formulas& formulas, const Problem& stated, const std::vector<Regime>& regimes,
        const RouteMatrices& supplier_weights);

  const Problem& problem;
  const SectorEconomy& benchmark;

  // ---- Data. An empty list stands for zeros.
  Value by_country(std::span<const double> values) const;
  Value by_sector(const std::function<double(int sector)>& value) const;
  Value by_country_and_sector(const Table& values) const;
  /// The shares of each good in the spending of one of the benchmark's users.
  Value basket(int user) const;
  Value fundamental(std::vector<double> Fundamentals::*which) const;
  /// ẑ
  Value productivity() const;
  /// The log of a stock, named by its Field::path, at the start of the first year.
  Value opening(const std::string& stock) const;
  /// ω_iis before the first year.
  Value opening_home_weight() const;
  /// Where closed borders leave a country no supplier of a good, it has no user of it either, and any price will do.
  /// This is then what the home route lacks of a share of 1, and elsewhere 0.
  Value stand_in_supplier() const;

  // ---- Flags, which are 1 or 0
  Value is_last_year() const;
  Value needs_numeraire() const;
  /// A sector that makes nothing in the benchmark has no buyer, and closed borders may leave others none.
  Value has_buyers() const;
  /// Whether the sector lives on investment, in a problem where that can stop.
  Value can_stop() const;

  // ---- Sums
  /// Σ_k γ_sk x_k over the inputs of sector s, and Σ_k γ_ks x_k over the sectors that use good s.
  Value over_inputs(const Value& x) const { return times_input_shares(x, false); }
  Value over_users(const Value& x) const { return times_input_shares(x, true); }
  /// One table for each function of a Route.
  template <class... Formula>
  std::array<Routes, sizeof...(Formula)> by_route(Formula... formulas) const {
    std::array<Routes, sizeof...(Formula)> tables;
    const std::array<RouteTable::Formula, sizeof...(Formula)> list{RouteTable::for_each_route(formulas)...};
    std::ranges::move(RouteTable::tabulate(layout_, problem, regimes_, list), tables.begin());
    return tables;
  }
  /// Σ_j w_ijs x_js, once for each table w; and Σ_i w_ijs x_is.
  std::vector<Value> over_exporters(const std::vector<Routes>& tables, const Value& x) const;
  Value over_importers(const Routes& table, const Value& x) const;
  /// The results of SupplierSums, from its arguments.
  std::vector<Value> over_weighted_routes(SupplierSums::Tables tables, const std::vector<Value>& arguments) const;
  /// w_iis
  Value at_home(const Routes& table) const;
  /// The sum of `gdp` over the countries that trade with this one, divided by their initial share of world GDP. The
  /// second is for the countries that share a numeraire, which with a bond are all that ever trade with each other.
  Value bloc_size(const Value& gdp) const { return relative_total(regimes_, gdp); }
  Value numeraire_bloc_size(const Value& gdp) const;

 private:
  using ByCountry = std::function<double(int country, int sector)>;
  /// `of_year(t)` gives the values of an own year, or nothing where they are those of the year before.
  Value yearly(bool by_sector, const std::function<ByCountry(int t)>& of_year) const;
  Value constant(bool by_sector, const ByCountry& value) const;
  Value by_regime(const std::vector<Regime>& regimes, bool by_sector,
                  const std::function<ByCountry(const Regime&)>& of_regime) const;
  Value flag_in(Slice years) const;
  Value times_input_shares(const Value& x, bool transposed) const;
  Value relative_total(const std::vector<Regime>& regimes, const Value& gdp) const;

  Formulas& formulas_;
  const Layout& layout_;
  const std::vector<Regime>& regimes_;
  const RouteMatrices& supplier_weights_;
};

}  // namespace dyntrade::sectors

#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/measures/route_sums.hpp"
#include "dynamics/model/formula_scope.hpp"

namespace dyntrade {

struct Measure {
  std::string name, title;
  /// "%" is a change from the path without shocks, and "money" is the data's money a year.
  std::string unit;
};

/// The list under [measures] in formulas.txt.
std::vector<Measure> reported_measures();

/// The lines by place that are not by year. They are read in the base year.
inline constexpr std::array<std::string_view, 4> place_gains{"dynamic_gain", "steady_state_gain", "static_gain",
                                                             "dynamic_gain_money"};

/// The national accounts' measures for some countries and groups, as formulas.txt defines them and docs/briefing.md
/// explains them. Years count from the base year, which is 0. A measure is NaN where it has no meaning.
///
/// It refers to the solution, which must be whole on this rank and outlive it. Nothing here is collective.
class Measures {
 public:
  /// Passes over every route in each year up to `last_year`.
  Measures(const Solution& solution, const RoutesByYear& routes, std::vector<Place> places, int last_year);
  Measures(const Measures&) = delete;
  Measures& operator=(const Measures&) = delete;

  const std::vector<Place>& places() const { return places_; }
  /// A line under [by place], as [year, place].
  Table by_place(std::string_view name);
  /// Every line under [by place and sector], as [place, sector].
  std::map<std::string, Table> by_place_and_sector(int year) const;
  /// A line under [sums over routes] in the last year, as [importer, exporter].
  const Table& last_routes(const std::string& name) const { return sums_.last_year.at(name); }

 private:
  std::optional<Table> of_member(std::string_view name, const Paths& paths, FormulaScope& own);
  std::optional<Table> of_place(std::string_view name);

  const Solution& solution_;
  const Paths& without_;
  std::vector<Place> places_;
  int last_year_;
  RouteSums sums_;
  FormulaScope base_by_member_, by_member_, by_place_;
};

}  // namespace dyntrade

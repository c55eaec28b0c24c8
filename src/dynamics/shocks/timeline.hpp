#pragma once

#include <span>
#include <vector>

#include "dynamics/model/economy.hpp"
#include "dynamics/shocks/rate_schedule.hpp"

namespace dyntrade {

/// The trade costs and fundamentals that a list of shocks puts in force, year by year. Years count from 1.
/// It refers to the economy, which must outlive it.
class Timeline {
 public:
  /// A `share` below 1 gives the part-way shock that continuation walks through.
  Timeline(const Economy& economy, std::vector<Shock> shocks, double share = 1);

  /// θ enters because a shock to the productivity of intermediates is one to T^(1/θ).
  Fundamentals fundamentals(int year, double theta) const;
  bool same_fundamentals(int year, int other_year) const;

  /// ẑ, [country, sector], in the model with sectors.
  Table sector_productivity(int year) const;

  /// The routes into one importer for one sector's goods, before any shock. Spans are by exporter.
  struct RoutesBefore {
    int importer, sector;
    double theta;
    /// No tariffs are given as an empty span.
    std::span<const double> iceberg, tariff;
  };
  /// Their iceberg costs (infinite on a closed route), tariff rates and, where there is a span for them, export taxes
  /// in a year.
  void shock_routes(const RoutesBefore& before, int year, std::span<double> iceberg, std::span<double> tariff,
                    std::span<double> export_tax = {}) const;

  /// The same in the one-sector model. θ turns a gravity coefficient into a change in costs.
  void routes_into(int importer, int year, double theta, std::span<double> iceberg, std::span<double> tariff) const;

  struct Routes {
    Table iceberg;
    Table tariff;
  };
  /// The rows of the importers that this rank holds.
  Routes routes(int year, double theta) const;

  /// Whether two years have the same iceberg costs, taxes and borders.
  bool same_routes(int year, int other_year) const;
  /// Where it is true, shock_routes gives the same for both years. It does not look at the routes one by one.
  bool same_routes_into(int importer, int sector, int year, int other_year) const;
  bool has_tariffs(int year) const;
  bool has_export_taxes(int year) const;

  /// By country, the number of the group within which it can trade; groups are numbered from 0 in order of appearance.
  std::vector<int> blocs(int year) const;
  /// The same for groups that never trade with each other, even through third countries, from `first` to `last`.
  std::vector<int> blocs_throughout(int first, int last) const;

  /// The last year that differs from the one before it, or 1.
  int last_change() const;
  const std::vector<Shock>& shocks() const { return schedule_.shocks(); }
  const RateSchedule& schedule() const { return schedule_; }
  /// For a copy of the economy that holds other rows.
  void refer_to(const Economy& economy) { economy_ = &economy; }

 private:
  /// Which countries and sectors a shock's lists name.
  struct Members {
    std::vector<char> countries, sectors;
  };

  /// Two countries can trade under a closure only where they are on the same side of it.
  int side(std::size_t shock, int country) const;

  const Economy* economy_;
  RateSchedule schedule_;
  std::vector<Members> members_;
  double share_;
};

/// The sum of `values` over each bloc.
std::vector<double> bloc_totals(const std::vector<int>& bloc, std::span<const double> values);

}  // namespace dyntrade

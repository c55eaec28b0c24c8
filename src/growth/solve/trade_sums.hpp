#pragma once

#include <vector>

#include "dynamics/solve/problem.hpp"
#include "growth/solve/layout.hpp"

namespace dyntrade {

/// The sums over trading partners, as matrix products over each run of years with the same costs. A rank holds only
/// its own importers' rows. Every method is collective among the ranks that share years, and is linear in its input.
class TradeSums {
 public:
  TradeSums(const Layout& layout, const Problem& problem);

  /// Whether any year of the problem has tariffs, on any rank.
  bool has_tariffs() const { return has_tariffs_; }

  /// Supply access and, with tariffs, duties. Costs an all-gather.
  void sum_over_exporters(const double* supply, double* supply_access, double* duties);
  /// Market access. Costs a reduce-scatter.
  void sum_over_importers(const double* demand, double* market_access);
  /// Σ_i D_ij demand_i τ_ij/(1 + τ_ij), by exporter.
  void sum_duties_paid(const double* demand, double* duties_paid);

  /// This rank's years in which a run of years with the same costs begins. Not collective.
  std::vector<int> first_year_of_each_run() const;
  /// Σ_j D_ij supply_j/(1 + τ_ij), in those years alone.
  void sum_over_exporters_once_a_run(const double* supply, double* sums);
  /// Adds `weight` times one year's imports, net of tariffs, to this rank's rows of an [importer, exporter] table.
  void add_flows(int year, double weight, const double* supply, const double* demand, Table& flows) const;

 private:
  /// Each matrix is [own importer's lane][every rank's lanes].
  struct Run {
    Slice years;
    Buffer net;   ///< D/(1 + τ)
    Buffer duty;  ///< D τ/(1 + τ); empty where there are no tariffs
  };

  Run build_run(const Problem& problem, Slice years) const;
  /// [rank][year][stride] from each rank's [year][stride].
  const double* from_all_partners(const double* values);
  void sum_by_exporter(Buffer Run::*matrix, const double* demand, double* sums);

  const Layout& layout_;
  int columns_;
  bool has_tariffs_ = false;
  std::vector<Run> runs_;
  /// [rank][year][stride]
  Buffer exchange_;
  std::vector<int> share_sizes_;
};

}  // namespace dyntrade

#pragma once

#include <vector>

#include "growth/solve/layout.hpp"
#include "growth/solve/problem.hpp"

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

 private:
  /// Each matrix is [own importer's lane][every rank's lanes].
  struct Run {
    Range years;
    Buffer net;   ///< D/(1 + τ)
    Buffer duty;  ///< D τ/(1 + τ); empty where there are no tariffs
  };

  Run build_run(const Problem& problem, Range years) const;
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

#pragma once

#include "sectors/engine/approximate_inverse.hpp"
#include "sectors/engine/year_slopes.hpp"

namespace dyntrade::sectors {

/// For formulas in which values by sector link the years. At each level it solves the whole path of an economy whose
/// slopes are those of one year in each period. The ranks that share some countries deal them out among themselves.
class RecursivePreconditioner final : public ApproximateInverse {
 public:
  /// It refers to the formulas and the slopes, which must outlive it. The periods cover all years.
  RecursivePreconditioner(const Formulas& formulas, const YearSlopes& slopes, const std::vector<Period>& periods);

  void factor(const Evaluation& values) override;
  void apply(const double* error, double* step) override;
  void apply_transposed(const double* step, double* error) override;

 private:
  /// The years whose slopes an output takes in each run.
  std::vector<int> years_for(const YearSlopes::Output& output) const;
  /// Those slopes, for the countries that were dealt to this rank.
  TwoLevels<Stack> dealt_slopes(const YearSlopes::Output& output, const Evaluation& values, int year) const;
  void take_slopes(const YearSlopes::Output& output, const Evaluation& values);
  /// Runs `solve` from each country's whole path in `from` to that in `to`.
  void on_whole_paths(const Array& from, const Array& to,
                      const std::function<void(const Recursion& country, View from, View to)>& solve) const;

  const Formulas& formulas_;
  const Layout& layout_;
  const YearSlopes& slopes_;
  /// The periods, with the first year and the last set apart.
  std::vector<Period> runs_;
  std::vector<Recursion> countries_;
  Recursion world_;
};

}  // namespace dyntrade::sectors

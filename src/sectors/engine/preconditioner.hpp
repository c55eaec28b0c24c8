#pragma once

#include "sectors/engine/approximate_inverse.hpp"
#include "sectors/engine/blocks.hpp"
#include "sectors/engine/path_solver.hpp"

namespace dyntrade::sectors {

/// For formulas in which only values of a whole country link the years. At each level the sectors are eliminated with
/// one year's slopes, and the few unknowns a year that remain are solved for exactly.
class Preconditioner final : public ApproximateInverse {
 public:
  /// It refers to the formulas and the blocks, which must outlive it. The periods cover this rank's years.
  Preconditioner(const Formulas& formulas, const Blocks& blocks, std::vector<Period> periods);

  void factor(const Evaluation& values) override;
  void apply(const double* error, double* step) override;
  void apply_transposed(const double* step, double* error) override;

 private:
  struct Level {
    Level(const Layout& layout, const Blocks& blocks, int economies);

    /// By period, the sectors' block solved for its unknowns: [economy, error or driver, unknown or response].
    std::vector<Stack> eliminated;
    std::vector<YearlySlope> slopes;
    PathSolver solver;
    /// Room for the changes in the rows and in the columns of the country's block, and for a path.
    Stack rows, columns, path;
  };

  /// The preconditioner is a list of updates, `to += matrix × from`. Its transpose is the same list backward, with each
  /// matrix transposed and the two arrays exchanged.
  struct Update {
    Array from, to;
    std::function<void(const Array& from, const Array& to, bool transposed)> add_product;
  };

  /// An update by some rows and columns of each period's matrices, which are stored transposed.
  struct Product {
    Array from, to;
    const std::vector<Stack>& matrices;
    Slice from_rows, to_rows;
    /// Whether it is the first to write to `to`, which then need not be cleared.
    bool sets = false;
  };

  void factor_years(Level& level);
  std::vector<Update> updates(const Array& error, const Array& step);
  /// `then` are products of the step, to be taken while it is in the cache.
  void list_solve(Level& level, const Array& error, const Array& step, const std::vector<Product>& then,
                  std::vector<Update>& list);
  /// Takes all the products for one economy, and then for the next.
  Update by_period(std::vector<Product> products) const;
  void clear_work();

  const Formulas& formulas_;
  const Layout& layout_;
  const Blocks& blocks_;
  std::vector<Period> periods_;
  Level countries_, world_;
  std::vector<Stack> sector_spillovers_;
  std::vector<YearlySlope> country_spillovers_;
  double zero_ = 0;
  std::unique_ptr<Link> last_year_, next_year_;
  /// The world's errors, then those in its responses; and its step.
  Stack world_error_, world_step_;
};

}  // namespace dyntrade::sectors

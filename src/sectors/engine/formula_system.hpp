#pragma once

#include "newton/system.hpp"
#include "sectors/engine/approximate_inverse.hpp"
#include "sectors/engine/year_slopes.hpp"

namespace dyntrade::sectors {

/// The nonlinear system that some formulas state. A model writes them in its constructor, and then calls `complete`.
class FormulaSystem : public NonlinearSystem {
 public:
  const Communicator& ranks() const override { return layout_.grid.all(); }
  std::size_t size() const override { return layout_.size(); }
  void evaluate(const double* x, double* error) override { values_->run(x, error); }
  void differentiate(const double* step, double* change) override {
    jacobian_->multiply(*values_, layout_.array(step), layout_.array(change));
  }
  void differentiate_transposed(const double* weights, double* slopes) override {
    jacobian_->multiply_transposed(*values_, layout_.array(weights), layout_.array(slopes));
  }
  void factor() override;
  int factoring_cost() const override { return layout_.all_years > 1 ? 4 : 20; }
  void precondition(const double* error, double* step) override { preconditioner_->apply(error, step); }
  void precondition_transposed(const double* slopes, double* weights) override {
    preconditioner_->apply_transposed(slopes, weights);
  }
  Table gather(const double* x) const override { return layout_.gather_unknowns(x); }
  Buffer scatter(const Table& part) const override;

  const Layout& layout() const { return layout_; }
  const Formulas& formulas() const { return formulas_; }
  /// At the point last evaluated, for a node that `complete` was told to keep.
  const Array& value(int node) const { return values_->value(node); }

 protected:
  explicit FormulaSystem(Layout layout) : layout_(std::move(layout)), formulas_(layout_) {}
  Formulas& formulas_to_write() { return formulas_; }
  /// The periods cover this rank's years in order, or all years where the formulas link the years by sector.
  void complete(std::vector<Period> periods, std::vector<int> kept = {});
  /// For the next factoring.
  void change_periods(std::vector<Period> periods) {
    periods_ = std::move(periods);
    preconditioner_.reset();
  }

 private:
  Layout layout_;
  Formulas formulas_;
  std::vector<Period> periods_;
  std::optional<Derivatives> jacobian_;
  /// One of the two, as the preconditioner needs.
  std::optional<Blocks> blocks_;
  std::optional<YearSlopes> year_slopes_;
  std::optional<Evaluation> values_;
  std::unique_ptr<ApproximateInverse> preconditioner_;
};

}  // namespace dyntrade::sectors

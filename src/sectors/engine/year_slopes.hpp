#pragma once

#include "sectors/engine/blocks.hpp"
#include "sectors/engine/recursion.hpp"

namespace dyntrade::sectors {

/// Whether any value by sector depends on another year's.
bool links_years_by_sector(const Formulas& formulas);

/// Cuts the formulas at every link in time, and finds the slopes of one year in the form that a Recursion takes. The
/// extra results are the spillovers: the errors that a country's step leaves in the world's equations.
class YearSlopes {
 public:
  /// `nodes` are those of with_short_cuts. It refers to the formulas, which must outlive it.
  YearSlopes(const Formulas& formulas, std::vector<Node> nodes);

  /// An equation, a state that the year leaves, or a value that last year foresaw.
  struct Output {
    int node;
    /// Its columns among a country's slopes and among the world's, and those of its spillovers, which may be none.
    Slice columns, world_columns, spillovers;
    /// How much each country counts in the world's version.
    int weight;
    /// Whether it depends on other countries, and whether its formula is another in the first year or in the last.
    bool feels_others, differs_first, differs_last;
  };
  const std::vector<Output>& outputs() const { return outputs_; }
  YearShape country_shape() const { return {layout_.rows(), spillovers_, states_, leads_}; }
  YearShape world_shape() const { return {layout_.rows(), 0, states_, leads_}; }

  /// The nodes that an Evaluation must keep for `of`.
  std::vector<int> kept() const;
  /// Collective among the ranks that share years. [economy, input, entry of the output] in one of this rank's years.
  TwoLevels<Stack> of(const Output& output, const Evaluation& values, int year) const;

 private:
  int rows_of(int node) const { return nodes_[node].by_sector ? layout_.sectors : 1; }
  Derivatives derivatives_of(int node) const;
  Output describe(int node, int weight) const;

  const Formulas& formulas_;
  const Layout& layout_;
  std::vector<Node> nodes_;
  Derivatives::Places inputs_;
  std::vector<Output> outputs_;
  int states_ = 0, leads_ = 0, spillovers_ = 0;
};

}  // namespace dyntrade::sectors

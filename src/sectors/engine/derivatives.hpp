#pragma once

#include "sectors/engine/evaluation.hpp"

namespace dyntrade::sectors {

/// The derivatives of some nodes of the formulas with respect to others, as a linear map that is never stored. The
/// chain rule runs forward through the formulas for its product with a vector, and backward for its transpose's.
///
/// Both ends are arrays [own country, row, column], in which each Place has its rows.
class Derivatives {
 public:
  using Places = std::vector<Formulas::Place>;
  /// Every way from the unknowns to the outputs must pass through the inputs. It refers to `nodes`' links and data.
  Derivatives(const Layout& layout, std::vector<Node> nodes, Places inputs, Places outputs, int columns);

  /// The nodes whose values an Evaluation must keep for these derivatives.
  std::vector<int> slopes() const;

  /// Both are collective, and work at the point that `values` last ran at. The first sets the outputs from the inputs,
  /// and the second the inputs from the outputs.
  void multiply(const Evaluation& values, const Array& inputs, const Array& outputs);
  void multiply_transposed(const Evaluation& values, const Array& outputs, const Array& inputs,
                           const Scope& scope = {});

 private:
  void place(const Array& inputs, const Array& outputs);
  void forward(int node, const Evaluation& values, Slice countries) const;
  void backward(int node, const Evaluation& values, Slice countries, const Scope& scope) const;

  std::vector<Node> nodes_;
  Places inputs_, outputs_;
  /// Those between the inputs and the outputs.
  std::vector<int> between_;
  Workspace changes_;
};

/// The formulas' nodes, with terms that skip the sums and constant multiples between one node and another. That saves
/// about half of the work of a product. Where two constant slopes meet, their product is added to the formulas.
std::vector<Node> with_short_cuts(Formulas& formulas);

/// By node, the nodes of its terms.
std::vector<std::vector<int>> sources_of_change(const std::vector<Node>& nodes);

}  // namespace dyntrade::sectors

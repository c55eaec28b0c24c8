#include "sectors/engine/evaluation.hpp"

namespace dyntrade::sectors {

Evaluation::Evaluation(const Formulas& formulas, std::vector<Formulas::Place> equations, const std::vector<int>& kept)
    : formulas_(formulas), equations_(std::move(equations)) {
  const std::vector<Node>& nodes = formulas.nodes();
  Workspace::Needs needs{.kept = kept, .placed = nodes_of(equations_)};
  for (const Node& node : nodes) needs.inputs.push_back(node.arguments);
  std::vector<int> wanted = needs.placed;
  wanted.insert(wanted.end(), kept.begin(), kept.end());
  needs.computed = needed_for(nodes, needs.inputs, std::move(wanted), nodes_of(formulas.unknowns()));
  values_ = Workspace(formulas.layout(), nodes, needs, formulas.layout().years.count);
  for (int node = 0; node < std::ssize(nodes); ++node) {
    if (formulas.is_given(node)) values_.place(node, nodes[node].given);
  }
}

void Evaluation::run(const double* x, double* error) {
  const std::vector<Node>& nodes = formulas_.nodes();
  for (const auto& [node, rows] : formulas_.unknowns()) values_.place(node, formulas_.layout().array(x).rows_in(rows));
  for (const auto& [node, rows] : equations_) values_.place(node, formulas_.layout().array(error).rows_in(rows));
  for (const Workspace::Stage& stage : values_.stages()) {
    for (const int node : stage.links)
      nodes[node].link->evaluate(values_.whole(nodes[node].arguments), values_.whole(nodes[node].siblings));
    for (const Slice countries : stage.countries) {
      const std::function<Array(int)> value_of = [&](int node) { return values_.part(node, countries); };
      for (const int node : stage.nodes) compute(nodes[node], value_of, value_of(node), countries.first);
    }
  }
}

}  // namespace dyntrade::sectors

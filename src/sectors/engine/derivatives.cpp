#include "sectors/engine/derivatives.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dyntrade::sectors {

std::vector<std::vector<int>> sources_of_change(const std::vector<Node>& nodes) {
  std::vector<std::vector<int>> sources;
  for (const Node& node : nodes) {
    sources.emplace_back();
    for (const Node::Term& term : node.terms) sources.back().push_back(term.of);
  }
  return sources;
}

std::vector<Node> with_short_cuts(Formulas& formulas) {
  std::vector<Node> nodes = formulas.nodes();
  const std::vector<int> needed = needed_for(nodes, sources_of_change(nodes), nodes_of(formulas.equations()), {});
  std::vector<int> uses(nodes.size());
  for (const int node : needed) {
    for (const Node::Term& term : nodes[node].terms) ++uses[term.of];
  }
  const auto can_skip = [&](const Node& user, const Node::Term& term) {
    const Node& middle = nodes[term.of];
    const auto multiplies_freely = [&](const Node::Term& inner) {
      return term.slope == Formulas::one || inner.slope == Formulas::one ||
             (formulas.is_given(term.slope) && formulas.is_given(inner.slope));
    };
    return middle.kind == Node::Kind::pointwise && middle.by_sector == user.by_sector && middle.stage == user.stage &&
           (uses[term.of] == 1 || middle.terms.size() == 1) && std::ranges::all_of(middle.terms, multiplies_freely) &&
           std::ranges::count(formulas.hints.money, term.of, &Value::node) == 0 &&
           std::ranges::count(formulas.memories(), term.of, &Formulas::Memory::before) == 0;
  };
  for (const int node : needed) {
    if (nodes[node].kind != Node::Kind::pointwise) continue;
    for (const Node::Term& term : std::exchange(nodes[node].terms, {})) {
      if (!can_skip(nodes[node], term)) {
        nodes[node].terms.push_back(term);
        continue;
      }
      for (const auto [of, slope] : nodes[term.of].terms) {
        const int both = term.slope == Formulas::one ? slope
                         : slope == Formulas::one    ? term.slope
                                                     : formulas.pointwise(Function::product, {term.slope, slope});
        nodes[node].terms.push_back({of, both});
        if (uses[term.of] > 1) ++uses[of];
      }
    }
  }
  return nodes;
}

Derivatives::Derivatives(const Layout& layout, std::vector<Node> nodes, Places inputs, Places outputs, int columns)
    : nodes_(std::move(nodes)), inputs_(std::move(inputs)), outputs_(std::move(outputs)) {
  const std::vector<int> leaves = nodes_of(inputs_);
  const std::vector<int> reached = needed_for(nodes_, sources_of_change(nodes_), nodes_of(outputs_), leaves);
  const auto is_used = [&](int node) {
    return std::ranges::any_of(
        reached, [&](int user) { return std::ranges::count(nodes_[user].terms, node, &Node::Term::of) > 0; });
  };
  // An output lives in the caller's array, so one that also serves another purpose is replaced by a copy.
  const Places asked = outputs_;
  for (Formulas::Place& output : outputs_) {
    const Node& node = nodes_[output.node];
    if (node.link == nullptr && !is_used(output.node) && std::ranges::count(leaves, output.node) == 0 &&
        std::ranges::count(asked, output.node, &Formulas::Place::node) == 1)
      continue;
    Node copy{Node::Kind::pointwise, node.by_sector, {}, {{output.node, Formulas::one}}, node.stage};
    output.node = static_cast<int>(nodes_.size());
    nodes_.push_back(std::move(copy));
  }
  Workspace::Needs needs{.inputs = sources_of_change(nodes_), .placed = nodes_of(outputs_)};
  needs.computed = needed_for(nodes_, needs.inputs, needs.placed, leaves);
  for (const int node : needs.computed) {
    if (nodes_[node].kind == Node::Kind::unknown) throw std::logic_error("an output depends on more than the inputs");
    if (std::ranges::count(needs.placed, node) == 0) between_.push_back(node);
  }
  changes_ = Workspace(layout, nodes_, needs, columns);
}

std::vector<int> Derivatives::slopes() const {
  std::vector<int> slopes;
  for (const Workspace::Stage& stage : changes_.stages()) {
    for (const int node : stage.nodes) {
      for (const Node::Term& term : nodes_[node].terms) slopes.push_back(term.slope);
    }
  }
  return slopes;
}

void Derivatives::place(const Array& inputs, const Array& outputs) {
  for (const auto& [node, rows] : inputs_) changes_.place(node, inputs.rows_in(rows));
  for (const auto& [node, rows] : outputs_) changes_.place(node, outputs.rows_in(rows));
}

void Derivatives::forward(int node, const Evaluation& values, Slice countries) const {
  const Node& operation = nodes_[node];
  const Array result = changes_.part(node, countries);
  const auto change = [&](std::size_t k) { return changes_.part(operation.terms[k].of, countries); };
  const auto slope = [&](std::size_t k) { return values.value(operation.terms[k].slope).countries_in(countries); };
  if (operation.kind == Node::Kind::matrix)
    return compute(
        operation, [&](int /*argument*/) { return change(0); }, result, countries.first);
  const std::size_t terms = operation.terms.size();
  bool started = terms == 0 || operation.kind == Node::Kind::sum_over_sectors;
  if (started) set(result, 0);
  const auto take = [&](Function function, std::initializer_list<Array> arguments) {
    std::exchange(started, true) ? add(result, function, arguments) : set(result, function, arguments);
  };
  for (std::size_t k = 0; k + 1 < terms; k += 2)
    take(Function::two_products, {slope(k), change(k), slope(k + 1), change(k + 1)});
  if (terms % 2 == 1) take(Function::product, {slope(terms - 1), change(terms - 1)});
}

void Derivatives::backward(int node, const Evaluation& values, Slice countries, const Scope& scope) const {
  const Node& operation = nodes_[node];
  const Array result = changes_.part(node, countries);
  for (const Node::Term& term : operation.terms) {
    const Array source = changes_.part(term.of, countries);
    if (operation.kind == Node::Kind::matrix) {
      for (int i = 0; i < countries.count; ++i)
        sectors::multiply(operation.matrix(countries.first + i), result.of_country(i), source.of_country(i),
                          {.transposed = !operation.transposed, .adds = true});
    } else {
      const Array slope = values.value(term.slope).countries_in(countries);
      add(source, Function::product, {scope.year ? slope.columns_in({*scope.year, 1}) : slope, result});
    }
  }
}

void Derivatives::multiply(const Evaluation& values, const Array& inputs, const Array& outputs) {
  place(inputs, outputs);
  for (const Workspace::Stage& stage : changes_.stages()) {
    for (const int node : stage.links)
      nodes_[node].link->differentiate(changes_.whole(nodes_[node].arguments), changes_.whole(nodes_[node].siblings));
    for (const Slice countries : stage.countries) {
      for (const int node : stage.nodes) forward(node, values, countries);
    }
  }
}

void Derivatives::multiply_transposed(const Evaluation& values, const Array& outputs, const Array& inputs,
                                      const Scope& scope) {
  place(inputs, outputs);
  set(inputs, 0);
  for (const int node : between_) {
    if (changes_.is_whole(node)) set(changes_.whole(node), 0);
  }
  for (auto later = changes_.stages().rbegin(); later != changes_.stages().rend(); ++later) {
    const Workspace::Stage& stage = *later;
    for (const Slice countries : stage.countries) {
      for (const int node : stage.nodes) {
        if (!changes_.is_whole(node)) set(changes_.part(node, countries), 0);
      }
      for (auto node = stage.nodes.rbegin(); node != stage.nodes.rend(); ++node)
        backward(*node, values, countries, scope);
    }
    for (const int node : stage.links) {
      nodes_[node].link->add_transposed(changes_.whole(nodes_[node].siblings), changes_.whole(nodes_[node].arguments),
                                        scope);
    }
  }
}

}  // namespace dyntrade::sectors

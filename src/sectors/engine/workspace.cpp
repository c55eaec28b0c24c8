#include "sectors/engine/workspace.hpp"

#include <algorithm>
#include <set>

namespace dyntrade::sectors {

Workspace::Workspace(const Layout& layout, const std::vector<Node>& nodes, const Needs& needs, int columns)
    : arrays_(nodes.size()), is_whole_(nodes.size(), 1) {
  for (const int node : needs.computed) is_whole_[node] = 0;
  for (const int node : needs.computed) {
    const Node& operation = nodes[node];
    stages_.resize(std::max<std::size_t>(stages_.size(), operation.stage + 1));
    if (operation.link == nullptr) {
      stages_[operation.stage].nodes.push_back(node);
    } else {
      is_whole_[node] = 1;
      if (node == operation.siblings.first) stages_[operation.stage].links.push_back(node);
    }
    for (const int input : needs.inputs[node]) {
      if (nodes[input].stage != operation.stage) is_whole_[input] = 1;
    }
  }
  for (const int node : needs.kept) is_whole_[node] = 1;
  for (const int node : needs.placed) is_whole_[node] = 1;

  const int own = layout.countries.count;
  const auto rows_of = [&](int node) { return nodes[node].by_sector ? layout.sectors : 1; };
  for (Stage& stage : stages_) {
    // With this many doubles in all, the arrays of a stage fit in the second cache.
    constexpr int good_size = 1 << 16;
    int rows = 1;
    for (const int node : stage.nodes) rows += rows_of(node);
    const int together = std::clamp(good_size / rows / columns, 1, own);
    for (int first = 0; first < own; first += together)
      stage.countries.push_back({first, std::min(together, own - first)});
  }
  for (const int node : needs.computed) {
    if (std::ranges::count(needs.placed, node) > 0) continue;
    const int countries = is_whole(node) ? own : stages_[nodes[node].stage].countries[0].count;
    arrays_[node] = storage_.emplace_back(countries, rows_of(node), columns);
  }
}

std::vector<int> needed_for(const std::vector<Node>& nodes, const std::vector<std::vector<int>>& inputs,
                            std::vector<int> roots, const std::vector<int>& leaves) {
  std::set<int> needed;
  while (!roots.empty()) {
    const int node = roots.back();
    roots.pop_back();
    if (nodes[node].kind == Node::Kind::given || std::ranges::count(leaves, node) > 0) continue;
    if (!needed.insert(node).second) continue;
    roots.insert(roots.end(), inputs[node].begin(), inputs[node].end());
    for (const int sibling : nodes[node].siblings) roots.push_back(sibling);
  }
  return {needed.begin(), needed.end()};
}

std::vector<int> nodes_of(const std::vector<Formulas::Place>& places) {
  std::vector<int> nodes;
  for (const Formulas::Place& place : places) nodes.push_back(place.node);
  return nodes;
}

}  // namespace dyntrade::sectors

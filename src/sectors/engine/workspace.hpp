#pragma once

#include "sectors/engine/formulas.hpp"

namespace dyntrade::sectors {

/// The order in which some nodes are worked through, and the arrays that hold their values or their changes.
///
/// Each stage is done for a few countries at a time, so that its arrays stay in the cache. Only a node that is kept, or
/// that a link or a later stage needs, has room for all countries.
class Workspace {
 public:
  struct Needs {
    /// The nodes that are computed from others: `inputs[node]` are those others.
    std::vector<int> computed;
    std::vector<std::vector<int>> inputs;
    /// Those that must stay readable afterwards, and those whose arrays the caller gives with `place`.
    std::vector<int> kept, placed;
  };
  struct Stage {
    /// Each link is listed by its first result.
    std::vector<int> links, nodes;
    std::vector<Slice> countries;
  };

  Workspace() = default;
  Workspace(const Layout& layout, const std::vector<Node>& nodes, const Needs& needs, int columns);

  const std::vector<Stage>& stages() const { return stages_; }
  void place(int node, const Array& array) { arrays_[node] = array; }
  /// For a node that has room for all countries.
  const Array& whole(int node) const { return arrays_[node]; }
  std::vector<Array> whole(const auto& nodes) const {
    std::vector<Array> arrays;
    for (const int node : nodes) arrays.push_back(whole(node));
    return arrays;
  }
  bool is_whole(int node) const { return is_whole_[node] != 0; }
  /// For one of a stage's groups of countries.
  Array part(int node, Slice countries) const {
    return arrays_[node].countries_in(is_whole(node) ? countries : Slice{0, countries.count});
  }

 private:
  std::vector<Stage> stages_;
  std::vector<Array> arrays_;
  std::vector<char> is_whole_;
  std::vector<Stack> storage_;
};

/// The nodes that `roots` need, themselves included, in the order of recording. The search stops short of `leaves` and
/// of what is given. The results of one link come all or none.
std::vector<int> needed_for(const std::vector<Node>& nodes, const std::vector<std::vector<int>>& inputs,
                            std::vector<int> roots, const std::vector<int>& leaves);

std::vector<int> nodes_of(const std::vector<Formulas::Place>& places);

}  // namespace dyntrade::sectors

#include "sectors/engine/year_slopes.hpp"

#include <algorithm>

namespace dyntrade::sectors {
namespace {

int years_ahead_of(const Node& node) { return node.link != nullptr ? node.link->years_ahead() : 0; }

std::vector<int> in_equations(const Formulas& formulas) {
  return needed_for(formulas.nodes(), sources_of_change(formulas.nodes()), nodes_of(formulas.equations()), {});
}

}  // namespace

bool links_years_by_sector(const Formulas& formulas) {
  return !formulas.memories().empty() || std::ranges::any_of(in_equations(formulas), [&](int node) {
    return formulas.nodes()[node].by_sector && years_ahead_of(formulas.nodes()[node]) != 0;
  });
}

YearSlopes::YearSlopes(const Formulas& formulas, std::vector<Node> nodes)
    : formulas_(formulas), layout_(formulas.layout()), nodes_(std::move(nodes)), inputs_(formulas.unknowns()) {
  // Each input in time, with the node that gives it in the year before or after.
  std::vector<Formulas::Memory> states = formulas.memories(), leads;
  for (const int node : in_equations(formulas)) {
    if (years_ahead_of(nodes_[node]) == 0) continue;
    int source = nodes_[node].arguments[0];
    if (nodes_[node].link->accumulates()) {
      Node sum{Node::Kind::pointwise,
               nodes_[node].by_sector,
               {node, source},
               {{node, Formulas::one}, {source, Formulas::one}},
               nodes_[node].stage};
      source = static_cast<int>(nodes_.size());
      nodes_.push_back(std::move(sum));
    }
    (years_ahead_of(nodes_[node]) < 0 ? states : leads).push_back({node, source});
  }
  for (const auto& [input, source] : states) {
    inputs_.push_back({input, {layout_.rows() + states_, rows_of(input)}});
    states_ += rows_of(input);
  }
  for (const auto& [input, source] : leads) {
    inputs_.push_back({input, {layout_.rows() + states_ + leads_, rows_of(input)}});
    leads_ += rows_of(input);
  }

  const Formulas::Hints& hints = formulas.hints;
  const Derivatives::Places equations = formulas.equations();
  for (std::size_t k = 0; k < equations.size(); ++k) {
    const auto [node, rows] = equations[k];
    Output& output =
        outputs_.emplace_back(describe(node, nodes_[node].by_sector ? formulas.weights()[k] : hints.gdp.node));
    output.columns = output.world_columns = rows;
    output.spillovers = {layout_.rows() + spillovers_, output.feels_others ? rows.count : 0};
    spillovers_ += output.spillovers.count;
  }
  states.insert(states.end(), leads.begin(), leads.end());
  for (const auto& [input, source] : states) {
    const int size = hints.sector_size.formulas != nullptr ? hints.sector_size.node : Formulas::one;
    Output& output = outputs_.emplace_back(describe(source, nodes_[source].by_sector ? size : hints.gdp.node));
    output.world_columns = std::ranges::find(inputs_, input, &Formulas::Place::node)->rows;
    output.columns = {output.world_columns.first + spillovers_, output.world_columns.count};
  }
}

YearSlopes::Output YearSlopes::describe(int node, int weight) const {
  std::vector<std::vector<int>> arguments;
  for (const Node& one : nodes_) arguments.push_back(one.arguments);
  const std::vector<int> needed = needed_for(nodes_, arguments, {node}, nodes_of(inputs_));
  const auto uses = [&](const Value& flag) {
    return std::ranges::any_of(needed, [&](int one) { return std::ranges::count(arguments[one], flag.node) > 0; });
  };
  return {.node = node,
          .weight = weight,
          .feels_others = std::ranges::any_of(needed, [&](int one) { return nodes_[one].link != nullptr; }),
          .differs_first = uses(formulas_.hints.first_year),
          .differs_last = uses(formulas_.hints.last_year)};
}

Derivatives YearSlopes::derivatives_of(int node) const {
  return {layout_, nodes_, inputs_, {{node, {0, rows_of(node)}}}, rows_of(node)};
}

std::vector<int> YearSlopes::kept() const {
  std::vector<int> kept;
  for (const Output& output : outputs_) {
    kept.push_back(output.weight);
    for (const int node : needed_for(nodes_, sources_of_change(nodes_), {output.node}, nodes_of(inputs_))) {
      for (const Node::Term& term : nodes_[node].terms) kept.push_back(term.slope);
    }
  }
  return kept;
}

TwoLevels<Stack> YearSlopes::of(const Output& output, const Evaluation& values, int year) const {
  const int own = layout_.countries.count, entries = output.columns.count, inputs = world_shape().inputs();
  Stack weights(own, entries, 1), seeds(own, entries, entries);
  set(weights, values.value(output.weight).columns_in({year, 1}));
  make_shares(layout_, weights);
  const Array by_column{weights.data, own, 1, entries, entries};
  Derivatives derivatives = derivatives_of(output.node);
  // Each column of the transposed product gives the slopes of one entry.
  const auto slopes = [&](bool each_country_alone) {
    set(seeds, 0);
    for (int i = 0; i < own; ++i) {
      for (int entry = 0; entry < entries; ++entry)
        seeds(i, entry, entry) = each_country_alone ? 1 : weights(i, entry, 0);
    }
    Stack result(own, inputs, entries);
    derivatives.multiply_transposed(values, seeds, result, {year, each_country_alone});
    return result;
  };
  TwoLevels<Stack> found{.countries = slopes(true), .world = Stack(1, inputs, entries)};
  set(found.world, 0);
  if (output.feels_others) {
    found.spillovers = slopes(false);
    add(found.world, found.spillovers);
    double minus_one = -1;
    set(found.spillovers, Function::two_products, {found.countries, by_column, found.spillovers, single(minus_one)});
  } else {
    add(found.world, Function::product, {found.countries, by_column});
  }
  layout_.grid.across_countries().sum(found.world.values());
  return found;
}

}  // namespace dyntrade::sectors

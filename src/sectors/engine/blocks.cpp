#include "sectors/engine/blocks.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace dyntrade::sectors {
namespace {

void append_places(Derivatives::Places& places, const std::vector<int>& nodes, int first_row) {
  for (const int node : nodes) places.push_back({node, {first_row++, 1}});
}

void add_once(std::vector<int>& nodes, int node) {
  if (std::ranges::count(nodes, node) == 0) nodes.push_back(node);
}

/// Adds to the list each row of `slopes` that is not zero throughout, as the slope of `row` in that row's column.
void keep_nonzero(const Array& slopes, int row, std::vector<YearlySlope>& list) {
  for (int column = 0; column < slopes.rows; ++column) {
    const View entries = slopes.across_countries(column);
    bool is_zero = true;
    for (int i = 0; i < entries.rows && is_zero; ++i) is_zero = (entries.row(i) == 0).all();
    if (is_zero) continue;
    list.push_back({row, column, Stack(slopes.countries, 1, slopes.columns)});
    set(list.back().values, slopes.row(column));
  }
}

}  // namespace

void make_shares(const Layout& layout, Stack& values) {
  Stack totals(1, values.rows, values.columns);
  set(totals, 0);
  add(totals, values);
  layout.grid.across_countries().sum(totals.values());
  for (double& total : totals.values()) total = total > 0 ? 1 / total : 0;
  set(values, Function::product, {values, totals});
}

Blocks::Blocks(const Formulas& formulas, std::vector<Node> nodes)
    : formulas_(formulas), layout_(formulas.layout()), nodes_(std::move(nodes)) {
  const auto deal = [&](const Derivatives::Places& places, Derivatives::Places& sectors, Derivatives::Places& country) {
    for (const Formulas::Place& place : places) {
      nodes_[place.node].by_sector
          ? sectors.push_back(place)
          : country.push_back({place.node, {place.rows.first - layout_.country_rows.first, 1}});
    }
  };
  deal(formulas.unknowns(), sector_inputs_, country_inputs_);
  deal(formulas.equations(), sector_outputs_, country_outputs_);
  const std::vector<int> needed = needed_for(nodes_, sources_of_change(nodes_), nodes_of(formulas.equations()), {});
  find_boundary(needed);
  find_links_in_time(needed);
  append_places(sector_inputs_, drivers_, layout_.sector_rows.count);
  append_places(sector_outputs_, responses_, layout_.sector_rows.count);
  append_places(country_inputs_, responses_, columns.responses.first);
  append_places(country_outputs_, drivers_, rows.drivers.first);
}

/// A value of the whole country that both comes from the sectors and goes back to them stays in their block. So no
/// driver depends on a response.
void Blocks::find_boundary(const std::vector<int>& needed) {
  std::vector<char> from_sectors(nodes_.size()), to_sectors(nodes_.size());
  for (const int node : needed) {
    const auto comes = [&](const Node::Term& term) { return from_sectors[term.of] != 0; };
    from_sectors[node] = nodes_[node].by_sector || std::ranges::any_of(nodes_[node].terms, comes);
  }
  in_sectors_.resize(nodes_.size());
  for (auto node = needed.rbegin(); node != needed.rend(); ++node) {
    in_sectors_[*node] = nodes_[*node].by_sector || nodes_[*node].kind == Node::Kind::sum_over_sectors ||
                         (from_sectors[*node] && to_sectors[*node]);
    for (const Node::Term& term : nodes_[*node].terms) to_sectors[term.of] |= in_sectors_[*node];
  }
  for (const int node : needed) {
    for (const Node::Term& term : nodes_[node].terms) {
      if (in_sectors_[term.of] != in_sectors_[node]) add_once(in_sectors_[node] ? drivers_ : responses_, term.of);
    }
  }
}

void Blocks::find_links_in_time(const std::vector<int>& needed) {
  const int unknowns = layout_.country_rows.count;
  const Derivatives::Places of_this_year = country_inputs_;
  std::vector<int> next_year, foreseen;
  for (const int node : needed) {
    if (in_sectors_[node] || nodes_[node].link == nullptr) continue;
    const int argument = nodes_[node].arguments[0];
    if (nodes_[node].link->years_ahead() > 0) {
      next_year.push_back(node);
      foreseen.push_back(argument);
    } else if (nodes_[node].link->years_ahead() < 0) {
      const auto stock = std::ranges::find(of_this_year, argument, &Formulas::Place::node);
      if (stock == of_this_year.end()) throw std::logic_error("a country's value of last year must be an unknown");
      country_inputs_.push_back({node, {unknowns + stock->rows.first, 1}});
    }
  }
  const auto leads = static_cast<int>(foreseen.size());
  rows = {{0, unknowns}, {unknowns, leads}, {unknowns + leads, drivers()}};
  columns = {{0, unknowns}, {unknowns, unknowns}, {2 * unknowns, responses()}, {2 * unknowns + responses(), leads}};
  append_places(country_inputs_, next_year, columns.next_year.first);
  append_places(country_outputs_, foreseen, rows.foreseen.first);
}

bool Blocks::is_money(int node) const { return std::ranges::count(formulas_.hints.money, node, &Value::node) > 0; }

std::vector<int> Blocks::kept() const {
  std::vector<int> nodes = formulas_.weights();
  nodes.push_back(formulas_.hints.gdp.node);
  return nodes;
}

Stack Blocks::sector_weights(const Evaluation& values, int year) const {
  const Slice all_rows{0, layout_.sector_rows.count + responses()};
  Stack weights(layout_.countries.count, all_rows.count, 1);
  set(weights, values.value(formulas_.hints.gdp.node).columns_in({year, 1}));
  const Derivatives::Places equations = formulas_.equations();
  for (std::size_t k = 0; k < equations.size(); ++k) {
    if (nodes_[equations[k].node].by_sector)
      set(weights.rows_in(equations[k].rows), values.value(formulas_.weights()[k]).columns_in({year, 1}));
  }
  make_shares(layout_, weights);
  return weights;
}

TwoLevels<Stack> Blocks::of_sectors(const Evaluation& values, int year) const {
  const int own = layout_.countries.count;
  const int inputs = layout_.sector_rows.count + drivers(), outputs = layout_.sector_rows.count + responses();
  // Each column of the transposed product gives the slopes of one output. So many are found together, to limit memory.
  constexpr int most_together = 64;
  const int rounds = (outputs + most_together - 1) / most_together, together = (outputs + rounds - 1) / rounds;
  Derivatives derivatives(layout_, nodes_, sector_inputs_, sector_outputs_, together);
  const Array gdp = values.value(formulas_.hints.gdp.node).columns_in({year, 1});
  Stack weights = sector_weights(values, year), ones(1, outputs, 1), seeds(own, outputs, together);
  set(ones, 1);
  const auto slopes = [&](const Array& by_output, bool each_country_alone) {
    Stack result(own, inputs, outputs);
    for (int round = 0; round < rounds; ++round) {
      const Slice part{std::min(round * together, outputs - together), together};
      set(seeds, 0);
      for (const int output : part) {
        const int response = output - layout_.sector_rows.count;
        const bool over_gdp = response >= 0 && is_money(responses_[response]);
        for (int i = 0; i < own; ++i)
          seeds(i, output, output - part.first) = by_output(i, output, 0) / (over_gdp ? gdp(i, 0, 0) : 1);
      }
      derivatives.multiply_transposed(values, seeds, result.columns_in(part), {year, each_country_alone});
    }
    for (const Formulas::Place& input : sector_inputs_) {
      if (is_money(input.node)) set(result.rows_in(input.rows), Function::product, {result.rows_in(input.rows), gdp});
    }
    return result;
  };
  TwoLevels<Stack> block{slopes(ones, true), slopes(weights, false), Stack(1, inputs, outputs)};
  set(block.world, 0);
  add(block.world, block.spillovers);
  layout_.grid.across_countries().sum(block.world.values());
  set(block.spillovers, block.spillovers, -1);
  add(block.spillovers, Function::product, {block.countries, {weights.data, own, 1, outputs, outputs}});
  return block;
}

TwoLevels<std::vector<YearlySlope>> Blocks::of_country(const Evaluation& values) const {
  const int years = layout_.years.count, inputs = columns.next_year.past();
  Derivatives derivatives(layout_, nodes_, country_inputs_, country_outputs_, years);
  const Array gdp = values.value(formulas_.hints.gdp.node);
  Stack weights = layout_.own_stack(1), seeds = layout_.own_stack(rows.drivers.past());
  Stack alone = layout_.own_stack(inputs), in_world = layout_.own_stack(inputs), world(1, seeds.rows * inputs, years);
  set(weights, gdp);
  make_shares(layout_, weights);
  set(seeds, 0);
  set(world, 0);

  TwoLevels<std::vector<YearlySlope>> block;
  const std::vector<std::vector<int>> sources = sources_of_change(nodes_);
  for (const Formulas::Place& output : country_outputs_) {
    const Array seed = seeds.rows_in(output.rows);
    const auto find_slopes = [&](const Array& result, bool each_country_alone) {
      derivatives.multiply_transposed(values, seeds, result, {std::nullopt, each_country_alone});
      for (const Formulas::Place& input : country_inputs_) {
        if (is_money(input.node)) set(result.rows_in(input.rows), Function::product, {result.rows_in(input.rows), gdp});
      }
    };
    is_money(output.node) ? set(seed, Function::reciprocal, {gdp}) : set(seed, 1);
    find_slopes(alone, true);
    keep_nonzero(alone, output.rows.first, block.countries);
    set(alone, Function::product, {alone, weights});
    const bool feels_others = std::ranges::any_of(needed_for(nodes_, sources, {output.node}, nodes_of(country_inputs_)),
                                                  [&](int node) { return nodes_[node].link != nullptr; });
    if (feels_others) {
      set(seed, Function::product, {seed, weights});
      find_slopes(in_world, false);
    }
    add(world.rows_in({output.rows.first * inputs, inputs}), feels_others ? in_world : alone);
    if (feels_others) {
      // Where the two differ by rounding alone, no other country is involved.
      std::ranges::transform(in_world.values(), alone.values(), in_world.data, [](double all, double own) {
        return std::abs(all - own) > 1e-12 * std::abs(own) ? own - all : 0;
      });
      keep_nonzero(in_world, output.rows.first, block.spillovers);
    }
    set(seed, 0);
  }
  layout_.grid.across_countries().sum(world.values());
  for (int row = 0; row < seeds.rows; ++row) keep_nonzero(world.rows_in({row * inputs, inputs}), row, block.world);
  return block;
}

}  // namespace dyntrade::sectors

#include "sectors/engine/formulas.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace dyntrade::sectors {
namespace {

using Kind = Node::Kind;

bool is_number(const Value& value, double number) { return value.formulas == nullptr && value.number == number; }

/// At least one of the arguments is no plain number.
Value operation(Function function, std::initializer_list<Value> arguments, Kind kind = Kind::pointwise) {
  Formulas* formulas = std::ranges::find_if(arguments, [](const Value& value) { return value.formulas; })->formulas;
  std::vector<int> nodes;
  for (const Value& argument : arguments) nodes.push_back(formulas->node_of(argument));
  return {formulas, formulas->pointwise(function, std::move(nodes), kind)};
}

Value plus_multiple(const Value& a, const Value& b, double times) {
  if (a.formulas == nullptr && b.formulas == nullptr) return a.number + times * b.number;
  if (is_number(b, 0)) return a;
  return is_number(a, 0) ? times * b : operation(Function::two_products, {a, 1, b, times});
}

Formulas& formulas_to_shift(const Value& a) {
  if (a.formulas == nullptr) throw std::logic_error("a plain number has no last or next year");
  return *a.formulas;
}

Array data_of(Formulas& formulas, const Value& opening) {
  const int node = formulas.node_of(opening);
  if (!formulas.is_given(node)) throw std::logic_error("an opening value cannot depend on the unknowns");
  return formulas.nodes()[node].given;
}

Value shifted(const Value& a, int years_ahead, const Value& beyond) {
  Formulas& formulas = formulas_to_shift(a);
  return formulas.apply(shift_in_time(formulas.layout(), years_ahead, data_of(formulas, beyond)), {a})[0];
}

}  // namespace

Value operator+(const Value& a, const Value& b) { return plus_multiple(a, b, 1); }
Value operator-(const Value& a, const Value& b) { return plus_multiple(a, b, -1); }

Value operator*(const Value& a, const Value& b) {
  if (a.formulas == nullptr && b.formulas == nullptr) return a.number * b.number;
  if (is_number(a, 0) || is_number(b, 0)) return 0;
  return is_number(a, 1) ? b : is_number(b, 1) ? a : operation(Function::product, {a, b});
}

Value operator/(const Value& a, const Value& b) {
  if (is_number(a, 0)) return 0;
  return a * (b.formulas != nullptr ? operation(Function::reciprocal, {b}) : 1 / b.number);
}

Value exp(const Value& a) { return a.formulas != nullptr ? operation(Function::exp, {a}) : std::exp(a.number); }
Value log(const Value& a) { return a.formulas != nullptr ? operation(Function::log, {a}) : std::log(a.number); }

Value positive_part(const Value& a) {
  return a.formulas != nullptr ? operation(Function::positive_part, {a}) : std::max(a.number, 0.0);
}

Value not_negative(const Value& a) {
  return a.formulas != nullptr ? operation(Function::not_negative, {a}) : Value(a.number < 0 ? 0 : 1);
}

Value sum_over_sectors(const Value& a, const Value& b) {
  if (a.formulas == nullptr && b.formulas == nullptr)
    throw std::logic_error("a sum over sectors needs a value by sector");
  return operation(Function::product, {a, b}, Kind::sum_over_sectors);
}

Value where(const Value& flag, const Value& if_set, const Value& otherwise) {
  if (if_set.node == otherwise.node && if_set.number == otherwise.number) return if_set;
  if (flag.formulas == nullptr) return flag.number != 0 ? if_set : otherwise;
  return operation(Function::two_products, {if_set, flag, otherwise, 1 - flag});
}

Value last_year(const Value& a, const Value& opening) { return shifted(a, -1, opening); }
Value next_year(const Value& a) { return shifted(a, 1, 0); }

Value accumulated(const Value& change, const Value& opening, const Value& kept) {
  Formulas& formulas = formulas_to_shift(change);
  return formulas.apply(running_total(formulas.layout(), data_of(formulas, opening), data_of(formulas, kept)),
                        {change})[0];
}

void compute(const Node& node, const std::function<Array(int node)>& value_of, const Array& result, int first_country) {
  const auto argument = [&](int k) { return value_of(node.arguments[k]); };
  if (node.kind == Kind::matrix) {
    for (int i = 0; i < result.countries; ++i)
      multiply(node.matrix(first_country + i), argument(0).of_country(i), result.of_country(i), {node.transposed});
  } else if (node.kind == Kind::sum_over_sectors) {
    set(result, 0);
    add(result, Function::product, {argument(0), argument(1)});
  } else if (node.function == Function::two_products) {
    set(result, node.function, {argument(0), argument(1), argument(2), argument(3)});
  } else if (node.function == Function::product) {
    set(result, node.function, {argument(0), argument(1)});
  } else {
    set(result, node.function, {argument(0)});
  }
}

Formulas::Formulas(const Layout& layout) : layout_(layout) {
  node_of(1);
  for (const Entry& entry : layout.unknowns)
    unknowns_.push_back({append({Kind::unknown, entry.by_sector}), layout.rows_of(entry.name)});
}

Value Formulas::unknown(std::string_view name) {
  return {this, std::ranges::find(unknowns_, layout_.rows_of(name), &Place::rows)->node};
}

Value Formulas::given(Stack values, bool by_sector) {
  return {this, append({.by_sector = by_sector, .given = given_.emplace_back(std::move(values))})};
}

int Formulas::node_of(const Value& value) {
  if (value.formulas != nullptr) return value.node;
  if (const auto known = numbers_.find(value.number); known != numbers_.end()) return known->second;
  Stack number(1, 1, 1);
  *number.data = value.number;
  return numbers_[value.number] = given(std::move(number), false).node;
}

int Formulas::append(Node node) {
  node.stage = stage_;
  for (const int argument : node.arguments) node.stage = std::max(node.stage, nodes_[argument].stage);
  // A new stage begins only when a link's result is first used, so that several links can run at its start.
  if (node.kind == Kind::link) {
    ++node.stage;
  } else {
    stage_ = node.stage;
  }
  nodes_.push_back(std::move(node));
  return static_cast<int>(nodes_.size()) - 1;
}

/// Slopes and reports are read after the caller's vector of unknowns may be gone, so they need their own copy.
int Formulas::copy_if_unknown(int node) {
  return nodes_[node].kind == Kind::unknown ? pointwise(Function::product, {node, one}) : node;
}

int Formulas::pointwise(Function function, std::vector<int> arguments, Kind kind) {
  auto key = std::tuple(kind, function, arguments);
  if (const auto known = recorded_.find(key); known != recorded_.end()) return known->second;
  Node node{.kind = kind, .arguments = std::move(arguments), .function = function};
  Array shape{nullptr, 1, 1, 1};
  for (const int argument : node.arguments) {
    node.by_sector = node.by_sector || nodes_[argument].by_sector;
    shape.countries = std::max(shape.countries, nodes_[argument].given.countries);
    shape.columns = std::max(shape.columns, nodes_[argument].given.columns);
  }
  if (kind == Kind::sum_over_sectors && !std::exchange(node.by_sector, false))
    throw std::logic_error("a sum over sectors needs a value by sector");
  if (!std::ranges::all_of(node.arguments, [&](int argument) { return is_given(argument); }))
    return recorded_[std::move(key)] = record(std::move(node));
  Stack values(shape.countries, node.by_sector ? layout_.sectors : 1, shape.columns);
  compute(
      node, [&](int argument) { return nodes_[argument].given; }, values, 0);
  return recorded_[std::move(key)] = given(std::move(values), node.by_sector).node;
}

int Formulas::record(Node node) {
  const int place = append(std::move(node));
  std::vector<Node::Term> terms = terms_of(place);
  nodes_[place].terms = std::move(terms);
  return place;
}

/// The rules of differentiation. A slope is itself a node, which is evaluated only if some derivative needs it.
std::vector<Node::Term> Formulas::terms_of(int node) {
  const std::vector<int> arguments = nodes_[node].arguments;
  const int first = arguments[0];
  std::vector<Node::Term> terms;
  switch (nodes_[node].function) {
    case Function::product:
    case Function::two_products:
      for (std::size_t k = 0; k < arguments.size(); ++k) {
        if (!is_given(arguments[k])) terms.push_back({arguments[k], copy_if_unknown(arguments[k ^ 1U])});
      }
      return terms;
    case Function::exp:
      return {{first, node}};
    case Function::log:
      return {{first, pointwise(Function::reciprocal, {first})}};
    case Function::reciprocal:
      return {{first, node_of(-Value(this, node) * Value(this, node))}};
    case Function::positive_part:
      return {{first, pointwise(Function::not_negative, {first})}};
    case Function::not_negative:
      break;
  }
  return terms;
}

Value Formulas::times_matrix(std::function<ConstView(int)> matrix, bool transposed, const Value& by_sector) {
  const int argument = node_of(by_sector);
  if (is_given(argument) || !nodes_[argument].by_sector)
    throw std::logic_error("a matrix multiplies a value by sector that depends on the unknowns");
  return {this, append({Kind::matrix, true, {argument}, {{argument, one}}, 0, {}, {}, std::move(matrix), transposed})};
}

std::vector<Value> Formulas::apply(std::unique_ptr<Link> link, const std::vector<Value>& arguments, int results) {
  Node node{.kind = Kind::link, .link = links_.emplace_back(std::move(link)).get()};
  for (const Value& argument : arguments) {
    if (is_given(node_of(argument))) throw std::logic_error("a link's arguments must depend on the unknowns");
    node.arguments.push_back(argument.node);
    node.terms.push_back({argument.node, one});
  }
  node.by_sector = nodes_[node.arguments[0]].by_sector;
  node.siblings = {static_cast<int>(nodes_.size()), results};
  std::vector<Value> values;
  for (int k = 0; k < results; ++k) values.emplace_back(this, append(node));
  return values;
}

Value Formulas::acting_slowly(const Value& x, const Value& speed) {
  const int node = node_of(x);
  const Value before(this,
                     record({.kind = Kind::pointwise, .by_sector = nodes_[node].by_sector, .arguments = {node, one}}));
  const Value now = speed * x + (1 - speed) * before;
  memories_.push_back({before.node, now.node});
  return now;
}

void Formulas::equation(std::string_view name, const Value& left, const Value& right, const Value& weight) {
  const std::vector<int> arguments{node_of(left), one, node_of(right), node_of(-1)};
  const bool by_sector = nodes_[arguments[0]].by_sector || nodes_[arguments[2]].by_sector;
  // No other formula may share this node, since its values go straight into the vector of errors.
  equations_.push_back(record(
      {.kind = Kind::pointwise, .by_sector = by_sector, .arguments = arguments, .function = Function::two_products}));
  equation_names_.push_back({name, by_sector});
  weights_.push_back(copy_if_unknown(node_of(weight)));
}

void Formulas::report(std::string_view name, const Value& value) {
  if (!reports_.emplace(name, copy_if_unknown(node_of(value))).second)
    throw std::logic_error(std::string(name) + " is reported twice");
}

std::vector<Formulas::Place> Formulas::equations() const {
  const auto by_sector = [](const auto& entries) { return std::ranges::count(entries, true, &Entry::by_sector); };
  if (equations_.size() != unknowns_.size() || by_sector(equation_names_) != by_sector(layout_.unknowns))
    throw std::logic_error("the equations and the unknowns differ in number, by sector or by country");
  std::vector<Place> places;
  for (std::size_t k = 0; k < equations_.size(); ++k) {
    if (std::ranges::count(equation_names_, equation_names_[k].name, &Entry::name) > 1)
      throw std::logic_error("two equations have the name " + std::string(equation_names_[k].name));
    places.push_back({equations_[k], layout_.rows_of(equation_names_, equation_names_[k].name)});
  }
  return places;
}

}  // namespace dyntrade::sectors

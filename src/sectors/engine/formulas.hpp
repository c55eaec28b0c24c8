#pragma once

#include <functional>
#include <map>
#include <tuple>

#include "sectors/engine/link.hpp"

namespace dyntrade::sectors {

class Formulas;

/// A quantity with a value for every country and year, and perhaps for every sector; or a plain number. Arithmetic on
/// Values computes nothing that depends on the unknowns. It writes the formula down, to be evaluated and differentiated
/// later. A Value of a whole country that meets one by sector is repeated for every sector.
struct Value {
  Value() = default;
  Value(double plain) : number(plain) {}
  Value(Formulas* owner, int place) : formulas(owner), node(place) {}

  /// Null for a plain number.
  Formulas* formulas = nullptr;
  int node = -1;
  double number = 0;
};

Value operator+(const Value& a, const Value& b);
Value operator-(const Value& a, const Value& b);
Value operator*(const Value& a, const Value& b);
Value operator/(const Value& a, const Value& b);
inline Value operator-(const Value& a) { return -1 * a; }
Value exp(const Value& a);
Value log(const Value& a);
Value positive_part(const Value& a);
/// 1 where a ≥ 0, and otherwise 0.
Value not_negative(const Value& a);
/// Σ_s a_s b_s. At least one of the two is by sector.
Value sum_over_sectors(const Value& a, const Value& b = 1);
/// `flag` is 1 or 0. Both alternatives must be finite everywhere.
Value where(const Value& flag, const Value& if_set, const Value& otherwise);
/// `opening` is the value before the first year. Next year's value in the last year is 0.
Value last_year(const Value& a, const Value& opening);
Value next_year(const Value& a);
/// The stock at the start of each year, where y′ = kept × y + change.
Value accumulated(const Value& change, const Value& opening, const Value& kept = 1);

/// One operation of the formulas, and its result.
struct Node {
  enum class Kind { given, unknown, pointwise, sum_over_sectors, matrix, link };
  /// A part of the derivative: the change in one node, times the value of another.
  struct Term {
    int of, slope;
  };

  Kind kind = Kind::given;
  bool by_sector = false;
  std::vector<int> arguments;
  /// The change in this node is the sum of these. A matrix or a link has a term for each argument, with a slope of 1.
  std::vector<Term> terms;
  /// Each link waits for all countries and years, so links cut the formulas into stages. They run first in theirs.
  int stage = 0;

  /// The rest is for one kind each. The results of a link are the nodes `siblings`.
  Array given;
  Function function = Function::product;
  std::function<ConstView(int own_country)> matrix;
  bool transposed = false;
  Link* link = nullptr;
  Slice siblings;
};

/// A model's equations, written once:
///
///     const Value log_price = model.unknown("price");
///     model.equation("price index", log_price, -log(over_exporters(supply)) / theta);
///
/// Evaluation gives their values from this record, and Derivatives the Jacobian's product and its transpose.
class Formulas {
 public:
  /// It refers to the layout, which must outlive it.
  explicit Formulas(const Layout& layout);
  Formulas(const Formulas&) = delete;
  Formulas& operator=(const Formulas&) = delete;

  /// One that the layout declares.
  Value unknown(std::string_view name);
  /// Data, by own country, sector and own year. Any of the three indices may have the length 1.
  Value given(Stack values, bool by_sector);
  /// Each country's matrix [sector, sector], or its transpose, times a Value by sector.
  Value times_matrix(std::function<ConstView(int own_country)> matrix, bool transposed, const Value& by_sector);
  /// The link's results, which are by sector if its first argument is.
  std::vector<Value> apply(std::unique_ptr<Link> link, const std::vector<Value>& arguments, int results = 1);

  /// It equals x. But it tells the preconditioner that what follows from it takes effect at `speed` a year.
  Value acting_slowly(const Value& x, const Value& speed);

  /// There must be as many equations by sector as unknowns by sector, and as many of the other kind. The weight
  /// tells the preconditioner how much each country counts in the world's version of an equation by sector.
  void equation(std::string_view name, const Value& left, const Value& right, const Value& weight = 1);
  /// Names a value that a solution is to show.
  void report(std::string_view name, const Value& value);

  /// What the preconditioner must know to treat years and countries of different sizes alike. A wrong or missing hint
  /// costs iterations, and cannot change a solution.
  struct Hints {
    /// A country's size, and the amounts of money that pass between its sectors and the rest of its equations.
    Value gdp;
    std::vector<Value> money;
    /// For an unknown by sector that an equation may hold at 0: 1 where it is free.
    std::map<std::string_view, Value> free;
    /// For formulas that link the years by sector: each sector's size, and the flags of the two years whose equations
    /// differ from the rest.
    Value sector_size = 1, first_year, last_year;
  };
  Hints hints;

  // The rest is for the operations above, and for those who read the record.

  /// An unknown or an equation, and its rows in a vector.
  struct Place {
    int node;
    Slice rows;
  };
  const Layout& layout() const { return layout_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<Place>& unknowns() const { return unknowns_; }
  /// Throws std::logic_error unless they match the unknowns.
  std::vector<Place> equations() const;
  const std::vector<Entry>& equation_names() const { return equation_names_; }
  const std::vector<int>& weights() const { return weights_; }
  const std::map<std::string_view, int>& reports() const { return reports_; }

  /// For each use of acting_slowly, the nodes that stand for how much had taken effect last year, and has by now.
  struct Memory {
    int before, now;
  };
  const std::vector<Memory>& memories() const { return memories_; }

  /// The node of the number 1.
  static constexpr int one = 0;
  int node_of(const Value& value);
  bool is_given(int node) const { return nodes_[node].kind == Node::Kind::given; }
  /// An operation with the same arguments as an earlier one gives that one's node.
  int pointwise(Function function, std::vector<int> arguments, Node::Kind kind = Node::Kind::pointwise);

 private:
  int append(Node node);
  int record(Node node);
  std::vector<Node::Term> terms_of(int node);
  int copy_if_unknown(int node);

  const Layout& layout_;
  std::vector<Node> nodes_;
  int stage_ = 0;
  std::vector<Stack> given_;
  std::vector<std::unique_ptr<Link>> links_;
  std::map<double, int> numbers_;
  std::map<std::tuple<Node::Kind, Function, std::vector<int>>, int> recorded_;
  std::vector<Place> unknowns_;
  std::vector<Entry> equation_names_;
  std::vector<int> equations_, weights_;
  std::map<std::string_view, int> reports_;
  std::vector<Memory> memories_;
};

/// Computes a node that is no link from its arguments, for the countries that start at `first_country`.
void compute(const Node& node, const std::function<Array(int node)>& value_of, const Array& result, int first_country);

}  // namespace dyntrade::sectors

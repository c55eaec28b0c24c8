// The machinery behind the equations, on a small model that is not ours and on plain arrays.

#include <Eigen/LU>

#include "newton/newton.hpp"
#include "sectors/derivative_checks.hpp"
#include "sectors/engine/elimination.hpp"
#include "sectors/engine/formula_system.hpp"
#include "sectors/engine/recursion.hpp"

namespace dyntrade::test {
namespace {

TEST_CASE("functions of arrays of any shape equal their loops written out", "[kernels][known]") {
  using sectors::Function;
  std::mt19937 engine(2);
  for (int round = 0; round < 400; ++round) {
    const auto length = [&](int most) { return engine() % 4 == 0 ? 1 : 1 + static_cast<int>(engine() % most); };
    const std::array counts{length(10), length(10), length(20)};
    const auto random_array = [&](bool may_repeat) {
      const auto count = [&](int index) { return may_repeat && engine() % 3 == 0 ? 1 : counts[index]; };
      sectors::Stack array(count(0), count(1), count(2));
      for (double& value : array.values()) value = 0.5 + std::ldexp(engine(), -32);
      return array;
    };
    const bool adds = round % 2 == 0;
    const sectors::Stack a = random_array(false), b = random_array(true), c = random_array(true);
    sectors::Stack result = random_array(adds), expected(result.countries, result.rows, result.columns);
    std::ranges::copy(result.values(), expected.data);
    for (int n = 0; n < counts[0] * counts[1] * counts[2]; ++n) {
      const auto at = [&](const sectors::Array& array) -> double& {
        return array(n / counts[2] / counts[1], n / counts[2] % counts[1], n % counts[2]);
      };
      at(expected) = (adds ? at(expected) : 0) + (round % 3 == 0 ? std::log(at(a)) : at(a) * at(b) + at(c) * at(a));
    }
    const auto apply = [&](Function function, std::initializer_list<sectors::Array> arguments) {
      adds ? add(result, function, arguments) : set(result, function, arguments);
    };
    round % 3 == 0 ? apply(Function::log, {a}) : apply(Function::two_products, {a, b, c, a});
    CHECK(largest_gap(result.values(), expected.values()) < 1e-10);
  }
}

TEST_CASE("elimination gives the inverse and the Schur complement", "[kernels][known]") {
  using sectors::Matrix;
  std::mt19937 engine(3);
  for (int size = 2; size < 30; ++size) {
    Matrix matrix = Matrix::NullaryExpr(size + 3, size + 2, [&] { return std::ldexp(engine(), -32) - 0.5; });
    matrix.diagonal().setZero();
    const Matrix inverse = Matrix(matrix.topLeftCorner(size, size)).inverse();
    const Matrix solved = inverse.lazyProduct(matrix.topRightCorner(size, 2)), below = matrix.bottomLeftCorner(3, size);
    Matrix expected(size + 3, size + 2);
    expected << inverse, solved, -below.lazyProduct(inverse),
        matrix.bottomRightCorner(3, 2) - below.lazyProduct(solved);
    sectors::eliminate({matrix.data(), size + 3, size + 2, size + 2}, size);
    CHECK((matrix - expected).norm() < 1e-10 * expected.norm());
  }
}

TEST_CASE("the recursions solve a linear model over all years", "[kernels][known]") {
  using sectors::Matrix;
  using sectors::view_of;
  std::mt19937 engine(4);
  const auto random = [&](int rows, int columns) -> Matrix {
    return Matrix::NullaryExpr(rows, columns, [&] { return std::ldexp(engine(), -32) - 0.5; });
  };
  const std::vector<Slice> runs{{0, 1}, {1, 2}, {3, 11}, {14, 1}};
  const int years = runs.back().past();
  for (const auto& [states, leads] : {std::pair{1, 0}, {3, 2}, {9, 17}, {26, 8}}) {
    const sectors::YearShape at(10, 2, states, leads);
    sectors::Recursion recursion(at, runs);
    // The same model as one matrix, in each year's (x, s, l). Its equations say what each of the three is.
    const int width = at.inputs();
    Matrix whole = Matrix::Zero(years * width, years * width), to_extras = Matrix::Zero(years * width, years * 2);
    for (std::size_t run = 0; run < runs.size(); ++run) {
      Matrix slopes = random(at.inputs(), at.outputs()) / std::sqrt(width);
      slopes.topLeftCorner(10, 10) += Matrix::Identity(10, 10);
      recursion.slopes(run).matrix() = slopes;
      for (const int t : runs[run]) {
        const int first = t * width;
        whole.block(first, first, width, 10) = slopes.leftCols(10);
        whole.block(first + 10, first + 10, states + leads, states + leads).diagonal().array() -= 1;
        if (t + 1 < years)
          whole.block(first, first + width + 10, width, states) = slopes.middleCols(at.next_states.first, states);
        if (t > 0) whole.block(first, first - leads, width, leads) = slopes.rightCols(leads);
        to_extras.block(first, 2L * t, width, 2) = slopes.middleCols(10, 2);
      }
    }
    const Matrix errors = random(10, years);
    Matrix sides = Matrix::Zero(years, width), unknowns(10, years), extras = Matrix::Zero(2, years);
    sides.leftCols(10) = errors.transpose();
    const Matrix all = sides.reshaped<Eigen::RowMajor>(1, years * width).lazyProduct(whole.inverse().eval());
    recursion.factor();
    recursion.solve(view_of(errors), view_of(unknowns), view_of(extras));
    INFO(states << " states and " << leads << " leads");
    CHECK((unknowns.transpose() - all.reshaped<Eigen::RowMajor>(years, width).leftCols(10)).norm() < 1e-9);
    CHECK((extras.transpose() - all.lazyProduct(to_extras).eval().reshaped<Eigen::RowMajor>(years, 2)).norm() < 1e-9);
  }
}

/// Stocks by sector that look back and ahead, and a country's total that goes back into its sectors. With every stock
/// opening at 1, the solution has stock = 1, worth = 2 − 2^(t − T), counting t from 1, and total = 0.
class SlowSectors final : public sectors::FormulaSystem {
 public:
  SlowSectors(const RankGrid& grid, int years, bool complete_model = true)
      : FormulaSystem({grid, 6, 3, years, {{"stock", true}, {"total"}, {"worth", true}}}) {
    using sectors::Value;
    sectors::Formulas& model = formulas_to_write();
    const Value stock = model.unknown("stock"), worth = model.unknown("worth"), total = model.unknown("total");
    const Value mean = sum_over_sectors(stock) / 3;
    model.equation("stock", stock, 0.5 * last_year(stock, 1) + 0.5 / mean + 0.1 * total * worth);
    model.equation("worth", worth, positive_part(stock) + 0.5 * next_year(worth));
    if (complete_model) model.equation("total", total, log(mean) + 0.2 * last_year(total, 0) + 0.2 * next_year(total));
    model.hints.gdp = exp(total);
    complete({{{0, years}, 0}});
  }
  std::string describe_worst(const double* /*error*/) const override { return {}; }
};

TEST_CASE("formulas may have lags and leads by sector", "[derivatives]") {
  constexpr int years = 11;
  for (const GridShape shape : all_grids()) {
    const RankGrid grid(Communicator::world(), shape.countries, shape.years);
    SlowSectors system(grid, years);
    INFO("on " << shape.countries << "x" << shape.years);
    Buffer x(system.size(), 0.8);
    check_derivatives(system, x);
    REQUIRE(newton(system, x, {}).converged);
    const sectors::Layout& layout = system.layout();
    for (const int t : layout.years) {
      const auto solved = [&](const char* name) {
        return layout.array(x.data())(0, layout.rows_of(name).past() - 1, t - layout.years.first);
      };
      CHECK(solved("stock") == Approx(1).margin(1e-9));
      CHECK(solved("worth") == Approx(2 - std::ldexp(1, t + 1 - years)).margin(1e-9));
      CHECK(solved("total") == Approx(0).margin(1e-9));
    }
    CHECK_THROWS_WITH(SlowSectors(grid, years, false), Catch::Contains("differ in number"));
  }
}

TEST_CASE("a plain number cannot be shifted in time or summed over sectors", "[known]") {
  CHECK_THROWS_AS(sectors::next_year(1), std::logic_error);
  CHECK_THROWS_AS(sectors::last_year(1, 0), std::logic_error);
  CHECK_THROWS_AS(sectors::sum_over_sectors(1), std::logic_error);
}

}  // namespace
}  // namespace dyntrade::test

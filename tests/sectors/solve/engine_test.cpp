// The machinery behind the equations, on a small model that is not ours and on plain arrays.

#include <Eigen/LU>

#include "newton/newton.hpp"
#include "sectors/derivative_checks.hpp"
#include "sectors/engine/elimination.hpp"
#include "sectors/engine/formula_system.hpp"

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

// The kernels for wide vectors, against plain loops. Small whole numbers make every sum exact.

#include "parallel/row_kernels.hpp"

#include <numeric>
#include <random>

#include <catch2/catch.hpp>

#include "base/table.hpp"

namespace dyntrade::test {
namespace {

Table small_numbers(int rows, int columns, unsigned seed) {
  std::mt19937 engine(seed);
  Table table(rows, columns);
  for (double& value : table.values()) value = static_cast<double>(engine() % 19) - 9;
  return table;
}

TEST_CASE("a product is right whichever way its right matrix is stored", "[kernels]") {
  const int rows = GENERATE(2, 15), terms = GENERATE(5, 140), columns = GENERATE(8, 37);
  const bool turned = GENERATE(false, true);
  const Table left = small_numbers(rows, terms, 1);
  const Table right = turned ? small_numbers(columns, terms, 2) : small_numbers(terms, columns, 2);
  Table result = small_numbers(rows, columns, 3), expected = result;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      for (int k = 0; k < terms; ++k) expected(i, j) += 2 * left(i, k) * (turned ? right(j, k) : right(k, j));
    }
  }
  row_kernels().multiply({left.values().data(), terms, 1, right.values().data(), right.columns(),
                          result.values().data(), columns, rows, terms, columns, 2, true, turned});
  CHECK(result == expected);
}

TEST_CASE("any number of vectors of any length can be multiplied with one, and added to it", "[kernels]") {
  const int count = GENERATE(0, 1, 7, 8, 19), size = GENERATE(1, 8, 29);
  const Table others = small_numbers(count, size, 4), times = small_numbers(1, count, 5);
  Table x = small_numbers(1, size, 6), sum = x;
  std::vector<const double*> starts;
  std::vector<double> products(count), expected;
  for (const int k : others.held()) {
    starts.push_back(others.row(k).data());
    expected.push_back(std::inner_product(x.values().begin(), x.values().end(), starts[k], 0.0));
    for (int i = 0; i < size; ++i) sum(0, i) += times(0, k) * others(k, i);
  }
  row_kernels().dot_with_each(x.values().data(), starts.data(), count, size, products.data());
  CHECK(products == expected);
  row_kernels().add_each(x.values().data(), starts.data(), count, size, times.values().data());
  CHECK(x == sum);
}

}  // namespace
}  // namespace dyntrade::test

#pragma once

#include <initializer_list>

#include "base/slice.hpp"
#include "newton/buffer.hpp"
#include "parallel/row_kernels.hpp"
#include "sectors/engine/matrix_view.hpp"

namespace dyntrade::sectors {

/// Doubles that something else owns, seen as [country, row, column]. The rows are usually sectors and the columns
/// years. Along an index of length 1, the one entry stands for all countries, rows or columns.
struct Array {
  double* data = nullptr;
  int countries = 0, rows = 0, columns = 0;
  std::ptrdiff_t country_step = 0, row_step = 0;

  Array countries_in(Slice part) const {
    if (countries == 1) return *this;
    return {data + part.first * country_step, part.count, rows, columns, country_step, row_step};
  }
  Array rows_in(Slice part) const {
    return {data + part.first * row_step, countries, part.count, columns, country_step, row_step};
  }
  Array row(int number) const { return rows_in({number, 1}); }
  Array columns_in(Slice part) const {
    if (columns == 1) return *this;
    return {data + part.first, countries, rows, part.count, country_step, row_step};
  }
  /// As [row, column].
  View of_country(int country) const { return {countries_in({country, 1}).data, rows, columns, row_step}; }
  /// One row of every country, as [country, column].
  View across_countries(int number) const { return {row(number).data, countries, columns, country_step}; }
  double& operator()(int country, int row, int column) const {
    return of_country(country)(rows == 1 ? 0 : row, columns == 1 ? 0 : column);
  }
};

inline Array array_of(ConstView view) {
  return {const_cast<double*>(view.data), 1, view.rows, view.columns, 0, view.stride};
}

/// An Array that owns its values, which start unset. It can be moved but not copied.
class Stack : public Array {
 public:
  Stack() = default;
  Stack(int country_count, int row_count, int column_count);
  Stack(Stack&&) = default;
  Stack& operator=(Stack&&) = default;

  std::span<double> values() { return values_; }

 private:
  Buffer values_;
};

using Function = Pointwise::Function;

/// Sets every entry of the result to the function of the arguments.
void set(const Array& result, Function function, std::initializer_list<Array> arguments);
/// Adds it instead. Where the result has one country, row or column and an argument has several, it gets their sum.
void add(const Array& result, Function function, std::initializer_list<Array> arguments);

/// An array of one entry, which is `number`.
inline Array single(double& number) { return {&number, 1, 1, 1}; }
void set(const Array& result, double number);
void set(const Array& result, const Array& values, double times = 1);
void add(const Array& result, const Array& values, double times = 1);

}  // namespace dyntrade::sectors

#include "sectors/engine/array.hpp"

#include <algorithm>

namespace dyntrade::sectors {
namespace {

/// Joins the last two indices where every operand runs on evenly from one row to the next, since the kernel is fastest
/// on long rows. A single year, for example, is then worked through along its sectors or its countries.
bool join_last_indices(Pointwise& work, std::span<Pointwise::Operand> operands) {
  const auto runs_on = [&](const Pointwise::Operand& one) { return one.steps[1] == one.steps[2] * work.counts[2]; };
  if (work.counts[1] > 1 && work.counts[2] > 1 && !std::ranges::all_of(operands, runs_on)) return false;
  for (Pointwise::Operand& operand : operands) {
    if (work.counts[2] == 1) operand.steps[2] = operand.steps[1];
    operand.steps[1] = operand.steps[0];
  }
  work.counts[2] *= work.counts[1];
  work.counts[1] = work.counts[0];
  work.counts[0] = 1;
  return true;
}

void apply(const Array& result, Function function, std::initializer_list<Array> arguments, bool adds) {
  Pointwise work;
  work.function = function;
  work.adds = adds;
  std::ranges::fill(work.counts, 1);
  std::size_t count = 0;
  const auto take = [&](const Array& array) {
    work.operands[count++] = {
        array.data,
        {array.countries > 1 ? array.country_step : 0, array.rows > 1 ? array.row_step : 0, array.columns > 1 ? 1 : 0}};
    work.counts[0] = std::max(work.counts[0], array.countries);
    work.counts[1] = std::max(work.counts[1], array.rows);
    work.counts[2] = std::max(work.counts[2], array.columns);
  };
  if (result.rows == 0) return;
  take(result);
  for (const Array& argument : arguments) take(argument);
  if (join_last_indices(work, {work.operands, count})) join_last_indices(work, {work.operands, count});
  row_kernels().pointwise(work);
}

}  // namespace

Stack::Stack(int country_count, int row_count, int column_count)
    : Array{nullptr, country_count, row_count, column_count, std::ptrdiff_t{row_count} * column_count, column_count},
      values_(country_count * country_step) {
  data = values_.data();
}

void set(const Array& result, Function function, std::initializer_list<Array> arguments) {
  apply(result, function, arguments, false);
}

void add(const Array& result, Function function, std::initializer_list<Array> arguments) {
  apply(result, function, arguments, true);
}

void set(const Array& result, double number) {
  const std::ptrdiff_t per_country = std::ptrdiff_t{result.rows} * result.columns;
  if (number != 0 || result.row_step != result.columns || result.country_step != per_country)
    return set(result, single(number));
  std::fill_n(result.data, result.countries * per_country, 0.0);
}

void set(const Array& result, const Array& values, double times) {
  set(result, Function::product, {values, single(times)});
}

void add(const Array& result, const Array& values, double times) {
  add(result, Function::product, {values, single(times)});
}

}  // namespace dyntrade::sectors

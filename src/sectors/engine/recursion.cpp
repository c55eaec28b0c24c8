#include "sectors/engine/recursion.hpp"

#include <bit>

#include "sectors/engine/elimination.hpp"

namespace dyntrade::sectors {
namespace {

Matrix times(ConstView left, ConstView right) {
  Matrix result(left.rows, right.columns);
  multiply(left, right, view_of(result));
  return result;
}

Matrix times(const Matrix& left, const Matrix& right) { return times(view_of(left), view_of(right)); }

/// (I + matrix)⁻¹
Matrix inverse_of_one_plus(Matrix matrix) {
  matrix.diagonal().array() += 1;
  eliminate(view_of(matrix), static_cast<int>(matrix.rows()));
  return matrix;
}

/// Substitutes l = s′P + g into a year's slopes, whose last rows are those of l and then become those of g.
void look_ahead(View slopes, Slice next_states, const Matrix& policy) {
  const auto leads = static_cast<int>(policy.cols());
  const int others = slopes.rows - leads;
  const Matrix through = times(slopes.part({0, slopes.rows}, next_states), view_of(policy));
  const Matrix feedback = inverse_of_one_plus(-through.bottomRows(leads));
  const View of_leads = slopes.middle_rows(others, leads);
  of_leads.matrix() = times(view_of(feedback), of_leads);
  multiply(view_of(through).middle_rows(0, others), of_leads, slopes.middle_rows(0, others), {.adds = true});
}

/// The stable P, from the slopes of (s′, f) in (s, l) and the P of a later year. Each round joins two copies of the
/// years so far, and so finds the P of a year twice as far back. The error is squared each time.
Matrix stable_policy(ConstView year, const Matrix& later) {
  constexpr int most_rounds = 12;
  constexpr double small_change = 3e-3;
  const Slice states{0, static_cast<int>(later.rows())}, leads{states.count, static_cast<int>(later.cols())};
  Matrix joined = year.matrix(), first;
  look_ahead(view_of(joined), states, later);
  const auto part = [](Matrix& slopes, Slice rows, Slice columns) { return view_of(slopes).part(rows, columns); };
  part(joined, states, leads).matrix() -= later;
  Matrix change = part(joined, states, leads).matrix();
  for (int round = 0; round < most_rounds && leads.count > 0; ++round) {
    first = joined;
    look_ahead(view_of(first), states, change);
    const Matrix earlier = part(first, states, leads).matrix();
    const bool has_settled =
        ((earlier - change).array().abs() <= small_change * (1 + (later + earlier).array().abs())).all();
    change = earlier;
    // The first few years may change little, though the rest will.
    if (has_settled && round >= 4) break;
    const Matrix carried = times(part(first, {0, leads.past()}, states), part(joined, states, states));
    multiply(part(joined, leads, leads), view_of(carried).middle_rows(leads.first, leads.count),
             part(joined, leads, states), {.adds = true});
    part(joined, leads, leads).matrix() = times(part(joined, leads, leads), part(first, leads, leads));
    part(joined, states, states).matrix() = carried.topRows(states.count);
    part(joined, states, leads).matrix() = change;
  }
  return later + change;
}

/// Over some years of s′ = sF + gG and of g = g′H: F and H to that power, and the last s′ for each unit of the last g.
struct Powers {
  Matrix forward, backward, across;

  Powers then(const Powers& later) const {
    return {times(forward, later.forward), times(later.backward, backward),
            later.across + times(times(later.backward, across), later.forward)};
  }
  Powers over(unsigned years) const {
    Powers all = *this;
    for (unsigned bit = std::bit_floor(years) / 2; bit > 0; bit /= 2) {
      all = all.then(all);
      if ((years & bit) != 0) all = all.then(*this);
    }
    return all;
  }
};

}  // namespace

/// Each has a row for every year, and one more.
struct Recursion::Work {
  Work(const YearShape& shape, int years) {
    const auto zeros = [&](int columns) {
      set(storage.emplace_back(1, years + 1, columns), 0);
      return storage.back().of_country(0);
    };
    inputs = zeros(shape.inputs());
    outputs = zeros(shape.extras.past());
    unaided_states = zeros(shape.states.count);
    from_the_end = zeros(shape.leads.count);
    constants = zeros(shape.leads.count);
  }

  /// (errors, s, g), and (x, extras).
  View inputs, outputs;
  /// The states as if a run began with none and its last g were zero; the part of g that is due to that last g; and,
  /// for the first year of each run, f at s = 0.
  View unaided_states, from_the_end, constants;
  std::vector<Stack> storage;
};

Recursion::Recursion(const YearShape& shape, const std::vector<Slice>& runs) : shape_(shape) {
  for (const Slice years : runs) runs_.push_back({years, Stack(1, shape.inputs(), shape.outputs())});
}

void Recursion::factor() {
  Matrix policy = Matrix::Zero(shape_.states.count, shape_.leads.count);
  for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) policy = factor_run(*run, policy);
}

/// From the P that holds after the run, gives the one that holds at its start.
Matrix Recursion::factor_run(Run& run, const Matrix& later) const {
  const YearShape& at = shape_;
  const View slopes = run.slopes.of_country(0);
  eliminate(slopes, at.unknowns.count);
  if (run.years.count == 1) {
    look_ahead(slopes, at.next_states, later);
    run.reach = slopes.part(at.leads, at.foreseen).matrix();
    return slopes.part(at.states, at.foreseen).matrix();
  }
  const int linked = at.states.count + at.leads.count;
  const Matrix policy = stable_policy(slopes.part({at.states.first, linked}, {at.next_states.first, linked}), later);
  look_ahead(slopes, at.next_states, policy);
  const Powers one_year{slopes.part(at.states, at.next_states).matrix(), slopes.part(at.leads, at.foreseen).matrix(),
                        slopes.part(at.leads, at.next_states).matrix()};
  const Powers whole = one_year.over(run.years.count);
  // At the run's end, s′ × policy + g must equal s′ × later + next year's constant.
  const Matrix gap = later - policy;
  run.by_next_year = inverse_of_one_plus(-times(whole.across, gap));
  run.by_end = times(gap, run.by_next_year);
  run.by_start = times(whole.forward, run.by_end);
  run.reach = whole.backward;
  return policy + times(run.by_start, run.reach);
}

void Recursion::Step::take(bool transposed) const {
  const View source = transposed ? to : from, target = transposed ? from : to;
  if (kind == Kind::product) return multiply(source, matrix, target, {.adds = true, .right_transposed = transposed});
  if (kind == Kind::copy) {
    target.matrix() += source.matrix();
    return;
  }
  if (from.rows < 2 || from.columns == 0) return;
  const Stack packed(1, matrix.rows, padded(matrix.rows));
  set(packed, 0);
  (transposed ? transpose : sectors::copy)(matrix, packed.of_country(0).middle_columns(0, matrix.rows));
  const bool runs_forward = (kind == Kind::forward) != transposed;
  row_kernels().recur({packed.data, &from(runs_forward ? 0 : from.rows - 1, 0),
                       runs_forward ? from.stride : -from.stride, from.columns, from.rows - 1});
}

std::vector<Recursion::Step> Recursion::steps(const Work& work) const {
  using enum Step::Kind;
  const YearShape& at = shape_;
  const auto rows = [](const View& view, Slice years) { return view.middle_rows(years.first, years.count); };
  const auto errors = [&](Slice years) { return work.inputs.part(years, at.unknowns); };
  const auto s = [&](Slice years) { return work.inputs.part(years, at.states); };
  const auto g = [&](Slice years) { return work.inputs.part(years, at.leads); };
  std::vector<Step> list, afterwards;
  for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
    const ConstView slopes = run->slopes.of_country(0);
    const ConstView carry = slopes.part(at.states, at.next_states), recall = slopes.part(at.leads, at.foreseen);
    const ConstView push = slopes.part(at.leads, at.next_states), foresee = slopes.part(at.unknowns, at.foreseen);
    const Slice years = run->years, first{years.first, 1}, last{years.past() - 1, 1}, after{years.past(), 1};
    const Slice later{years.first + 1, years.count};
    const View last_g = rows(work.from_the_end, last), constant = rows(work.constants, first);
    list.insert(list.end(),
                {{product, errors({later.first, years.count - 1}), g({years.first, years.count - 1}), foresee},
                 {backward, g(years), {}, recall},
                 {product, errors(first), constant, foresee},
                 {product, errors(years), s(later), slopes.part(at.unknowns, at.next_states)}});
    std::vector<Step> second_pass;
    if (years.count == 1) {
      list.push_back({copy, rows(work.constants, after), last_g});
    } else {
      list.insert(list.end(), {{product, g(first), constant, recall},
                               {product, g(years), s(later), push},
                               {copy, s(later), rows(work.unaided_states, later)},
                               {forward, rows(work.unaided_states, later), {}, carry},
                               {product, rows(work.constants, after), last_g, view_of(run->by_next_year)},
                               {product, rows(work.unaided_states, after), last_g, view_of(run->by_end)}});
      second_pass = {{product, s(first), last_g, view_of(run->by_start)},
                     {backward, rows(work.from_the_end, years), {}, recall}};
    }
    list.push_back({product, last_g, constant, view_of(run->reach)});
    second_pass.insert(
        second_pass.end(),
        {{copy, rows(work.from_the_end, years), g(years)},
         {product, rows(work.from_the_end, years), s(later), push},
         years.count == 1 ? Step{product, s(first), s(after), carry}
                          : Step{forward, s({years.first, years.count + 1}), {}, carry},
         {product, rows(work.inputs, years), rows(work.outputs, years), slopes.middle_columns(0, at.extras.past())}});
    afterwards.insert(afterwards.begin(), second_pass.begin(), second_pass.end());
  }
  list.insert(list.end(), afterwards.begin(), afterwards.end());
  return list;
}

void Recursion::solve(ConstView errors, View unknowns, View extras) const {
  const Slice years{0, errors.columns};
  const Work work(shape_, years.count);
  transpose(errors, work.inputs.part(years, shape_.unknowns));
  for (const Step& step : steps(work)) step.take(false);
  transpose(work.outputs.part(years, shape_.unknowns), unknowns);
  extras.matrix() += work.outputs.part(years, shape_.extras).matrix().transpose();
}

void Recursion::solve_transposed(ConstView unknowns, ConstView extras, View errors) const {
  const Slice years{0, errors.columns};
  const Work work(shape_, years.count);
  transpose(unknowns, work.outputs.part(years, shape_.unknowns));
  transpose(extras, work.outputs.part(years, shape_.extras));
  const std::vector<Step> list = steps(work);
  for (auto step = list.rbegin(); step != list.rend(); ++step) step->take(true);
  transpose(work.inputs.part(years, shape_.unknowns), errors);
}

}  // namespace dyntrade::sectors

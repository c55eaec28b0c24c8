#include "cycles/engine/first_order.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/engine/pencil.hpp"

namespace dyntrade::cycles {
namespace {

/// Up to this many states and expectations QZ takes milliseconds.
constexpr int largest_small_pencil = 60;
constexpr double solution_tolerance = 1e-7;

bool is_variable_at(const EquationSystem& model, const Partial& partial, int date) {
  return partial.date == date && !model.unknowns()[partial.unknown].is_shock;
}

std::vector<int> number_the_states(const EquationSystem& model) {
  std::vector<int> state_of(model.variables(), -1);
  for (const auto& equation : model.equations()) {
    for (const Partial& partial : equation.gap.partials()) {
      if (is_variable_at(model, partial, -1)) state_of[model.unknowns()[partial.unknown].position] = 0;
    }
  }
  int count = 0;
  for (int& state : state_of) {
    if (state == 0) state = count++;
  }
  return state_of;
}

/// Gives each equation's terms in next period's variables one name, f, and solves for this period's variables in
/// u = [s(t-1); f(t); s(t); E f(t+1); shocks]. What remains has one row per state and per forward-looking equation,
/// which in a large model is a small part of the whole.
std::optional<Elimination> remove_current_variables(const EquationSystem& model, const std::vector<int>& state_of,
                                                    int states) {
  std::vector<int> expectation_of;
  int core = states;
  for (const auto& equation : model.equations()) {
    const bool looks_ahead = std::ranges::any_of(
        equation.gap.partials(), [&](const Partial& p) { return is_variable_at(model, p, 1) && p.value != 0.0; });
    expectation_of.push_back(looks_ahead ? core++ : -1);
  }
  const int size = model.variables();
  Matrix left(size + core, size), right(size + core, 2 * core + model.shocks());
  for (int row = 0; row < size; ++row) {
    const int expectation = expectation_of[row];
    for (const auto& [index, date, value] : model.equations()[row].gap.partials()) {
      const int position = model.unknowns()[index].position;
      if (model.unknowns()[index].is_shock) {
        right(row, 2 * core + position) -= value * (date == 1 ? model.persistence()[position] : 1.0);
      } else if (date == -1) {
        right(row, state_of[position]) = -value;
      } else if (date == 0) {
        left(row, position) = value;
      } else if (expectation >= 0) {
        left(size + expectation, position) = value;
      }
    }
    if (expectation >= 0) {
      right(row, core + expectation) = -1.0;
      right(size + expectation, expectation) = 1.0;
    }
  }
  for (int variable = 0; variable < size; ++variable) {
    if (const int state = state_of[variable]; state >= 0) {
      left(size + state, variable) = right(size + state, core + state) = 1.0;
    }
  }
  auto result = eliminate(left, right);
  for (int row = 0; result && row < core; ++row) {
    const double scale = largest(block(result->remaining, row, 0, 1, 2 * core));
    if (!(scale > 1e-13)) return std::nullopt;
    for (double& value : result->remaining.row(row)) value /= scale;
  }
  return result;
}

/// u in terms of the state, given the rule f(t) = X s(t-1) that holds without shocks.
Matrix core_policy(const Pencil& pencil, const Matrix& shock_terms, const Matrix& rule,
                   const std::vector<double>& persistence) {
  const int s = pencil.states, f = pencil.expectations(), core = s + f, shocks = shock_terms.columns();
  const Matrix on_future = block(pencil.later, 0, s, core, f), on_present = block(pencil.earlier, 0, s, core, f);
  const Matrix on_states = block(pencil.later, 0, 0, core, s) + on_future * rule;
  const Matrix causes = side_by_side(block(pencil.earlier, 0, 0, core, s), shock_terms);
  std::vector<double> decay(s, 0.0);
  decay.insert(decay.end(), persistence.begin(), persistence.end());

  Matrix u(2 * core + shocks, s + shocks);
  for (const double rate : std::set(decay.begin(), decay.end())) {
    std::vector<int> columns;
    for (int j = 0; j < s + shocks; ++j) {
      if (decay[j] == rate) columns.push_back(j);
    }
    const int count = static_cast<int>(columns.size());
    Matrix right(core, count);
    for (int i = 0; i < core; ++i) {
      for (int k = 0; k < count; ++k) right(i, k) = -causes(i, columns[k]);
    }
    const auto response = solve_linear(side_by_side(on_states, on_present + rate * on_future), right);
    if (!response) throw NoSolution(fmt::format("no bounded response to a shock of persistence {:g}", rate));
    const Matrix present = block(*response, s, 0, f, count);
    const Matrix future = rule * block(*response, 0, 0, s, count) + rate * present;
    for (int k = 0; k < count; ++k) {
      const int j = columns[k];
      u(j < s ? j : 2 * core + j - s, j) = 1.0;
      for (int i = 0; i < s; ++i) u(core + i, j) = (*response)(i, k);
      for (int i = 0; i < f; ++i) {
        u(s + i, j) = present(i, k);
        u(core + s + i, j) = future(i, k);
      }
    }
  }
  return u;
}

/// Loadings on next period's expected state, as loadings on this period's.
Matrix expected(const Matrix& loadings, const StateSpace& space) {
  Matrix result = block(loadings, 0, 0, loadings.rows(), space.lagged()) * space.transition;
  for (int i = 0; i < result.rows(); ++i) {
    for (int j = space.lagged(); j < space.size(); ++j) {
      result(i, j) += loadings(i, j) * space.persistence[j - space.lagged()];
    }
  }
  return result;
}

}  // namespace

std::string describe(Verdict verdict) {
  switch (verdict) {
    case Verdict::unique:
      return "one bounded solution";
    case Verdict::unit_root:
      return "unit root";
    case Verdict::none:
      return "no bounded solution";
    default:
      return "many bounded solutions";
  }
}

Matrix StateSpace::advance(const Matrix& states) const {
  Matrix result = states;
  set_block(result, 0, 0, transition * states);
  for (int k = 0; k < shocks(); ++k) {
    for (double& value : result.row(lagged() + k)) value *= persistence[k];
  }
  return result;
}

FirstOrder::FirstOrder(const EquationSystem& model, const FirstOrderOptions& options)
    : unknowns_(model.unknowns()), state_of_(number_the_states(model)) {
  if (std::cmp_not_equal(model.equations().size(), model.variables())) {
    throw std::logic_error(fmt::format("{} equations in {} variables", model.equations().size(), model.variables()));
  }
  residual_ = model.check_steady_state(options.steady_state_tolerance);
  lagged_ = static_cast<int>(std::ranges::count_if(state_of_, [](int state) { return state >= 0; }));
  reason_ = "the linear equations leave some variable undetermined";
  const auto reduced = remove_current_variables(model, state_of_, lagged_);
  if (!reduced) return;

  const int core = reduced->remaining.rows();
  const Pencil pencil{lagged_, block(reduced->remaining, 0, 0, core, core),
                      block(reduced->remaining, 0, core, core, core)};
  const double bound = 1.0 + options.unit_root_tolerance;
  std::optional<PencilSolution> found;
  if (options.method == Method::cyclic_reduction ||
      (options.method == Method::automatic && core > largest_small_pencil)) {
    found = solve_by_cyclic_reduction(pencil, bound);
  }
  method_ = found ? Method::cyclic_reduction : Method::qz;
  if (!found) found = solve_by_qz(pencil, bound);
  if (std::ranges::any_of(found->roots, [](auto root) { return std::isnan(root.real()); })) return;

  roots_ = found->roots;
  std::erase_if(roots_, [](auto root) { return std::isinf(root.real()); });
  std::ranges::stable_sort(roots_, {}, [](auto root) { return std::abs(root); });
  const auto stable = std::ranges::count_if(roots_, [&](auto root) { return std::abs(root) <= bound; });
  reason_ = fmt::format("{} stable roots for {} lagged variables", stable, lagged_);
  if (!found->expectation_rule) {
    verdict_ = stable > lagged_ ? Verdict::many : Verdict::none;
    if (stable == lagged_) reason_ = "the stable roots do not reach every lagged variable";
    return;
  }
  const bool drifts = lagged_ > 0 && std::abs(roots_[lagged_ - 1]) >= 1.0 - options.unit_root_tolerance;
  verdict_ = drifts ? Verdict::unit_root : Verdict::unique;

  const Matrix u = core_policy(pencil, block(reduced->remaining, 0, 2 * core, core, model.shocks()),
                               *found->expectation_rule, model.persistence());
  policy_ = reduced->solved * u;
  space_ = {block(u, core, 0, lagged_, u.columns()), model.persistence(), model.covariance(),
            Roots(roots_.begin(), roots_.begin() + lagged_), options.unit_root_tolerance};
  check_solution(model);
}

void FirstOrder::check_solution(const EquationSystem& model) {
  std::vector<Number> gaps;
  for (const auto& equation : model.equations()) gaps.push_back(equation.gap);
  const double error = largest(loadings(gaps)) / std::max(1.0, largest(policy_));
  if (!(error <= solution_tolerance)) {
    throw NoSolution(fmt::format("the model is too ill-conditioned: its first-order solution is off by {:.1e}", error));
  }
  residual_ = std::max(residual_, error);
}

void FirstOrder::require_solution() const {
  if (!has_solution()) throw NoSolution(diagnosis());
}

const StateSpace& FirstOrder::state_space() const {
  require_solution();
  return space_;
}

Matrix FirstOrder::loadings(const std::vector<Number>& series) const {
  require_solution();
  const int count = static_cast<int>(series.size()), size = space_.size();
  std::vector<Matrix> by_date(1, Matrix(count, size));
  for (int i = 0; i < count; ++i) {
    for (const auto& [index, date, value] : series[i].partials()) {
      const EquationSystem::Unknown& unknown = unknowns_.at(index);
      if (date < 0) {
        if (date < -1 || unknown.is_shock || state_of_[unknown.position] < 0) {
          throw std::logic_error(fmt::format("{} at {} is not part of the state", unknown.name, date));
        }
        by_date[0](i, state_of_[unknown.position]) += value;
        continue;
      }
      while (std::cmp_less_equal(by_date.size(), date)) by_date.emplace_back(count, size);
      const std::span<double> row = by_date[date].row(i);
      if (unknown.is_shock) {
        row[lagged_ + unknown.position] += value;
      } else {
        const std::span<const double> rule = policy_.row(unknown.position);
        for (int j = 0; j < size; ++j) row[j] += value * rule[j];
      }
    }
  }
  for (; by_date.size() > 1; by_date.pop_back()) {
    Matrix& earlier = by_date[by_date.size() - 2];
    earlier = std::move(earlier) + expected(by_date.back(), space_);
  }
  return std::move(by_date[0]);
}

}  // namespace dyntrade::cycles

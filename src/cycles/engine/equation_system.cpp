#include "cycles/engine/equation_system.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade::cycles {

Number EquationSystem::variable(const std::string& name, double steady) {
  if (!(steady > 0.0)) throw NoSolution(fmt::format("no steady state: {} would be {:g}, not positive", name, steady));
  return level_variable(name, steady, steady);
}

Number EquationSystem::level_variable(const std::string& name, double steady, double unit) {
  if (!std::isfinite(steady)) throw NoSolution(fmt::format("no steady state: {} is not finite", name));
  unknowns_.push_back({name, steady, false, variables()});
  return Number::unknown(static_cast<int>(unknowns_.size()) - 1, steady, unit);
}

Number EquationSystem::shock(const std::string& name, double persistence, double innovation_sd) {
  if (!(persistence > -1.0 && persistence <= 1.0)) {
    throw InputError(fmt::format("the persistence of {} is {:g}; keep it above -1 and at most 1", name, persistence));
  }
  unknowns_.push_back({name, 0.0, true, shocks()});
  persistence_.push_back(persistence);
  innovation_sd_.push_back(innovation_sd);
  return Number::unknown(static_cast<int>(unknowns_.size()) - 1, 0.0);
}

int EquationSystem::shock_position(const Number& shock) const {
  if (shock.partials().size() != 1 || !unknowns_.at(shock.partials()[0].unknown).is_shock) {
    throw std::logic_error("a shock was expected");
  }
  return unknowns_[shock.partials()[0].unknown].position;
}

void EquationSystem::correlate(const Number& first, const Number& second, double correlation) {
  correlations_.push_back({shock_position(first), shock_position(second), correlation});
}

void EquationSystem::set_covariance(Matrix covariance) {
  if (covariance.rows() != shocks() || covariance.columns() != shocks()) {
    throw std::logic_error("the covariance needs one row and one column per shock");
  }
  covariance_ = std::move(covariance);
}

Matrix EquationSystem::covariance() const {
  if (!covariance_.empty()) return covariance_;
  Matrix result(shocks(), shocks());
  for (int i = 0; i < shocks(); ++i) result(i, i) = innovation_sd_[i] * innovation_sd_[i];
  for (const auto& [first, second, value] : correlations_) {
    result(first, second) = result(second, first) = value * innovation_sd_[first] * innovation_sd_[second];
  }
  return result;
}

void EquationSystem::equation(const std::string& name, const Number& left, const Number& right) {
  const Number gap = left - right;
  double scale = 0.0;
  for (const Partial& partial : gap.partials()) {
    const Unknown& unknown = unknowns_.at(partial.unknown);
    if (partial.date > 1 || partial.date < (unknown.is_shock ? 0 : -1)) {
      throw std::logic_error(fmt::format("equation {} dates {} at {:+}", name, unknown.name, partial.date));
    }
    if (!std::isfinite(partial.value)) {
      throw NoSolution(
          fmt::format("equation {} has no finite derivative in {} at the steady state", name, unknown.name));
    }
    scale = std::max(scale, std::abs(partial.value));
  }
  equations_.push_back({name, scale > 0.0 ? gap / scale : gap});
}

double EquationSystem::check_steady_state(double tolerance) const {
  const Equation* worst = nullptr;
  double size = 0.0;
  for (const Equation& equation : equations_) {
    const double gap = std::isnan(equation.gap.value()) ? HUGE_VAL : std::abs(equation.gap.value());
    if (gap > size) {
      size = gap;
      worst = &equation;
    }
  }
  if (worst != nullptr && size > tolerance) {
    throw NoSolution(fmt::format("no steady state: equation {} is off by {:.1e}", worst->name, size));
  }
  return size;
}

}  // namespace dyntrade::cycles

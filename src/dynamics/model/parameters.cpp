#include "dynamics/model/parameters.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <string>

#include "base/error.hpp"

namespace dyntrade {

double Parameters::log_gamma() const {
  const double x = (1 - eta) / theta;
  // ln Γ(1 + x)/x loses its digits near η = 1, where its series is exact enough.
  if (std::abs(x) < 1e-6) return (-std::numbers::egamma + std::numbers::pi * std::numbers::pi / 12 * x) / theta;
  return std::lgamma(1 + x) / (1 - eta);
}

double Parameters::investment_share(double discount) const { return alpha * delta / ((1 / discount - 1) / mu + delta); }

std::span<const Preset> presets() {
  static const std::array<Preset, 5> all{{
      {"fixed-price",
       {.nu_c = 0.88,
        .nu_x = 0.88,
        .mu = 1,
        .investment = Investment::fixed_share,
        .closure = Closure::balanced,
        .one_final_price = true}},
      {"fixed-rate", {.mu = 1, .investment = Investment::fixed_share, .closure = Closure::balanced}},
      {"baseline", {.mu = 1, .closure = Closure::balanced}},
      {"adjustment", {.closure = Closure::balanced}},
      {"imbalances", {}},
  }};
  return all;
}

Parameters preset(std::string_view name) {
  std::string known;
  for (const Preset& candidate : presets()) {
    if (candidate.name == name) return candidate.parameters;
    known += (known.empty() ? "" : ", ") + std::string(candidate.name);
  }
  throw InputError("unknown preset '" + std::string(name) + "': use one of " + known);
}

}  // namespace dyntrade

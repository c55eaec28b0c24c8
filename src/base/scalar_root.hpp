#pragma once

#include <functional>
#include <limits>
#include <optional>

namespace dyntrade {

using ScalarFunction = std::function<double(double)>;

/// A point at which a function has been evaluated.
struct Probe {
  double x = 0;
  double value = 0;
};

struct RootOptions {
  /// The search succeeds when a change of sign lies within `tolerance` (1 + |x|) ...
  double tolerance = 0;
  /// ... or when |f(x)| is at most this.
  double close_enough = 0;
  /// Limits each step until the sign has changed.
  double longest_step = std::numeric_limits<double>::infinity();
  int most_steps = 5000;
};

/// A zero of `f`, by secant steps from two points. Once the sign has changed, the search stays between the two signs
/// and bisects whenever the secant is slow (Dekker's method with Brent's safeguard), so it cannot diverge.
/// A point that is close enough is always the last one evaluated. Nothing if `f` is NaN or the steps run out.
std::optional<double> find_root(const ScalarFunction& f, Probe earlier, Probe latest, const RootOptions& options);

/// A zero between two points, to within `tolerance` (1 + |x|). Nothing if the signs of `f` agree there.
std::optional<double> find_root(const ScalarFunction& f, double low, double high, double tolerance = 1e-14);

}  // namespace dyntrade

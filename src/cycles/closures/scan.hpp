#pragma once

#include <functional>
#include <vector>

namespace dyntrade::cycles::closures {

using Curve = std::function<double(double)>;

/// Every zero on a grid, in rising order, and also each pair that hides between two of its points where the curve
/// barely crosses the axis. The curve may be NaN where it is undefined.
std::vector<double> all_zeros(const Curve& f, double low, double high, double step);

/// The greatest value on a grid. A peak near zero is refined, so the sign is that of the true maximum.
double greatest_value(const Curve& f, double low, double high, double step);

}  // namespace dyntrade::cycles::closures

#include "cycles/closures/scan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/scalar_root.hpp"

namespace dyntrade::cycles::closures {
namespace {

struct Point {
  double x;
  double y;
};

/// Golden-section search for the highest point of `sign` f.
Point turning_point(const Curve& f, double sign, double low, double high) {
  const double ratio = 1 / std::numbers::phi;
  const auto at = [&](double x) { return Point{x, f(x)}; };
  Point left = at(high - ratio * (high - low)), right = at(low + ratio * (high - low));
  while (high - low > 1e-6) {
    if (sign * left.y > sign * right.y) {
      high = right.x;
      right = left;
      left = at(high - ratio * (high - low));
    } else {
      low = left.x;
      left = right;
      right = at(low + ratio * (high - low));
    }
  }
  return left;
}

/// The grid, plus each turning point that comes near enough to the axis to cross it unseen.
std::vector<Point> samples(const Curve& f, double low, double high, double step) {
  const int steps = static_cast<int>(std::ceil((high - low) / step));
  std::vector<Point> points;
  for (int i = 0; i <= steps; ++i) {
    const double x = low + (high - low) * i / steps;
    points.push_back({x, f(x)});
  }
  for (int i = 1; i < steps; ++i) {
    const Point before = points[i - 1], here = points[i], after = points[i + 1];
    const double rise = here.y - before.y, fall = here.y - after.y;
    if (rise * fall > 0 && std::abs(here.y) < std::abs(rise + fall)) {
      points.push_back(turning_point(f, rise > 0 ? 1 : -1, before.x, after.x));
    }
  }
  std::ranges::sort(points, {}, &Point::x);
  return points;
}

}  // namespace

std::vector<double> all_zeros(const Curve& f, double low, double high, double step) {
  std::vector<double> zeros;
  Point before{low, 0};
  for (const Point here : samples(f, low, high, step)) {
    if (here.y == 0) {
      zeros.push_back(here.x);
    } else if (before.y != 0 && (before.y < 0) != (here.y < 0)) {
      if (const auto zero = find_root(f, before.x, here.x)) zeros.push_back(*zero);
    }
    before = here;
  }
  return zeros;
}

double greatest_value(const Curve& f, double low, double high, double step) {
  double greatest = -HUGE_VAL;
  for (const Point point : samples(f, low, high, step)) greatest = std::fmax(greatest, point.y);
  return greatest;
}

}  // namespace dyntrade::cycles::closures

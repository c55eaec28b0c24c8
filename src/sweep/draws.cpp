#include "sweep/draws.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace dyntrade {
namespace {

/// Counting from 0: 2, 3, 5 and so on.
std::uint64_t nth_prime(int n) {
  for (std::uint64_t candidate = 2;; ++candidate) {
    std::uint64_t factor = 2;
    while (factor * factor <= candidate && candidate % factor != 0) ++factor;
    if (factor * factor > candidate && n-- == 0) return candidate;
  }
}

/// One step of the generator SplitMix64, as a hash.
std::uint64_t mixed(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

}  // namespace

double quasi_random(std::uint64_t seed, int dimension, std::int64_t index) {
  const std::uint64_t base = nth_prime(dimension);
  auto digits_left = static_cast<std::uint64_t>(index);
  std::uint64_t state = mixed(mixed(seed) ^ base);
  std::uint64_t cell = 0;
  std::uint64_t cells = 1;
  // The index's last digit becomes the value's first. Each is permuted in a way that depends on all before it.
  for (; cells * base <= std::uint64_t{1} << 52U; cells *= base, digits_left /= base) {
    const std::uint64_t digit = digits_left % base;
    const std::uint64_t slope = 1 + (state >> 32U) % (base - 1);
    cell = cell * base + (slope * digit + (state & 0xffffffffU)) % base;
    state = mixed(state + digit);
  }
  return (static_cast<double>(cell) + 0.5) / static_cast<double>(cells);
}

double normal_quantile(double probability) {
  // Bisection in the lower tail, where erfc keeps its digits.
  const double tail = std::min(probability, 1 - probability);
  double low = -40;
  double high = 0;
  for (int step = 0; step < 64; ++step) {
    const double middle = (low + high) / 2;
    (std::erfc(-middle / std::numbers::sqrt2) / 2 < tail ? low : high) = middle;
  }
  return probability < 0.5 ? high : -high;
}

}  // namespace dyntrade

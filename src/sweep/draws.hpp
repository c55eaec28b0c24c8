#pragma once

#include <cstdint>

namespace dyntrade {

/// One coordinate of the index-th point of a Halton sequence under a nested random scramble. Each point is uniform on
/// the unit cube, and any run of points covers the cube more evenly than independent draws would. The value lies
/// strictly between 0 and 1 and depends on the arguments alone, so every rank and shard gets the same.
double quasi_random(std::uint64_t seed, int dimension, std::int64_t index);

/// The z below which a standard normal variable falls with this probability.
double normal_quantile(double probability);

}  // namespace dyntrade

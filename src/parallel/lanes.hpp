#pragma once

// A vector of doubles, as wide as the instruction set that this file is compiled for. Only the files named
// kernel_set.cpp, which the build compiles once for each set, may include it.

#include <cmath>
#include <cstring>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace dyntrade::KERNEL_SET {

#if defined(__AVX512F__)
inline constexpr int width = 8;
#define VECTOR_MATH(name) _ZGVeN8v_##name
#elif defined(__AVX2__)
inline constexpr int width = 4;
#define VECTOR_MATH(name) _ZGVdN4v_##name
#else
inline constexpr int width = 2;
#define VECTOR_MATH(name) _ZGVbN2v_##name
#endif

using Lanes = double __attribute__((vector_size(width * sizeof(double))));

inline Lanes load(const double* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

inline void store(double* to, Lanes lanes) { std::memcpy(to, &lanes, sizeof lanes); }

using NarrowLanes = float __attribute__((vector_size(width * sizeof(float))));

inline Lanes load(const float* from) {
  NarrowLanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xff, lanes);  // GCC would convert in two halves
#elif defined(__AVX2__)
  return _mm256_cvtps_pd(lanes);
#else
  return __builtin_convertvector(lanes, Lanes);
#endif
}

inline void store(float* to, Lanes lanes) {
  const NarrowLanes narrow = __builtin_convertvector(lanes, NarrowLanes);
  std::memcpy(to, &narrow, sizeof narrow);
}

inline Lanes splat(double value) { return value - Lanes{}; }

/// `value` in the lanes of real countries and 0 in those that only fill the vector, whatever they hold.
inline Lanes where(Lanes real, Lanes value) { return real > 0 ? value : Lanes{}; }

#ifdef DYNTRADE_LIBMVEC
// glibc's vector functions. `const` lets the compiler drop a call whose value goes unused.
extern "C" {
Lanes VECTOR_MATH(exp)(Lanes) noexcept __attribute__((const));
Lanes VECTOR_MATH(log)(Lanes) noexcept __attribute__((const));
}
inline Lanes exp(Lanes x) { return VECTOR_MATH(exp)(x); }
inline Lanes log(Lanes x) { return VECTOR_MATH(log)(x); }
#else
inline Lanes exp(Lanes x) {
  for (int lane = 0; lane < width; ++lane) x[lane] = std::exp(x[lane]);
  return x;
}
inline Lanes log(Lanes x) {
  for (int lane = 0; lane < width; ++lane) x[lane] = std::log(x[lane]);
  return x;
}
#endif

}  // namespace dyntrade::KERNEL_SET

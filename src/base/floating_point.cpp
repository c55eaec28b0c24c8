// Refuses to compile where the compiler may assume that no number is NaN. The solvers rely on noticing them.

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Compile dyntrade without -ffast-math, -Ofast or -ffinite-math-only: they would let a NaN pass for a solution."
#elif defined(__clang__)
// Clang's -fno-honor-nans sets no macro, but from version 18 it can object to a test for NaN.
#if __has_warning("-Wnan-infinity-disabled")
#pragma clang diagnostic error "-Wnan-infinity-disabled"
static_assert(!__builtin_isnan(0.0) && !__builtin_isinf(0.0), "Compile dyntrade without -fno-honor-nans or the like");
#endif
#endif

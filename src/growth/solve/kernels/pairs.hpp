#pragma once

// Vectors of two and 2 × 2 matrices, one for each country of a block.

#include <array>

#include "growth/solve/kernels/kernels.hpp"
#include "parallel/lanes.hpp"

namespace dyntrade::KERNEL_SET {

struct Pair {
  Lanes first, second;
  friend Pair operator+(const Pair& a, const Pair& b) { return {a.first + b.first, a.second + b.second}; }
  friend Pair operator-(const Pair& a, const Pair& b) { return {a.first - b.first, a.second - b.second}; }
};

/// By columns.
struct Square {
  Pair left, right;
  friend Pair operator*(const Square& m, const Pair& v) {
    return {m.left.first * v.first + m.right.first * v.second, m.left.second * v.first + m.right.second * v.second};
  }
  friend Square operator*(const Square& a, const Square& b) { return {a * b.left, a * b.right}; }
  friend Square operator+(const Square& a, const Square& b) { return {a.left + b.left, a.right + b.right}; }
  friend Square operator-(const Square& a, const Square& b) { return {a.left - b.left, a.right - b.right}; }
  Square operator-() const { return {{-left.first, -left.second}, {-right.first, -right.second}}; }
  Square inverse() const {
    const Lanes scale = 1 / (left.first * right.second - right.first * left.second);
    return {{scale * right.second, -scale * left.second}, {-scale * right.first, scale * left.first}};
  }
};

inline Pair load_pair(const double* from) { return {load(from), load(from + width)}; }
inline void store_pair(double* to, const Pair& pair) {
  store(to, pair.first);
  store(to + width, pair.second);
}

/// Lanes as the preconditioner keeps them in memory.
class StoredLanes {
 public:
  void set(Lanes lanes) { store(values_.data(), lanes); }
  Lanes get() const { return load(values_.data()); }

 private:
  std::array<Factor, width> values_;
};

class StoredSquare {
 public:
  void set(const Square& m) {
    top_left_.set(m.left.first);
    bottom_left_.set(m.left.second);
    top_right_.set(m.right.first);
    bottom_right_.set(m.right.second);
  }
  Pair operator*(const Pair& v) const {
    return Square{{top_left_.get(), bottom_left_.get()}, {top_right_.get(), bottom_right_.get()}} * v;
  }

 private:
  StoredLanes top_left_, bottom_left_, top_right_, bottom_right_;
};

}  // namespace dyntrade::KERNEL_SET

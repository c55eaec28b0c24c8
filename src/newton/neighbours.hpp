#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "newton/buffer.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// This rank's solutions of the last few cases of a sweep. Those that differ from the next case in just one number lie
/// on a line with it, and a polynomial through them gives a first guess that is often right to six digits.
class Neighbours {
 public:
  struct Guess {
    /// Empty where no case can help.
    Buffer x;
    /// An estimate of its typical error; infinite where it rests on one case.
    double error = 0;
  };

  /// `place` has the case's value of each key that the sweep varies.
  void begin_case(std::vector<std::string> place);
  /// Collective. For the case's next problem of this name.
  Guess guess(const Communicator& ranks, const std::string& problem) const;
  void record(const std::string& problem, const Buffer& x);

 private:
  struct Case {
    std::vector<std::string> place;
    /// By name, the solutions of its problems in order.
    std::map<std::string, std::vector<Buffer>> solutions;
    std::size_t bytes = 0;
  };
  /// A solution, and how far along the line its case lies from the present one.
  struct Point {
    double offset;
    const Buffer* x;
  };

  /// Nearest first.
  std::vector<Point> line_along(std::size_t key, const std::string& problem) const;
  static std::vector<double> weights_of(std::span<const Point> points);

  /// The present case is the first.
  std::deque<Case> cases_;
};

}  // namespace dyntrade

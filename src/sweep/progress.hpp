#pragma once

#include <cstdint>
#include <string>

#include "parallel/progress_bar.hpp"

namespace dyntrade {

/// Cases done, their rate and the time left, on standard error: a bar on a terminal, occasional lines in a log.
class Progress {
 public:
  /// Cases done before this run count toward the total but not toward the rate.
  Progress(std::int64_t done_before, std::int64_t total);

  /// Cheap to call often: it prints only when a new line is due.
  void show(std::int64_t done);
  void finish(std::int64_t done);

  /// Such as "300 of 1000 cases, 41.7 a second, 17 s left".
  std::string line(std::int64_t done, double elapsed_seconds) const;

 private:
  void print(std::int64_t done);

  std::int64_t done_before_;
  std::int64_t total_;
  ProgressBar bar_;
};

}  // namespace dyntrade

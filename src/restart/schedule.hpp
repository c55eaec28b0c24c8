#pragma once

#include <limits>
#include <optional>
#include <string>

namespace dyntrade {

/// Times are in seconds.
struct CheckpointTimes {
  double interval = 60;
  /// Counted from the start of the process.
  double wall_time = std::numeric_limits<double>::infinity();
  /// The run stops once this file exists, as it does on a signal. May be empty.
  std::string stop_file;
};

/// When a long run saves, and when it stops.
class Schedule {
 public:
  explicit Schedule(CheckpointTimes times);

  bool save_due() const;
  void saved();

  /// Ask between steps of work. Why the run should stop now: a signal, the stop file, or a wall time that leaves too
  /// little room for a save after another step as long as the longest so far.
  std::optional<std::string> stop_reason();

 private:
  CheckpointTimes times_;
  double last_save_;
  double last_asked_;
  double longest_step_ = 0;
  double next_look_ = 0;
  bool stop_file_seen_ = false;
};

/// Seconds from "90", "90s", "15m", "2h", "1d", "MM:SS", "HH:MM:SS" or "D-HH:MM:SS". An InputError names `option`.
double parse_duration(const std::string& text, const std::string& option);

/// Such as "42 s", "7 min 05 s" or "3 h 20 min".
std::string format_duration(double seconds);

}  // namespace dyntrade

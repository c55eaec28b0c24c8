#pragma once

#include <string>

namespace dyntrade {

/// The progress of long work, on standard error: a bar on a terminal, and occasional lines in a log.
class ProgressBar {
 public:
  /// A terminal shows nothing for the first `quiet_seconds`.
  explicit ProgressBar(double quiet_seconds = 0);
  /// Ends the line of a bar that was drawn.
  ~ProgressBar() { end_line(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// Whether it is time to print again. Cheap to call often.
  bool is_due();
  void print(double share_done, const std::string& text);
  void end_line();
  /// Whether the terminal's last line is an unfinished bar.
  bool is_drawn() const { return drawn_; }
  double seconds() const;

 private:
  bool terminal_;
  double started_;
  double next_due_;
  bool drawn_ = false;
};

}  // namespace dyntrade

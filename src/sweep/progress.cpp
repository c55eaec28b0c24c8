#include "sweep/progress.hpp"

#include "base/format.hpp"
#include "restart/schedule.hpp"

namespace dyntrade {

Progress::Progress(std::int64_t done_before, std::int64_t total) : done_before_(done_before), total_(total) {}

void Progress::show(std::int64_t done) {
  if (bar_.is_due()) print(done);
}

void Progress::finish(std::int64_t done) {
  print(done);
  bar_.end_line();
}

std::string Progress::line(std::int64_t done, double elapsed_seconds) const {
  std::string text = fmt::format("{} of {} cases", done, total_);
  if (done == done_before_) return text;
  const double rate = static_cast<double>(done - done_before_) / elapsed_seconds;
  text += rate >= 1 ? fmt::format(", {:.1f} a second", rate) : fmt::format(", {:.1f} an hour", 3600 * rate);
  if (done == total_) return text + ", in " + format_duration(elapsed_seconds);
  return text + ", " + format_duration(static_cast<double>(total_ - done) / rate) + " left";
}

void Progress::print(std::int64_t done) {
  bar_.print(total_ == 0 ? 1 : static_cast<double>(done) / static_cast<double>(total_), line(done, bar_.seconds()));
}

}  // namespace dyntrade

#include "restart/schedule.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <string_view>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "parallel/signals.hpp"

namespace dyntrade {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

/// NaN unless the whole text is a number that is not negative.
double amount(std::string_view text) {
  double value = NAN;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, value).ptr == end && value >= 0 ? value : NAN;
}

double clock_seconds(std::string_view text) {
  const auto colons = std::ranges::count(text, ':');
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  if (colons > 2 || (has_days && colons != 2)) return NAN;
  const double days = has_days ? amount(text.substr(0, dash)) : 0;
  if (has_days) text.remove_prefix(dash + 1);
  double seconds = 0;
  for (auto field = 0; field <= colons; ++field) {
    const std::string_view digits = text.substr(0, text.find(':'));
    seconds = 60 * seconds + amount(digits);
    text.remove_prefix(std::min(text.size(), digits.size() + 1));
  }
  return days * day + seconds;
}

double unit_seconds(std::string_view text) {
  for (const auto& [unit, seconds] : {std::pair{'s', 1.0}, {'m', minute}, {'h', hour}, {'d', day}}) {
    if (text.ends_with(unit)) return seconds * amount(text.substr(0, text.size() - 1));
  }
  return amount(text);
}

}  // namespace

Schedule::Schedule(CheckpointTimes times)
    : times_(std::move(times)), last_save_(seconds_running()), last_asked_(last_save_) {}

bool Schedule::save_due() const { return seconds_running() - last_save_ >= times_.interval; }

void Schedule::saved() { last_save_ = seconds_running(); }

std::optional<std::string> Schedule::stop_reason() {
  if (const auto signal = noted_signal()) return "signal " + *signal;
  const double now = seconds_running();
  // Seldom, since a sweep asks a thousand times a second and the file is on a shared disk.
  if (std::error_code absent; !times_.stop_file.empty() && !stop_file_seen_ && now >= next_look_) {
    stop_file_seen_ = std::filesystem::exists(times_.stop_file, absent);
    next_look_ = now + 0.1;
  }
  if (stop_file_seen_) return "the stop file has appeared";
  longest_step_ = std::max(longest_step_, now - std::exchange(last_asked_, now));
  const double reserve = std::min(0.1 * times_.wall_time, minute);
  if (now + longest_step_ + reserve >= times_.wall_time) return "the wall time is nearly over";
  return std::nullopt;
}

double parse_duration(const std::string& text, const std::string& option) {
  const double seconds = text.find(':') == std::string::npos ? unit_seconds(text) : clock_seconds(text);
  if (!std::isfinite(seconds)) {
    throw InputError(fmt::format("{}: '{}' is not a length of time; write it as 90s, 15m, 2h, 01:30:00 or 2-00:00:00",
                                 option, text));
  }
  return seconds;
}

std::string format_duration(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace dyntrade

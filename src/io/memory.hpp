#pragma once

#include <filesystem>
#include <string>

namespace dyntrade {

/// The bytes that this process may use: the least of the machine's memory and the limits set on it, by ulimit or by
/// a job's control group. `root` is where /proc and /sys are found.
double memory_limit(const std::filesystem::path& root = "/");

/// "12 MiB" or "3.4 GiB".
std::string format_bytes(double bytes);

}  // namespace dyntrade

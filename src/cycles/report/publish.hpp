#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "cycles/report/report.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade::cycles {

/// Collective. Rank 0 checks the folder, runs `work`, stores its report under the name `model` and prints it.
/// Throws NoSolution, after storing the failure, if `work` finds none.
void publish_report(const Communicator& ranks, const std::string& model,
                    const std::optional<std::filesystem::path>& out, const std::function<Report()>& work,
                    const std::string& scenario = {});

}  // namespace dyntrade::cycles

#include "cycles/report/publish.hpp"

#include <chrono>
#include <cstdio>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/report/report_file.hpp"
#include "parallel/flush_output.hpp"
#include "parallel/warn.hpp"

namespace dyntrade::cycles {

void publish_report(const Communicator& ranks, const std::string& model,
                    const std::optional<std::filesystem::path>& out, const std::function<Report()>& work,
                    const std::string& scenario) {
  ranks.on_root([&] {
    if (out) check_report_folder(*out);
    StoredReport stored{model, scenario};
    Report& report = stored.report;
    const auto start = std::chrono::steady_clock::now();
    try {
      report = work();
    } catch (const NoSolution& fault) {
      report.failure = fault.what();
    }
    stored.solve_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    for (const std::string& warning : report.warnings) warn(ranks, warning);
    if (out) write_report(*out, stored);
    if (!report.title.empty()) fmt::print("{}", report_text(report));
    flush_output();
    if (!report.failure.empty()) throw NoSolution(report.failure);
    if (out) fmt::print(stderr, "results are in {}\n", out->string());
  });
}

}  // namespace dyntrade::cycles

#include <cstdio>

#include "base/format.hpp"
#include "command.hpp"
#include "files/atomic_file.hpp"
#include "growth/rss2017/reproduction.hpp"
#include "paper.hpp"
#include "parallel/flush_output.hpp"

namespace dyntrade::cli {
namespace {

void print_rss2017(const PaperRequest& request, const Communicator& ranks) {
  if (request.out()) ranks.on_root([&] { check_output_folder(*request.out()); });
  const rss2017::Reproduction reproduction = rss2017::reproduce(ranks, request.data());
  for (const std::string& warning : reproduction.warnings) warn(ranks, warning);
  ranks.on_root([&] {
    if (request.out()) rss2017::write_reproduction(*request.out(), reproduction);
    fmt::print("{}", rss2017::reproduction_text(reproduction));
    flush_output();
    if (request.out()) {
      fmt::print(stderr, "wrote the tables and paths to {0}; 'dyntrade-post all {0}' draws the figures\n",
                 request.out()->string());
    }
  });
}

const Paper rss2017_paper("rss2017",
                          "Ravikumar, Santacreu and Sposi (2017), Capital Accumulation and Dynamic Gains from Trade",
                          print_rss2017);

}  // namespace
}  // namespace dyntrade::cli

#include <fmt/core.h>

#include "benchmark.hpp"

namespace dyntrade::benchmark {

void python_leg() {
#ifdef DYNTRADE_PYTHON
  const std::string script = test::source_folder() / "tests/benchmark/python_calls.py";
  fmt::print("{}", succeed({"env", "PYTHONPATH=" DYNTRADE_PYTHON_PATH, DYNTRADE_PYTHON, "-B", script}).out);
#else
  fmt::print("\nThe leg 'python' is skipped: this build has no Python module.\n");
#endif
}

}  // namespace dyntrade::benchmark

#include "base/format.hpp"
#include "benchmark.hpp"

namespace dyntrade::benchmark {

void python_leg() {
#ifdef DYNTRADE_PYTHON
  const std::string script = test::source_folder() / "tests/benchmark/python_calls.py";
  const std::string path = fmt::format("PYTHONPATH={}", DYNTRADE_PYTHON_PATH);
  fmt::print("{}", succeed({"env", path, DYNTRADE_PYTHON, "-B", script}).out);
#else
  fmt::print("\nThe leg 'python' is skipped: this build has no Python module.\n");
#endif
}

}  // namespace dyntrade::benchmark

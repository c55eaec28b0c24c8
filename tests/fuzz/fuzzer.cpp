#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("FUZZ_TARGET");
  dyntrade::fuzz::targets.at(name != nullptr ? name : "data")({reinterpret_cast<const char*>(data), size});
  return 0;
}

#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("FUZZ_TARGET");
  const bool scenarios = name != nullptr && std::string(name) == "scenario";
  (scenarios ? dyntrade::fuzz::scenario : dyntrade::fuzz::data_folder)({reinterpret_cast<const char*>(data), size});
  return 0;
}

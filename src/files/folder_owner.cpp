#include "files/folder_owner.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/atomic_file.hpp"

namespace dyntrade {
namespace {

/// Empty where the folder holds no results.
std::string_view owner_of(const std::filesystem::path& folder) {
  const auto has = [&](const char* name) {
    std::error_code ignored;
    return std::filesystem::exists(folder / name, ignored);
  };
  if (has("sweep.h5") || has("checkpoint/plan.h5")) return "sweep";
  if (has("results.h5") && has("welfare.csv")) return "solve";
  return has("results.h5") && has("statistics.csv") ? "cycles" : "";
}

}  // namespace

void check_folder_for(std::string_view command, const std::filesystem::path& folder) {
  check_output_folder(folder);
  const std::string_view owner = owner_of(folder);
  if (owner.empty() || owner == command) return;
  throw InputError(fmt::format("--out: {} holds the results of `dyntrade {}`; choose another folder, such as {}",
                               folder.string(), owner, (folder / command).string()));
}

}  // namespace dyntrade

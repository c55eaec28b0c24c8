#include "files/builtin.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "base/error.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

fs::path& callers_folder() {
  static fs::path folder;
  return folder;
}

std::optional<fs::path> find_builtin_folder() {
  std::error_code absent;
  const char* variable = std::getenv("DYNTRADE_INPUTS");
  if (variable != nullptr && *variable != '\0') {
    return fs::is_directory(variable, absent) ? std::optional<fs::path>(variable) : std::nullopt;
  }
  const fs::path prefix = fs::read_symlink("/proc/self/exe", absent).parent_path().parent_path();
  for (const fs::path& folder :
       {callers_folder(), prefix / "share/dyntrade/inputs", fs::path(DYNTRADE_SOURCE) / "inputs"}) {
    if (fs::is_directory(folder, absent)) return folder;
  }
  return std::nullopt;
}

}  // namespace

fs::path builtin_folder() {
  if (const std::optional<fs::path> folder = find_builtin_folder()) return *folder;
  throw InputError("the built-in data cannot be found; set DYNTRADE_INPUTS to dyntrade's 'inputs' folder");
}

void use_builtin_folder(const fs::path& folder) { callers_folder() = folder; }

std::vector<std::string> builtin_data_sets() {
  std::vector<std::string> names;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(find_builtin_folder().value_or(""), absent)) {
    if (fs::exists(entry.path() / "countries.csv", absent)) names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace dyntrade

#include "parallel/petsc_options.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <sstream>

#include "parallel/petsc_handle.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade {
namespace {

struct PetscOption {
  std::string name;
  /// The name and its value, if any.
  std::string text;
};

std::vector<PetscOption> users_options() {
  std::vector<PetscOption> options;
  std::istringstream words(petsc_options());
  for (std::string word; words >> word;) {
    if (word.size() > 1 && word[0] == '-' && std::isalpha(static_cast<unsigned char>(word[1])) != 0) {
      options.push_back({word, word});
    } else if (!options.empty()) {
      options.back().text += " " + word;
    }
  }
  // Runtime sets this one.
  std::erase_if(options, [](const PetscOption& option) { return option.name == "-no_signal_handler"; });
  return options;
}

bool names_option(std::istream&& text, const std::string& name) {
  for (std::string line; std::getline(text, line);) {
    std::istringstream words(line.substr(0, line.find('#')));
    if (std::find(std::istream_iterator<std::string>(words), {}, name) != std::istream_iterator<std::string>()) {
      return true;
    }
  }
  return false;
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// PETSc does not record where an option came from, so this looks where PETSc does, the overriding place first.
std::string source_of(const std::string& name) {
  int count = 0;
  char** words = nullptr;
  check(PetscGetArgs(&count, &words));
  if (std::find(words, words + count, name) != words + count) return "the command line";
  if (names_option(std::istringstream(environment("PETSC_OPTIONS")), name)) return "the variable PETSC_OPTIONS";
  for (const std::string& file : std::array<std::string, 3>{"petscrc", ".petscrc", environment("HOME") + "/.petscrc"}) {
    if (names_option(std::ifstream(file), name)) return "the file " + file;
  }
  return "an options file or the calling program";
}

std::string with_source(const PetscOption& option) { return option.text + " (from " + source_of(option.name) + ")"; }

}  // namespace

std::string describe_petsc_options() {
  std::string all;
  for (const PetscOption& option : users_options()) all += (all.empty() ? "" : ", ") + with_source(option);
  return all;
}

std::vector<std::string> unused_petsc_options(const Communicator& ranks) {
  // PETSc reads these as it shuts down.
  constexpr std::array read_last{"-options_left", "-options_view", "-log_",      "-malloc_",
                                 "-memory_view",  "-objects_dump", "-citations", "-get_total_flops"};
  std::vector<std::string> unused;
  std::vector<PetscOption> options = users_options();
  int count = static_cast<int>(options.size());
  ranks.broadcast(count);
  options.resize(count);
  for (PetscOption& option : options) {
    ranks.broadcast(option.name);
    PetscBool used = PETSC_FALSE;
    check(PetscOptionsUsed(nullptr, option.name.c_str() + 1, &used));
    if (ranks.max(used == PETSC_TRUE ? 1 : 0) > 0) continue;
    if (std::ranges::any_of(read_last, [&](const char* start) { return option.name.starts_with(start); })) continue;
    unused.push_back(with_source(option));
  }
  return unused;
}

}  // namespace dyntrade

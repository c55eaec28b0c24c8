#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "parallel/communicator.hpp"
#include "parallel/warn.hpp"

namespace dyntrade::cli {

enum class Arity { optional, required, repeated, flag };

struct Option {
  /// "--out" for an option, "SCENARIO" for a positional argument.
  std::string name;
  /// What the help calls its value, such as "DIR".
  std::string value;
  std::string help;
  Arity arity = Arity::optional;
};

/// What the user gave, by Option::name.
class Arguments {
 public:
  std::vector<std::string>& slot(const std::string& name) { return values_[name]; }

  std::vector<std::string> all(const std::string& name) const {
    asked_for_.insert(name);
    const auto found = values_.find(name);
    return found == values_.end() ? std::vector<std::string>{} : found->second;
  }
  bool has(const std::string& name) const { return !all(name).empty(); }
  std::optional<std::string> get(const std::string& name) const {
    return has(name) ? std::optional(all(name).back()) : std::nullopt;
  }

  /// What was given, but the command never asked for.
  std::vector<std::string> unused() const {
    std::vector<std::string> names;
    for (const auto& [name, values] : values_) {
      if (!values.empty() && !asked_for_.contains(name)) names.push_back(name);
    }
    return names;
  }

 private:
  std::map<std::string, std::vector<std::string>> values_;
  mutable std::set<std::string> asked_for_;
};

/// Each file in this folder defines one Command, which adds itself to the program.
struct Command {
  /// Runs on every rank once MPI has started.
  using Run = std::function<ExitCode(const Arguments&, const Communicator&)>;

  Command(std::string command_name, std::string command_summary, std::vector<Option> command_options, Run command_run);

  std::string name;
  std::string summary;
  std::vector<Option> options;
  Run run;
};

/// By name.
std::map<std::string, const Command*>& commands();

}  // namespace dyntrade::cli

#include <filesystem>

#include "base/format.hpp"
#include "command.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "files/atomic_file.hpp"
#include "files/builtin.hpp"
#include "files/table_file.hpp"

namespace dyntrade::cli {
namespace {

std::string starting_scenario() {
  Settings chosen = default_scenario();
  for (const char* name : {"economy.data", "model.preset", "solver.horizon"}) {
    chosen.set(name, scenario_keys().find(name)->default_value.value());
  }
  return "# A dyntrade scenario. Try it with 'dyntrade check FILE', and run it with 'dyntrade solve FILE'.\n"
         "# To use a key, take the # from its line; each shows its default, or else an example.\n"
         "# NAME and CODE stand for a name of your choice and a country's code.\n"
         "# Add a [shock.NAME] table for each shock, with one key that says what changes, such as cut or tariff.\n" +
         scenario_keys().starting_scenario(chosen);
}

std::string text_asked_for(const Arguments& arguments) {
  if (arguments.has("--keys") && arguments.has("--policy")) throw InputError("give --keys or --policy, but not both");
  if (arguments.has("--keys")) return scenario_keys().markdown_table();
  return arguments.has("--policy") ? read_table_bytes(builtin_folder() / "examples/policy.toml") : starting_scenario();
}

ExitCode run_init(const Arguments& arguments, const Communicator& ranks) {
  ranks.on_root([&] {
    const std::optional<std::string> file = arguments.get("FILE");
    const std::string text = text_asked_for(arguments);
    if (!file) return fmt::print("{}", text);
    if (std::filesystem::exists(*file)) throw InputError(*file + " exists already; choose another name, or delete it");
    write_atomically(*file, text);
    fmt::print(stderr, "wrote {}\n", *file);
  });
  return ExitCode::done;
}

const Command init_command(
    "init", "Write a commented starting scenario",
    {{"FILE", "FILE.toml", "A new file; without one, the scenario goes to standard output"},
     {"--policy", "", "Start from the world of 2022, with its tariffs, frictions and calendar years", Arity::flag},
     {"--keys", "", "Give a table of every key instead, in Markdown", Arity::flag}},
    run_init);

}  // namespace
}  // namespace dyntrade::cli

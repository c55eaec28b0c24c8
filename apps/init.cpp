#include <filesystem>

#include "base/format.hpp"
#include "command.hpp"
#include "dynamics/scenario/scenario_keys.hpp"
#include "files/atomic_file.hpp"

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

ExitCode run_init(const Arguments& arguments, const Communicator& ranks) {
  ranks.on_root([&] {
    const std::optional<std::string> file = arguments.get("FILE");
    const std::string text = arguments.has("--keys") ? scenario_keys().markdown_table() : starting_scenario();
    if (!file) return fmt::print("{}", text);
    if (std::filesystem::exists(*file)) throw InputError(*file + " exists already; choose another name, or delete it");
    write_atomically(*file, text);
    fmt::print(stderr, "wrote {}\n", *file);
  });
  return ExitCode::done;
}

const Command init_command("init", "Write a commented starting scenario",
                           {{"FILE", "FILE.toml", "A new file; without one, the scenario goes to standard output"},
                            {"--keys", "", "Give a table of every key instead, in Markdown", Arity::flag}},
                           run_init);

}  // namespace
}  // namespace dyntrade::cli

#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <iostream>

#include <CLI/CLI.hpp>

#include "base/format.hpp"
#include "command.hpp"
#include "files/pipes.hpp"
#include "parallel/heap.hpp"
#include "parallel/petsc_options.hpp"
#include "parallel/runtime.hpp"
#include "parallel/signals.hpp"

namespace dyntrade::cli {
namespace {

struct Words {
  std::vector<std::string> ours;
  std::vector<std::string> petsc;
};

bool is_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' &&
         (word[1] == '-' || std::isalpha(static_cast<unsigned char>(word[1])) != 0);
}

/// PETSc's options have one dash and an underscore, so a mistyped `-out` is still an error of ours.
bool is_petsc_option(const std::string& word) {
  return is_option(word) && word[1] != '-' && (word.find('_') != std::string::npos || word == "-info");
}

Words sort_words(const std::vector<std::string>& all) {
  Words words;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!is_petsc_option(all[i])) {
      words.ours.push_back(all[i]);
      continue;
    }
    words.petsc.push_back(all[i]);
    if (i + 1 == all.size() || is_option(all[i + 1])) continue;
    const std::string& next = all[i + 1];
    const bool ours = next.ends_with(".toml") || next.ends_with(".h5") || commands().contains(next);
    if (!ours) words.petsc.push_back(all[++i]);
  }
  return words;
}

void declare(CLI::App& parser, const Command& command, Arguments& arguments) {
  CLI::App* subcommand = parser.add_subcommand(command.name, command.summary);
  for (const Option& option : command.options) {
    std::vector<std::string>& slot = arguments.slot(option.name);
    if (option.arity == Arity::flag) {
      subcommand->add_flag_callback(
          option.name, [&slot] { slot = {"true"}; }, option.help);
    } else if (option.arity == Arity::repeated) {
      subcommand->add_option(option.name, slot, option.help)
          ->type_name(option.value)
          ->allow_extra_args(!option.name.starts_with('-'));
    } else {
      subcommand
          ->add_option_function<std::string>(
              option.name, [&slot](const std::string& value) { slot = {value}; }, option.help)
          ->type_name(option.value)
          ->required(option.arity == Arity::required);
    }
  }
}

/// A word such as -store_paths passes for an option of PETSc's, so the warning names the flag that it resembles.
void warn_of_unused_options(const Command& command, const Communicator& ranks) {
  for (const std::string& unused : unused_petsc_options(ranks)) {
    std::string flag = "-" + unused.substr(0, unused.find(' '));
    std::ranges::replace(flag, '_', '-');
    const bool ours = std::ranges::count(command.options, flag, &Option::name) > 0;
    warn(ranks, fmt::format("the option {} was not used: {}", unused,
                            ours ? "did you mean " + flag + "?"
                                 : "it is no flag of this command, and PETSc had no use for it. Check its spelling"));
  }
}

ExitCode run_on_every_rank(const Command& command, const Arguments& arguments) {
  const Communicator ranks = Communicator::world();
  ExitCode code = ExitCode::other;
  try {
    code = command.run(arguments, ranks);
    for (const std::string& name : arguments.unused())
      warn(ranks, name + " was not used: it has no effect on this run");
    warn_of_unused_options(command, ranks);
    ranks.on_root([] {
      if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw SystemError("cannot write to standard output");
    });
  } catch (const Error& error) {
    code = error.code();
    if (ranks.is_root())
      fmt::print(stderr, "{}: {}\n", code == ExitCode::interrupted ? "stopped" : "error", error.what());
  } catch (const std::exception& error) {
    // Only this rank knows, and the others may be waiting for it.
    const bool memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    fmt::print(stderr, "error: {}\n", memory ? "out of memory: use more ranks or a shorter horizon" : error.what());
    code = ExitCode::other;
    if (ranks.size() > 1) MPI_Abort(ranks.handle(), static_cast<int>(code));
  }
  return code;
}

/// A launcher kills every rank when one fails, so those that print nothing leave success to rank 0's verdict.
ExitCode answer_without_mpi(const CLI::App& parser, const CLI::ParseError& answer) {
  if (launcher_rank() != 0) return ExitCode::done;
  if (answer.get_exit_code() == 0) {
    parser.exit(answer);
    return ExitCode::done;
  }
  const auto chosen = parser.get_subcommands();
  const std::vector<std::string> unknown = parser.remaining();
  const std::string fault = chosen.empty() && !unknown.empty() ? "unknown command '" + unknown[0] + "'" : answer.what();
  fmt::print(stderr, "error: {}\nRun 'dyntrade {}--help' for the usage.\n", fault,
             chosen.empty() ? "" : chosen[0]->get_name() + " ");
  return ExitCode::bad_input;
}

ExitCode run(const std::vector<std::string>& all_words) {
  Words words = sort_words(all_words);
  CLI::App parser("What a change in trade costs does to every country, year by year, and what it is worth.",
                  "dyntrade");
  parser.set_version_flag("--version", "dyntrade " + program_version());
  parser.require_subcommand(1);
  parser.footer(
      "Runs alone or under mpirun or srun. PETSc's options, such as -snes_monitor, pass through.\n"
      "Exit codes: 0 done, 2 bad input, 3 no solution or a failed check, 75 stopped with a checkpoint, 1 other.");
  std::map<std::string, Arguments> arguments;
  for (const auto& [name, command] : commands()) declare(parser, *command, arguments[name]);
  try {
    std::reverse(words.ours.begin(), words.ours.end());
    parser.parse(words.ours);
  } catch (const CLI::ParseError& answer) {
    return answer_without_mpi(parser, answer);
  }
  const std::string name = parser.get_subcommands()[0]->get_name();
  // MPI overwrites the launcher's variables when it starts alone.
  const bool speaks = launcher_rank() == 0;
  const Runtime runtime(words.petsc);
  try {
    refuse_separate_copies();
  } catch (const InputError&) {
    if (speaks) throw;
    return ExitCode::bad_input;
  }
  tune_heap();
  const KeptPipes pipes;
  return run_on_every_rank(*commands()[name], arguments[name]);
}

}  // namespace
}  // namespace dyntrade::cli

int main(int argc, char** argv) {
  dyntrade::note_warning_signal();
  try {
    const int code = static_cast<int>(dyntrade::cli::run({argv + 1, argv + argc}));
#if defined(OPEN_MPI) && !defined(__SANITIZE_ADDRESS__)
    // Every file is closed and MPI has ended. Taking down a hundred libraries in order would only add time.
    // Under MPICH, its launcher would take so abrupt an end for a crash, and could lose the exit code.
    std::cout.flush();
    std::fflush(nullptr);
    std::quick_exit(code);
#endif
    return code;
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory while starting: raise the limit on memory\n";
    return static_cast<int>(dyntrade::ExitCode::other);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    const auto* ours = dynamic_cast<const dyntrade::Error*>(&error);
    return static_cast<int>(ours != nullptr ? ours->code() : dyntrade::ExitCode::other);
  }
}

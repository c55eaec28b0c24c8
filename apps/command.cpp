#include "command.hpp"

namespace dyntrade::cli {

Command::Command(std::string command_name, std::string command_summary, std::vector<Option> command_options,
                 Run command_run)
    : name(std::move(command_name)),
      summary(std::move(command_summary)),
      options(std::move(command_options)),
      run(std::move(command_run)) {
  commands()[name] = this;
}

std::map<std::string, const Command*>& commands() {
  static std::map<std::string, const Command*> all;
  return all;
}

}  // namespace dyntrade::cli

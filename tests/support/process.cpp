#include "support/process.hpp"

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace dyntrade::test {
namespace {

std::vector<std::string> first_environment;
bool skipped = false;

std::vector<char*> pointers(std::vector<std::string>& words) {
  std::vector<char*> result;
  result.reserve(words.size() + 1);
  for (std::string& word : words) result.push_back(word.data());
  result.push_back(nullptr);
  return result;
}

}  // namespace

std::filesystem::path source_folder() { return DYNTRADE_SOURCE; }

std::filesystem::path program() { return DYNTRADE_PROGRAM; }

void skip(const std::string& reason) {
  std::cout << "skipped: " << reason << '\n';
  skipped = true;
}

bool any_skipped() { return skipped; }

std::optional<std::filesystem::path> observations(const std::string& name) {
  const char* root = std::getenv("DYNTRADE_OBSERVATIONS");
  if (root == nullptr || *root == '\0') {
    skip("set DYNTRADE_OBSERVATIONS to the folder that holds the observations '" + name + "'");
    return std::nullopt;
  }
  const std::filesystem::path folder = std::filesystem::absolute(root) / name;
  if (std::filesystem::exists(folder)) return folder;
  skip("the observations " + folder.string() + " are absent");
  return std::nullopt;
}

std::string read_text(const std::filesystem::path& file) {
  const std::ifstream in(file, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + file.string());
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
}

void write_text(const std::filesystem::path& file, const std::string& text) {
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << text;
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "dyntrade-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

Process::Process(const std::vector<std::string>& command, const std::filesystem::path& folder) {
  std::vector<std::string> words = command;
  std::vector<std::string> environment = first_environment;
  // Concurrent launches race on a shared temporary folder.
  std::erase_if(environment, [](const std::string& entry) { return entry.starts_with("OMPI_MCA_orte_tmpdir_base="); });
  environment.push_back("OMPI_MCA_orte_tmpdir_base=" + scratch_.path().string());

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (scratch_ / "stdout").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, (scratch_ / "stderr").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, (folder.empty() ? scratch_.path() : folder).c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int fault =
      posix_spawnp(&id_, words[0].c_str(), &actions, &attributes, pointers(words).data(), pointers(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (fault != 0) throw std::runtime_error("cannot start " + command[0]);
}

Process::~Process() {
  if (id_ == 0) return;
  kill(-id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

std::string Process::err_so_far() const { return read_text(scratch_ / "stderr"); }

Finished Process::wait() {
  int status = 0;
  rusage usage{};
  wait4(id_, &status, 0, &usage);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started_;
  id_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_text(scratch_ / "stdout"),
          err_so_far(), elapsed.count(), usage.ru_maxrss * 1024e-6};
}

std::vector<std::string> dyntrade_command(const std::vector<std::string>& arguments, int ranks) {
  std::vector<std::string> command;
  if (ranks > 1) command = {DYNTRADE_MPIEXEC, "-n", std::to_string(ranks)};
  command.push_back(program());
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

Finished run(const std::vector<std::string>& command, const std::filesystem::path& folder) {
  return Process(command, folder).wait();
}

void remember_environment() {
  for (char** entry = environ; *entry != nullptr; ++entry) first_environment.emplace_back(*entry);
}

}  // namespace dyntrade::test

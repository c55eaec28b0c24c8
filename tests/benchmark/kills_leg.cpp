// Kills sweeps at seeded moments, and checks after each kill that nothing saved was lost.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <fstream>
#include <map>
#include <random>
#include <thread>

#include <sys/prctl.h>
#include <sys/wait.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "sweep/sweep_folder.hpp"

namespace dyntrade::benchmark {
namespace {

namespace fs = std::filesystem;

constexpr int kills_wanted = 1000;
constexpr int sweep_cases = 300;
/// In percentage points, for gains from solves with a residual of 1e-10.
constexpr double gain_tolerance = 1e-6;

/// Ten countries make a case short, so that many kills fall inside a save. The cases fill more than two files.
constexpr const char* killed_sweep = R"(
economy.keep = ["USA", "CHM", "JPN", "DEU", "FRA", "GBR", "BRA", "IND", "MEX"]
economy.rest = "pool"
solver.horizon = 60
[sweep]
"model.theta" = [3, 4, 6]
"shock.all.cut" = { from = 0.1, to = 0.7, count = 100 }
)";

using SavedCases = std::map<std::int64_t, CaseRecord>;

void require(bool holds, const std::string& fault) {
  if (!holds) throw std::runtime_error("the leg `kills`: " + fault);
}

/// Reads every file that is not hidden to its end, and throws where one does not open or is not whole.
SavedCases read_every_file(const fs::path& folder) {
  SavedCases saved;
  if (!fs::exists(folder / "checkpoint/plan.h5")) return saved;
  const SweepFolder sweep = SweepFolder::open(folder);
  sweep.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) saved[record.number] = record;
  });
  const auto require_rows = [&](const char* name, int rows_a_case) {
    if (!fs::exists(folder / name)) return;
    const auto lines = std::ranges::count(test::read_text(folder / name), '\n');
    require(lines == 1 + sweep_cases * rows_a_case, std::string(name) + " is not whole");
  };
  require_rows("cases.csv", 1);
  require_rows("welfare.csv", saved.empty() ? 0 : saved.begin()->second.output.values.rows());
  return saved;
}

/// The records hold their seconds, so a case that was lost and solved again differs too.
void require_kept(const SavedCases& before, const SavedCases& after) {
  for (const auto& [number, record] : before) {
    require(after.contains(number), fmt::format("case {} was lost", number));
    require(pack(after.at(number)) == pack(record), fmt::format("case {} has changed", number));
  }
}

double largest_difference(const SavedCases& expected, const SavedCases& found) {
  require(found.size() == sweep_cases, "a finished sweep lacks cases");
  double largest = 0;
  for (const auto& [number, record] : expected) {
    const CaseRecord& other = found.at(number);
    require(other.converged() && other.key_values == record.key_values && other.output.labels == record.output.labels,
            fmt::format("case {} is not the unbroken sweep's", number));
    const auto values = record.output.values.values();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = other.output.values.values()[i];
      if (std::isnan(value) && std::isnan(values[i])) continue;
      require(std::abs(value - values[i]) <= gain_tolerance,
              fmt::format("case {} has {} where the unbroken sweep has {}", number, value, values[i]));
      largest = std::max(largest, std::abs(value - values[i]));
    }
  }
  return largest;
}

/// A file that is being written has a hidden name, and a kill leaves it there.
int unfinished_files(const fs::path& folder) {
  if (!fs::exists(folder)) return 0;
  return static_cast<int>(std::ranges::count_if(fs::recursive_directory_iterator(folder), [](const auto& entry) {
    return entry.path().filename().string().starts_with('.');
  }));
}

/// Returns the exit code once the ranks too are gone. mpirun is stopped first, so that it starts no rank unseen.
int kill_job(test::Process& job) {
  kill(job.id(), SIGSTOP);
  siginfo_t stopped{};
  waitid(P_PID, job.id(), &stopped, WSTOPPED | WEXITED | WNOWAIT);
  for (const auto& thread : fs::directory_iterator(fmt::format("/proc/{}/task", job.id()))) {
    std::ifstream children(thread.path() / "children");
    for (pid_t child = 0; children >> child;) kill(child, SIGKILL);
  }
  kill(job.id(), SIGKILL);
  const int exit_code = job.wait().exit_code;
  while (wait(nullptr) > 0) continue;
  return exit_code;
}

/// Waits until the job has read its folder and announced its cases.
void wait_for_start(const test::Process& job) {
  for (int naps = 0; job.err_so_far().find("at a time") == std::string::npos; ++naps) {
    require(naps < 60'000, "a sweep did not start:\n" + job.err_so_far());
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

struct Launch {
  std::string name;
  int ranks = 1, ranks_per_case = 1;
  int kills = 0, after_new_cases = 0, inside_a_write = 0;
};

}  // namespace

void kills_leg() {
  // The ranks of a killed mpirun become our children, so we can wait until they are gone.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const test::Scratch scratch;
  test::write_text(scratch / "sweep.toml", killed_sweep);
  const auto command = [&](const fs::path& out, const Launch& launch) {
    std::vector<std::string> words =
        test::dyntrade_command({"sweep", scratch / "sweep.toml", "--out", out, "--checkpoint-every", "0",
                                "--ranks-per-case", std::to_string(launch.ranks_per_case)},
                               launch.ranks);
    // Killed ranks leave their shared memory behind, so it goes where it will be removed.
    words.insert(words.begin(), {"env", "OMPI_MCA_btl_vader_backing_directory=" + scratch / "shared memory"});
    fs::remove_all(scratch / "shared memory");
    fs::create_directory(scratch / "shared memory");
    return words;
  };
  std::vector<Launch> launches{{"one rank"}, {"two ranks", 2}, {"three ranks", 3}, {"two groups of two ranks", 4, 2}};
  std::discrete_distribution<std::size_t> choose_launch{7, 1, 1, 1};
  const double unbroken_seconds = succeed(command(scratch / "unbroken", launches[0])).seconds;
  const SavedCases unbroken = read_every_file(scratch / "unbroken");

  std::mt19937 random(2017);
  std::uniform_real_distribution<double> uniform;
  const fs::path out = scratch / "killed";
  SavedCases saved;
  int kills = 0;
  int sweeps = 0;
  double difference = 0;
  const auto check_folder = [&] {
    SavedCases now = read_every_file(out);
    require_kept(saved, now);
    saved = std::move(now);
  };
  while (kills < kills_wanted) {
    // A sweep is killed until a kill falls after its last case, when it writes its tables.
    while (kills < kills_wanted && saved.size() < sweep_cases) {
      Launch& launch = launches[choose_launch(random)];
      const std::size_t cases_before = saved.size();
      const int unfinished_before = unfinished_files(out);
      test::Process job(command(out, launch));
      // One kill in five is timed from the launch, and falls while the program starts or reads what was saved.
      if (uniform(random) > 0.2) wait_for_start(job);
      std::this_thread::sleep_for(std::chrono::duration<double>(uniform(random) * unbroken_seconds / 12));
      const int exit_code = kill_job(job);
      require(exit_code == 0 || exit_code == 128 + SIGKILL, "a sweep failed:\n" + job.err_so_far());
      check_folder();
      if (exit_code == 0) continue;
      ++kills;
      ++launch.kills;
      launch.after_new_cases += saved.size() > cases_before ? 1 : 0;
      launch.inside_a_write += unfinished_files(out) > unfinished_before ? 1 : 0;
    }
    succeed(command(out, launches[0]));
    check_folder();
    require(fs::exists(out / "welfare.csv"), "a finished sweep has no table");
    difference = std::max(difference, largest_difference(unbroken, saved));
    ++sweeps;
    saved.clear();
    fs::remove_all(out);
  }
  prctl(PR_SET_CHILD_SUBREAPER, 0);

  std::vector<std::vector<std::string>> rows{{"launch", "kills", "after saving new cases", "while writing a file"}};
  for (const Launch& launch : launches) {
    rows.push_back({launch.name, std::to_string(launch.kills), std::to_string(launch.after_new_cases),
                    std::to_string(launch.inside_a_write)});
  }
  print_table(fmt::format("Kills ({} sweeps of {} cases, saving after every case)", sweeps, sweep_cases), rows);
  fmt::print(
      "\nAfter each of the {} kills every file opened, and no saved case was lost or changed. The finished sweeps "
      "differ from an unbroken one by at most {:.1g}.\n",
      kills, difference);
}

}  // namespace dyntrade::benchmark

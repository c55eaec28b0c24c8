#include "dynamics/run/solve_checkpoint.hpp"

#include <cstdio>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/run/earlier_path.hpp"
#include "dynamics/scenario/scenario_inputs.hpp"
#include "files/archive.hpp"
#include "files/atomic_file.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "parallel/runtime.hpp"
#include "restart/former_defaults.hpp"
#include "restart/identity.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

constexpr const char* format_name = "dyntrade checkpoint";
constexpr int format_version = 1;

fs::path checkpoint_file(const fs::path& folder) { return folder / "checkpoint.h5"; }

std::string stage_group(std::size_t stage) { return fmt::format("/stages/{}", stage); }

std::string checksum(const SolveState& state) {
  archive::Checksum sum;
  for (const StageState& stage : state) {
    sum.add(stage.share_reached);
    sum.add(stage.reached.values());
    sum.add(stage.share_tried);
    sum.add(stage.iterate.values());
  }
  return sum.text();
}

Identity identity_of(const Scenario& scenario) {
  Settings settings = scenario.resolved;
  settings.erase("output");
  Identity identity;
  identity.add_settings(settings, scenario_files(settings));
  record_changed_defaults(changed_scenario_defaults(), settings, identity);
  return identity;
}

void write_checkpoint(const fs::path& target, const SolveState& state, const Identity& identity) {
  Hdf5Writer file(format_name, format_version);
  file.attribute("/", "program_version", program_version());
  file.attribute("/", "checksum", checksum(state));
  file.attribute("/stages", "count", state.size());
  identity.write(file);
  for (std::size_t stage = 0; stage < state.size(); ++stage) {
    const std::string group = stage_group(stage);
    file.attribute(group, "share_reached", state[stage].share_reached);
    file.attribute(group, "share_tried", state[stage].share_tried);
    file.write(group + "/reached", state[stage].reached, "The solution at share_reached of the shock");
    file.write(group + "/iterate", state[stage].iterate, "Newton's latest iterate at share_tried of the shock");
  }
  file.save(target);
}

SolveState read_checkpoint(const fs::path& source, const Identity& identity) {
  const Hdf5Reader file(source, format_name, format_version);
  identity.require_same(Identity::read(file), "it", "Restore those to go on from it");
  SolveState state;
  for (std::int64_t left = file.integer_attribute("/stages", "count"); left > 0; --left) {
    const std::string group = stage_group(state.size());
    state.push_back({file.double_attribute(group, "share_reached"), file.table(group + "/reached"),
                     file.double_attribute(group, "share_tried"), file.table(group + "/iterate")});
  }
  if (file.text_attribute("/", "checksum") != checksum(state)) file.refuse("its numbers are not those that were saved");
  return state;
}

/// Gives nothing where there is no checkpoint.
template <class Read>
auto from_checkpoint(const fs::path& file, const Read& read) -> std::optional<decltype(read())> {
  if (!fs::exists(file)) return std::nullopt;
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot go on from the checkpoint {}: {}. To start afresh, delete it or choose another --out",
                    file.string(), error.what()));
  }
}

}  // namespace

void keep_checkpoints_defaults(const Communicator& ranks, const fs::path& folder, Settings& settings) {
  const fs::path file = checkpoint_file(folder);
  const auto read = [&] { return Identity::read(Hdf5Reader(file, format_name, format_version)); };
  keep_former_defaults(
      ranks, [&] { return from_checkpoint(file, read); }, changed_scenario_defaults(),
      "the checkpoint " + file.string(), settings);
}

Solution solve_with_checkpoints(const Communicator& ranks, const Scenario& scenario, SolveHooks hooks,
                                const RunOptions& options) {
  const fs::path file = checkpoint_file(options.folder);
  Identity identity;
  std::optional<SolveState> resume;
  std::optional<Paths> guess;
  ranks.on_root([&] {
    identity = identity_of(scenario);
    resume = from_checkpoint(file, [&] { return read_checkpoint(file, identity); });
    if (resume) {
      fmt::print(stderr, "going on from the checkpoint {}\n", file.string());
      if (options.first_guess) fmt::print(stderr, "warning: --first-guess was not used, since there is a checkpoint\n");
    } else if (options.first_guess) {
      guess = EarlierPath(*options.first_guess).require_countries(scenario.data->iso);
    }
  });

  Schedule schedule(options.times);
  std::optional<std::string> stop_reason;
  hooks.pause = [&] {
    stop_reason = schedule.stop_reason();
    return stop_reason ? Pause::save_and_stop : schedule.save_due() ? Pause::save : Pause::none;
  };
  hooks.save = [&](const SolveState& state) {
    write_checkpoint(file, state, identity);
    schedule.saved();
  };
  hooks.resume = resume ? &*resume : nullptr;
  hooks.first_guess = guess ? &*guess : nullptr;
  try {
    return solve(ranks, *scenario.data, scenario.experiment, options.grid, hooks);
  } catch (const Interrupted&) {
    throw Interrupted(fmt::format("{}; the solve is saved in {}, and the same command goes on from there",
                                  stop_reason.value_or(""), file.string()));
  }
}

void discard_checkpoint(const fs::path& folder) {
  std::error_code ignored;
  fs::remove(checkpoint_file(folder), ignored);
}

}  // namespace dyntrade

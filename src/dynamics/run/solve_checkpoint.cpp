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

Identity identity_of(const Scenario& scenario) {
  Settings settings = scenario.resolved;
  settings.erase("output");
  Identity identity;
  identity.add_settings(settings, scenario_files(settings));
  record_changed_defaults(changed_scenario_defaults(), settings, identity);
  return identity;
}

/// Collective over the holders of the state.
void write_checkpoint(const Communicator& holders, const fs::path& target, const SolveState& state,
                      const Identity& identity) {
  StagedFiles files;
  std::optional<Hdf5Writer> file;
  holders.on_root([&] { file.emplace(format_name, format_version, files, target); });
  archive::Saver saver(file ? &*file : nullptr, holders);
  const auto save = [&](const std::string& path, const Table& table, std::string_view about) {
    saver.parts(path, table, table.rows(),
                {static_cast<std::size_t>(table.rows()), static_cast<std::size_t>(table.columns())}, about);
  };
  for (std::size_t stage = 0; stage < state.size(); ++stage) {
    const std::string group = stage_group(stage);
    saver.attribute(group, "share_reached", state[stage].share_reached);
    save(group + "/reached", state[stage].reached, "The solution at share_reached of the shock");
    saver.attribute(group, "share_tried", state[stage].share_tried);
    save(group + "/iterate", state[stage].iterate, "Newton's latest iterate at share_tried of the shock");
  }
  saver.finish();
  holders.on_root([&] {
    file->attribute("/", "program_version", program_version());
    file->attribute("/", "checksum", saver.checksum().text());
    file->attribute("/stages", "count", state.size());
    for (std::size_t stage = 0; stage < state.size(); ++stage)
      file->attribute(stage_group(stage), "direct_failure", state[stage].direct_failure);
    identity.write(*file);
    file->finish();
    files.commit();
  });
}

/// Rank 0 reads a checkpoint slab by slab, and every rank keeps its part. All methods are collective.
class CheckpointReader {
 public:
  CheckpointReader(const Communicator& ranks, const fs::path& source, const Identity& identity) : ranks_(ranks) {
    ranks.on_root([&] {
      file_ = std::make_unique<Hdf5Reader>(source, format_name, format_version);
      identity.require_same(Identity::read(*file_), "it", "Restore those to go on from it");
    });
  }

  SolveState read() {
    SolveState state;
    const double stages = from_root([&] { return static_cast<double>(file_->integer_attribute("/stages", "count")); });
    while (static_cast<double>(state.size()) < stages) {
      const std::string group = stage_group(state.size());
      state.push_back({share(group, "share_reached"), table(group + "/reached"), share(group, "share_tried"),
                       table(group + "/iterate")});
      ranks_.on_root([&] {
        if (file_->has_attribute(group, "direct_failure"))
          state.back().direct_failure = file_->text_attribute(group, "direct_failure");
      });
    }
    ranks_.on_root([&] {
      if (file_->text_attribute("/", "checksum") != checksum_.text())
        file_->refuse("its numbers are not those that were saved");
    });
    return state;
  }

 private:
  double from_root(const std::function<double()>& read) const {
    double value = 0;
    ranks_.on_root([&] { value = read(); });
    ranks_.broadcast(std::span(&value, 1));
    return value;
  }

  double share(const std::string& group, const std::string& name) {
    const double value = from_root([&] { return file_->double_attribute(group, name); });
    checksum_.add(value);
    return value;
  }

  Table table(const std::string& path) {
    const auto extent = [&](int axis) {
      return static_cast<int>(from_root([&] { return file_->table_shape(path)[axis]; }));
    };
    const int rows = extent(0), columns = extent(1);
    Table part = Table::part(rows, columns, ranks_.own_part(rows));
    checksum_.add(std::int64_t{rows} * columns);
    RootWork on_root(ranks_);
    std::int64_t done = 0;
    pass_from_root(ranks_, part.values(), [&](std::span<double> slab) {
      on_root([&] { std::ranges::copy(file_->doubles(path, {done, std::ssize(slab)}), slab.begin()); });
      done += std::ssize(slab);
      checksum_.add_each(slab);
    });
    on_root.finish();
    return part;
  }

  const Communicator& ranks_;
  std::unique_ptr<Hdf5Reader> file_;
  archive::Checksum checksum_;
};

template <class Read>
auto from_checkpoint(const fs::path& file, const Read& read) {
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
      ranks, [&] { return fs::exists(file) ? std::optional(from_checkpoint(file, read)) : std::nullopt; },
      changed_scenario_defaults(), "the checkpoint " + file.string(), settings);
}

Solution solve_with_checkpoints(const Communicator& ranks, const Scenario& scenario, SolveHooks hooks,
                                const RunOptions& options) {
  const fs::path file = checkpoint_file(options.folder);
  Identity identity;
  int resumes = 0;
  std::optional<Paths> guess;
  ranks.on_root([&] {
    identity = identity_of(scenario);
    resumes = fs::exists(file) ? 1 : 0;
    if (resumes == 0 && options.first_guess)
      guess = EarlierPath(*options.first_guess).require_countries(scenario.data->iso);
  });
  ranks.broadcast(resumes);
  SolveState resume;
  if (resumes == 1) resume = from_checkpoint(file, [&] { return CheckpointReader(ranks, file, identity).read(); });
  if (resumes == 1 && ranks.is_root()) {
    fmt::print(stderr, "going on from the checkpoint {}\n", file.string());
    if (options.first_guess) fmt::print(stderr, "warning: --first-guess was not used, since there is a checkpoint\n");
  }

  Schedule schedule(options.times);
  std::optional<std::string> stop_reason;
  hooks.pause = [&] {
    stop_reason = schedule.stop_reason();
    return stop_reason ? Pause::save_and_stop : schedule.save_due() ? Pause::save : Pause::none;
  };
  hooks.save = [&](const Communicator& holders, const SolveState& state) {
    write_checkpoint(holders, file, state, identity);
    schedule.saved();
  };
  hooks.resume = &resume;
  hooks.first_guess = guess ? &*guess : nullptr;
  try {
    return solve_spread(ranks, *scenario.data, scenario.experiment, options.grid, hooks);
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

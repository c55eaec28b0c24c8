#include "sweep/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "files/pipes.hpp"
#include "files/temporary_tables.hpp"
#include "parallel/concurrent_cases.hpp"
#include "parallel/signals.hpp"
#include "parallel/task_farm.hpp"
#include "restart/former_defaults.hpp"
#include "sweep/earlier_work.hpp"
#include "sweep/progress.hpp"

namespace dyntrade {
namespace {

void give_warning(const SweepOptions& options, const std::string& warning) {
  if (options.warn) {
    options.warn(warning);
  } else {
    fmt::print(stderr, "warning: {}\n", warning);
  }
}

void describe_case(std::int64_t number, const CheckedScenario& checked, const SweepOptions& options) {
  if (!checked.data.empty()) fmt::print(stderr, "data {}\n", checked.data);
  for (const std::string& shock : checked.shocks) fmt::print(stderr, "case {}: {}\n", number, shock);
  for (const std::string& warning : checked.warnings) give_warning(options, warning);
  if (checked.resolved.has("output.flow_years")) give_warning(options, "a sweep writes no flows for output.flow_years");
}

/// Describes a valid case on standard error, and returns its model. A fault that every case has, such as a mistyped
/// key, is the file's and is refused at once; in a large sweep a fixed sample stands for every case.
const Model& require_valid_case(const SweepCases& cases, const Models& models, const SweepOptions& options) {
  constexpr std::int64_t sample = 200;
  std::mt19937_64 random(1);
  std::string first_fault;
  for (std::int64_t i = 0; i < std::min(cases.count(), sample); ++i) {
    const bool in_turn = i == 0 || cases.count() <= sample;
    try {
      const std::int64_t number = in_turn ? i : static_cast<std::int64_t>(random() % cases.count());
      const Settings settings = cases.settings(number);
      Model& model = models.chosen(settings);
      describe_case(number, model.check(Communicator::self(), settings, options.first_guess), options);
      return model;
    } catch (const InputError& error) {
      if (i == 0) first_fault = error.what();
    }
  }
  throw InputError(fmt::format("{}\nThat is the fault of case 0, and no case {}is valid", first_fault,
                               cases.count() > sample ? fmt::format("in a sample of {} ", sample) : ""));
}

/// So that each case keeps to one line of cases.csv.
std::string on_one_line(const std::string& message) {
  std::string line;
  for (const std::string& piece : split(without_temporary_folders(message), '\n')) {
    if (!line.empty()) line += line.ends_with(':') ? " " : "; ";
    line += trimmed(piece);
  }
  return line;
}

/// Collective on the group. Returns nothing for a case that was given up.
std::optional<CaseRecord> run_case(const Communicator& group, const SweepCases& cases, std::int64_t number,
                                   const Models& models, CaseOptions options) {
  const double start = seconds_running();
  CaseRecord record{.number = number};
  for (const Setting& setting : cases.values(number)) record.key_values.push_back(plain_text(setting.value));
  options.place = record.key_values;
  try {
    const Settings settings = cases.settings(number);
    record.output = models.chosen(settings).solve(group, settings, options);
  } catch (const Error& error) {
    if (error.code() == ExitCode::interrupted) return std::nullopt;
    record.status = error.code() == ExitCode::bad_input ? CaseStatus::invalid : CaseStatus::failed;
    record.reason = on_one_line(error.what());
    record.output.residual = NAN;
  }
  for (std::string& warning : record.output.warnings) warning = on_one_line(warning);
  for (std::string& note : record.output.notes) note = on_one_line(note);
  record.seconds = std::round(1e6 * (seconds_running() - start)) / 1e6;
  return record;
}

/// Rank 0's account of a run: what is left to do, and what has come in.
class RunAccount {
 public:
  RunAccount(const SweepPlan& plan, const SweepOptions& options, Schedule& schedule)
      : folder_(SweepFolder::claim(options.out, plan)),
        earlier_(folder_, plan.identity),
        shard_(options.shard),
        total_(shard_.size(folder_.plan().case_count)),
        saved_before_(find_saved(options.retry_failed)),
        done_(std::count(saved_before_.begin(), saved_before_.end(), true)),
        parts_(folder_, shard_),
        schedule_(schedule),
        progress_(done_, total_) {}

  const SweepFolder& folder() const { return folder_; }
  std::int64_t total() const { return total_; }
  std::int64_t done() const { return done_; }
  std::int64_t cases_to_check() const { return std::ssize(earlier_.cases()); }
  std::int64_t cases_to_run() const { return cases_to_check() + total_ - done_; }

  std::int64_t next() {
    if (checks_dealt_ < cases_to_check()) return earlier_.cases()[checks_dealt_++];
    while (saved_before_[position_]) ++position_;
    return shard_.index + shard_.count * position_++;
  }

  void receive(CaseRecord record) {
    if (!earlier_.confirms(record)) waiting_.push_back(std::move(record));
    if (!earlier_.is_confirmed()) return;
    for (CaseRecord& solved : std::exchange(waiting_, {})) {
      parts_.add(std::move(solved));
      ++done_;
    }
  }

  void tick(bool stopping) {
    // A launcher that was told to end leaves us about a second, too little to wait for the cases under way.
    if (parts_.has_unsaved() && (stopping || schedule_.save_due())) {
      parts_.save();
      schedule_.saved();
    }
    progress_.show(done_);
  }

  void finish() {
    parts_.save();
    earlier_.save_progress();
    progress_.finish(done_);
  }

 private:
  /// By position in the shard.
  std::vector<bool> find_saved(bool converged_only) const {
    std::vector<bool> saved(total_);
    folder_.read(shard_, false, [&](const SweepFolder::Batch& batch) {
      for (const CaseRecord& record : batch.records) {
        saved[record.number / shard_.count] = record.converged() || !converged_only;
      }
    });
    return saved;
  }

  SweepFolder folder_;
  EarlierWork earlier_;
  std::int64_t checks_dealt_ = 0;
  /// New cases are saved only once the earlier ones are confirmed.
  std::vector<CaseRecord> waiting_;
  Shard shard_;
  std::int64_t total_;
  std::vector<bool> saved_before_;
  std::int64_t done_;
  std::int64_t position_ = 0;
  PartWriter parts_;
  Schedule& schedule_;
  Progress progress_;
};

SweepPlan checked_plan(const Settings& file, const SweepCases& cases, const Models& models,
                       const SweepOptions& options) {
  for (const std::string& warning : cases.warnings()) give_warning(options, warning);
  const Model& model = require_valid_case(cases, models, options);
  SweepPlan plan{cases.count(),  cases.keys(),           model.layout(), options.store_paths,
                 file.to_toml(), cases.identity(models), program_build()};
  record_changed_defaults(model.changed_defaults(), file, plan.identity);
  if (options.store_paths) plan.identity.add("--store-paths", "given");
  return plan;
}

void announce(const RunAccount& account, const SweepOptions& options, int ranks) {
  const int groups = std::max(1, ranks / options.ranks_per_case);
  const Shard shard = options.shard;
  fmt::print(stderr, "sweep: {} cases{}{}; {} at a time, on {} rank{}\n", account.total(),
             shard.count > 1 ? fmt::format(" in shard {}/{}", shard.index, shard.count) : "",
             account.done() > 0 ? fmt::format(", {} of them saved before", account.done()) : "", groups, ranks,
             ranks == 1 ? "" : "s");
  if (account.cases_to_check() > 0) {
    fmt::print(stderr,
               "another version of dyntrade began this sweep, so some saved cases ({}) are solved again as a check\n",
               account.cases_to_check());
  }
  if (ranks % options.ranks_per_case == 0) return;
  give_warning(options, fmt::format("the ranks are no multiple of --ranks-per-case {}, so one group has {}",
                                    options.ranks_per_case, ranks - (groups - 1) * options.ranks_per_case));
}

}  // namespace

std::optional<SweepSummary> run_sweep(const Communicator& ranks, Settings file, const Models& models,
                                      const SweepOptions& options) {
  KeptPipes pipes;
  SweepCases cases(ranks, file);
  const std::vector<ChangedDefault> changes = models.changed_defaults(cases.settings(0));
  const auto saved = [&] { return SweepFolder::saved_identity(options.out); };
  if (keep_former_defaults(ranks, saved, changes, "the sweep in " + options.out.string(), file)) cases = {ranks, file};
  Schedule schedule(options.times);
  ConcurrentCases concurrent(ranks, options.ranks_per_case);
  std::optional<RunAccount> account;
  ranks.on_root([&] {
    account.emplace(checked_plan(file, cases, models, options), options, schedule);
    announce(*account, options, ranks.size());
  });
  pipes.share(ranks);

  const auto reason_to_stop = [&]() -> std::optional<std::string> {
    if (options.keep_going && !options.keep_going()) return "the sweep was interrupted";
    if (auto reason = concurrent.stop_reason()) return reason;
    return schedule.stop_reason();
  };
  const Tasks tasks{.count = account ? account->cases_to_run() : 0,
                    .next = [&] { return account->next(); },
                    .run =
                        [&](std::int64_t number, const Communicator& group, const KeepGoing& keep_going) {
                          const auto record = run_case(group, cases, number, models,
                                                       {options.store_paths, keep_going, options.first_guess});
                          return record && group.is_root() ? std::optional(pack(*record)) : std::nullopt;
                        },
                    .receive = [&](const std::string& bytes) { account->receive(unpack(bytes)); },
                    .tick = [&](bool stopping) { account->tick(stopping); },
                    .stop_reason = reason_to_stop};
  concurrent.begin(tasks.count);
  const std::optional<std::string> stop_reason = farm_out(ranks, options.ranks_per_case, tasks);
  const std::optional<std::string> lack_of_memory = concurrent.refusal();

  std::optional<SweepSummary> summary;
  ranks.on_root([&] {
    const auto stop_for = [&](const std::optional<std::string>& reason) {
      if (!reason) return;
      throw Interrupted(fmt::format("{}; {} of {} cases are saved in {}, and the same command goes on from there",
                                    *reason, account->done(), account->total(), options.out.string()));
    };
    account->finish();
    if (lack_of_memory) throw InputError(*lack_of_memory);
    stop_for(stop_reason);
    // Tables that take only moments to write are not worth another run.
    const auto stop_if_long = [&, patience = seconds_running() + 2] {
      if (seconds_running() > patience) stop_for(reason_to_stop());
    };
    summary = options.shard.count > 1 ? summarise(account->folder(), options.shard)
                                      : collect(account->folder(), stop_if_long);
  });
  return summary;
}

}  // namespace dyntrade

#include "sweep/collect.hpp"

#include <algorithm>
#include <optional>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {
namespace {

constexpr std::size_t most_faults = 50;
constexpr std::size_t most_warnings = 3;
constexpr std::size_t most_notes = 6;
constexpr std::size_t most_gaps = 100;

/// A CSV file whose rows start with a case's number and keys, written a batch at a time.
class CaseCsv {
 public:
  CaseCsv(StagedFiles& files, std::filesystem::path target, const SweepPlan& plan, std::span<const std::string> columns)
      : files_(files), target_(std::move(target)), csv_(header(plan, columns)) {
    files.add(target_, csv_.take());
  }

  CsvWriter& start_row(const CaseRecord& record) {
    csv_.add(record.number);
    for (const std::string& value : record.key_values) csv_.add(value);
    return csv_;
  }
  void flush() { files_.append(target_, csv_.take()); }

 private:
  static std::vector<std::string> header(const SweepPlan& plan, std::span<const std::string> columns) {
    std::vector<std::string> names{"case"};
    for (const SweptKey& key : plan.keys) names.push_back(key.name);
    names.insert(names.end(), columns.begin(), columns.end());
    return names;
  }

  const StagedFiles& files_;
  std::filesystem::path target_;
  CsvWriter csv_;
};

void add_rows(CaseCsv& table, const CaseRecord& record, std::size_t labels) {
  for (int row = 0; row < record.output.values.rows(); ++row) {
    CsvWriter& csv = table.start_row(record);
    for (std::size_t label = 0; label < labels; ++label) csv.add(record.output.labels[row * labels + label]);
    for (const double value : record.output.values.row(row)) csv.add(value);
    csv.end_row();
  }
}

void copy_paths(const SweepFolder::Batch& batch, CaseFileWriter& merged) {
  std::optional<CaseFileReader> source;
  for (std::size_t i = 0; i < batch.records.size(); ++i) {
    if (i == 0 || batch.sources[i] != batch.sources[i - 1]) source.emplace(batch.sources[i]);
    merged.add_paths(batch.records[i].number, source->paths(batch.records[i].number));
  }
}

SweepSummary write_tables(const SweepFolder& folder, const std::function<void()>& between_batches) {
  const SweepPlan& plan = folder.plan();
  const std::vector<std::string> case_columns{"status", "residual", "seconds", "reason", "warnings", "notes"};
  std::vector<std::string> table_columns = plan.layout.labels;
  table_columns.insert(table_columns.end(), plan.layout.columns.begin(), plan.layout.columns.end());

  StagedFiles files;
  CaseCsv cases(files, folder.path() / "cases.csv", plan, case_columns);
  CaseCsv table(files, folder.path() / (plan.layout.name + ".csv"), plan, table_columns);
  CaseFileWriter merged(plan, files, folder.merged_file());
  SweepSummary summary(folder, {});
  folder.read({}, true, [&](const SweepFolder::Batch& batch) {
    between_batches();
    for (const CaseRecord& record : batch.records) {
      CsvWriter& csv = cases.start_row(record).add(record.status_name()).add(record.output.residual);
      csv.add(record.seconds).add(record.reason).add(record.warnings()).add(record.notes()).end_row();
      add_rows(table, record, plan.layout.labels.size());
    }
    cases.flush();
    table.flush();
    merged.append(batch.records);
    if (plan.store_paths) copy_paths(batch, merged);
    summary.add(batch.records);
  });
  summary.close();
  merged.finish();
  files.commit();
  return summary;
}

}  // namespace

SweepSummary::SweepSummary(const SweepFolder& folder, Shard shard)
    : keys_(folder.plan().keys), case_count_(folder.plan().case_count), shard_(shard), next_(shard.index) {
  if (const auto counts = folder.shard_counts(); counts.size() == 1) shards_used_ = *counts.begin();
  for (const SweptKey& key : keys_)
    has_draws_ = has_draws_ || folder.plan().identity.value("sweep." + key.name).starts_with("draws from");
}

std::string SweepSummary::describe(const CaseRecord& record) const {
  std::vector<std::string> values;
  for (std::size_t k = 0; k < keys_.size(); ++k) values.push_back(keys_[k].name + " = " + record.key_values[k]);
  return fmt::format("case {} ({})", record.number, listed(values));
}

void SweepSummary::add(std::span<const CaseRecord> records) {
  for (const CaseRecord& record : records) {
    note_missing_before(record.number);
    next_ += shard_.count;
    ++(record.converged() ? converged_ : record.status == CaseStatus::failed ? failed_ : invalid_);
    if (!record.converged() && first_faults_.size() < most_faults) {
      first_faults_.push_back(fmt::format("{}: {}: {}", record.status_name(), describe(record), record.reason));
    }
    count_notes(record);
    if (record.output.warnings.empty()) continue;
    ++warned_;
    if (first_warnings_.size() < most_warnings) first_warnings_.push_back(describe(record) + ": " + record.warnings());
  }
}

void SweepSummary::count_notes(const CaseRecord& record) {
  for (const std::string& note : record.output.notes) {
    const auto known = std::ranges::find_if(first_notes_, [&](const auto& entry) { return entry.first == note; });
    if (known != first_notes_.end()) {
      ++known->second;
    } else if (first_notes_.size() < most_notes) {
      first_notes_.emplace_back(note, 1);
    } else {
      more_notes_ = true;
    }
  }
}

void SweepSummary::note_missing_before(std::int64_t number) {
  const std::int64_t first = next_;
  for (; next_ < number; next_ += shard_.count) {
    ++missing_;
    unfinished_shards_.insert(next_ % shards_used_);
  }
  if (next_ == first) return;
  ++gaps_;
  const std::int64_t last = next_ - shard_.count;
  if (first_gaps_.size() == most_gaps) return;
  first_gaps_.push_back(last == first ? std::to_string(first) : fmt::format("{}-{}", first, last));
}

std::string SweepSummary::text() const {
  std::string text = shard_.count > 1 ? fmt::format("shard {}/{}: ", shard_.index, shard_.count) : "";
  text += fmt::format("{} of {} cases converged", converged_, shard_.size(case_count_));
  for (const auto& [count, word] : {std::pair{failed_, "failed"}, {invalid_, "invalid"}, {missing_, "missing"}}) {
    if (count > 0) text += fmt::format(", {} {}", count, word);
  }
  text += "\n";
  for (const std::string& fault : first_faults_) text += fault + "\n";
  if (const auto more = failed_ + invalid_ - std::ssize(first_faults_); more > 0) {
    text += fmt::format("and {} more: see the column 'reason' of cases.csv\n", more);
  }
  for (const auto& [note, count] : first_notes_) {
    text += fmt::format("note on {} case{}: {}\n", count, count == 1 ? "" : "s", note);
  }
  if (more_notes_) text += "and more: see the column 'notes' of cases.csv\n";
  if (missing_ == 0) return text;
  text += fmt::format("missing cases: {}{}\n", listed(first_gaps_, most_gaps),
                      gaps_ > std::ssize(first_gaps_) ? " and every later one that cases.csv lacks" : "");
  if (shards_used_ == 1) return text;
  std::string shards;
  for (const std::int64_t shard : unfinished_shards_) shards += (shards.empty() ? "" : ",") + std::to_string(shard);
  return text + fmt::format("unfinished shards, of {}: {}\n", shards_used_, shards);
}

std::vector<std::string> SweepSummary::warnings() const {
  std::vector<std::string> lines = first_warnings_;
  if (const auto more = warned_ - std::ssize(lines); more > 0) {
    lines.push_back(fmt::format("and so for {} more of the cases: see the column 'warnings' of cases.csv", more));
  }
  if (has_draws_ && missing_ > 0) {
    lines.emplace_back(
        "the draws that have run are no fair sample, since a shard may hold only one part of a distribution; run the "
        "missing cases before you quote a band");
  }
  return lines;
}

SweepSummary summarise(const SweepFolder& folder, Shard shard) {
  SweepSummary summary(folder, shard);
  folder.read(shard, false, [&](const SweepFolder::Batch& batch) { summary.add(batch.records); });
  summary.close();
  return summary;
}

SweepSummary collect(const SweepFolder& folder, const std::function<void()>& between_batches) {
  remove_abandoned_files(folder.path());
  remove_abandoned_files(folder.path() / "checkpoint");
  SweepSummary summary = write_tables(folder, between_batches);
  // The last job may have finished meanwhile, and then we have just replaced its full tables with shorter ones.
  if (summary.missing() > 0 && summarise(folder).missing() == 0) return write_tables(folder, between_batches);
  return summary;
}

}  // namespace dyntrade

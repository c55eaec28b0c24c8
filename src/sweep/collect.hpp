#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "sweep/sweep_folder.hpp"

namespace dyntrade {

/// What became of the cases of a sweep, or of one shard. It keeps the counts, and the first few of each kind.
class SweepSummary {
 public:
  SweepSummary(const SweepFolder& folder, Shard shard);

  /// In order of their numbers; `close` follows the last.
  void add(std::span<const CaseRecord> records);
  void close() { note_missing_before(case_count_); }

  bool all_converged() const { return converged_ == shard_.size(case_count_); }
  std::int64_t missing() const { return missing_; }
  /// Lines for standard output.
  std::string text() const;
  std::vector<std::string> warnings() const;

 private:
  void note_missing_before(std::int64_t number);
  void count_notes(const CaseRecord& record);
  std::string describe(const CaseRecord& record) const;

  std::vector<SweptKey> keys_;
  std::int64_t case_count_;
  Shard shard_;
  /// The N of --shard, where every run used the same; else 1.
  std::int64_t shards_used_ = 1;
  bool has_draws_ = false;
  std::int64_t next_;
  std::int64_t converged_ = 0, failed_ = 0, invalid_ = 0, missing_ = 0, warned_ = 0, gaps_ = 0;
  std::vector<std::string> first_faults_, first_warnings_, first_gaps_;
  /// Each with the number of cases that have it.
  std::vector<std::pair<std::string, std::int64_t>> first_notes_;
  bool more_notes_ = false;
  std::set<std::int64_t> unfinished_shards_;
};

/// Not collective. Reads what is saved and writes nothing.
SweepSummary summarise(const SweepFolder& folder, Shard shard = {});

/// Not collective. Writes cases.csv, the model's table and sweep.h5 from what is saved, in memory that does not grow
/// with the cases. It is safe while other jobs write to the folder. `between_batches` may throw, to give up.
SweepSummary collect(
    const SweepFolder& folder, const std::function<void()>& between_batches = [] {});

}  // namespace dyntrade

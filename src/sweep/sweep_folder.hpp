#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sweep/case_file.hpp"

// A sweep's folder needs no locks. Each run saves its cases in `parts`: files under checkpoint/ with names of its own.
// A part appears whole or not at all, is replaced only by its own run with more cases, and is never deleted. Whoever
// reads them takes each case once. Nothing here is collective.

namespace dyntrade {

class SweepFolder {
 public:
  /// Makes the folder this sweep's, or throws an InputError that says how the one in it differs.
  static SweepFolder claim(const std::filesystem::path& folder, const SweepPlan& plan);
  /// That of the sweep in the folder, if it holds one.
  static std::optional<Identity> saved_identity(const std::filesystem::path& folder);
  /// Throws InputError where it holds no sweep.
  static SweepFolder open(const std::filesystem::path& folder);

  const std::filesystem::path& path() const { return path_; }
  const SweepPlan& plan() const { return plan_; }
  std::filesystem::path merged_file() const { return path_ / "sweep.h5"; }
  std::filesystem::path new_part(Shard shard) const;
  /// The values of N with which parts were written.
  std::set<std::int64_t> shard_counts() const;

  /// Neighbouring cases without their paths, and the file that each came from.
  struct Batch {
    std::vector<CaseRecord> records;
    std::vector<std::filesystem::path> sources;
  };
  /// Hands over each saved case of the shard once and in order, a bounded number at a time. Of several records of a
  /// case, the first that converged counts, or else the latest.
  void read(Shard shard, bool with_rows, const std::function<void(const Batch&)>& use) const;

 private:
  SweepFolder(std::filesystem::path folder, SweepPlan plan) : path_(std::move(folder)), plan_(std::move(plan)) {}

  std::filesystem::path path_;
  SweepPlan plan_;
};

/// Holds a run's latest cases, and saves them.
class PartWriter {
 public:
  /// The folder must outlive this object.
  PartWriter(const SweepFolder& folder, Shard shard) : folder_(folder), shard_(shard) {}

  /// Saves by itself before the cases held take much memory.
  void add(CaseRecord record);
  bool has_unsaved() const { return records_.size() > saved_; }
  void save();

 private:
  const SweepFolder& folder_;
  Shard shard_;
  std::filesystem::path file_;
  std::vector<CaseRecord> records_;
  std::size_t saved_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace dyntrade

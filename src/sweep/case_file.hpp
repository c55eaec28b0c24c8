#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "restart/identity.hpp"
#include "sweep/case_record.hpp"
#include "sweep/sweep_cases.hpp"

// A sweep's checkpoint files and its sweep.h5 have one layout, which docs/sweeps.md describes: the plan, and some of
// the cases in order of their number. Nothing here is collective.

namespace dyntrade {

struct SweepPlan {
  std::int64_t case_count = 0;
  std::vector<SweptKey> keys;
  TableLayout layout;
  bool store_paths = false;
  /// As TOML.
  std::string scenario;
  Identity identity;
  /// The build of the program that began the sweep; empty for a release that did not record it.
  std::string begun_by;
};

/// The version and the commit of this program.
std::string program_build();

class CaseFileWriter {
 public:
  /// Builds the file in memory. The plan must outlive this object.
  explicit CaseFileWriter(const SweepPlan& plan);
  /// Builds it on disk, as one of `files`.
  CaseFileWriter(const SweepPlan& plan, StagedFiles& files, const std::filesystem::path& target);

  /// Their numbers must rise, from one call to the next too.
  void append(std::span<const CaseRecord> records);
  void add_paths(std::int64_t number, std::span<const NamedArray> paths);
  /// As Hdf5Writer::finish.
  std::string_view finish();

 private:
  void append_cases(std::span<const CaseRecord> records);
  void append_rows(std::span<const CaseRecord> records);

  const SweepPlan& plan_;
  Hdf5Writer file_;
  std::int64_t rows_ = 0;
  std::map<std::vector<std::string>, std::int64_t> label_index_;
};

/// Throws InputError for a file that is foreign, damaged or of a later format.
class CaseFileReader {
 public:
  explicit CaseFileReader(const std::filesystem::path& file);

  const SweepPlan& plan() const { return plan_; }
  std::int64_t cases() const { return cases_; }
  std::int64_t rows() const;
  /// The number of the case at this position in the file.
  std::int64_t number(std::int64_t position) const;

  /// The cases from `begin` up to but without `end`, less their paths and, unless asked for, their rows.
  std::vector<CaseRecord> read(std::int64_t begin, std::int64_t end, bool with_rows) const;
  std::vector<NamedArray> paths(std::int64_t number) const;

 private:
  std::int64_t position_of(std::int64_t number) const;
  void read_rows(Hdf5Reader::Slice slice, std::span<CaseRecord> records) const;

  Hdf5Reader file_;
  SweepPlan plan_;
  std::int64_t cases_ = 0;
};

}  // namespace dyntrade

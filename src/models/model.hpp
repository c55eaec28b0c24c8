#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"
#include "parallel/communicator.hpp"
#include "parallel/task_farm.hpp"
#include "settings/value.hpp"

namespace dyntrade {

class Settings;

/// The one long table that a sweep's cases fill. It is written as `<name>.csv` and as /<name> in sweep.h5.
struct TableLayout {
  std::string name;
  /// The columns of text that say what a row is about, such as iso and name.
  std::vector<std::string> labels;
  /// The columns of numbers.
  std::vector<std::string> columns;

  bool operator==(const TableLayout&) const = default;
};

struct NamedArray {
  /// Stored as /paths/<case>/<name>.
  std::string name;
  Table values;
};

/// What one case adds to the table. Cases may differ in their rows.
struct CaseOutput {
  /// Row after row, one for each of TableLayout::labels.
  std::vector<std::string> labels;
  /// [row, TableLayout::columns].
  Table values;
  double residual = 0;
  std::vector<std::string> warnings;
  /// What a reader of the numbers must know, such as that an input was fitted or assumed.
  std::vector<std::string> notes;
  /// Only where CaseOptions::store_paths is set.
  std::vector<NamedArray> paths;
};

struct CaseOptions {
  bool store_paths = false;
  /// A case of more than a second or so should call it between its steps, on the group's first rank, and throw
  /// Interrupted on every rank once it returns false.
  KeepGoing keep_going;
};

/// A file that a scenario reads, and the key that leads to it.
struct InputFile {
  std::string key;
  std::filesystem::path path;
};

/// A key that an earlier release lacked, and whose default is not what that release did.
struct ChangedDefault {
  std::string key;
  Value former, present;
  /// What the former value does, such as "raised calibrated trade costs to 1".
  std::string former_rule;
};

/// What a sweep needs from a model. Every rank has one object for the whole sweep, which may keep the data it has
/// read. The settings are the file's with one case's values set, unchecked, and without [sweep].
class SweepModel {
 public:
  virtual ~SweepModel() = default;

  virtual TableLayout layout() const = 0;
  virtual std::vector<ChangedDefault> changed_defaults() const { return {}; }
  /// Not collective. A checkpoint is refused once any of these has changed.
  virtual std::vector<InputFile> input_files(const Settings& settings) const = 0;
  /// Not collective. Throws the InputError that `run` would, without solving; returns what to tell the user about
  /// the data.
  virtual std::vector<std::string> check(const Settings& settings) = 0;
  /// Collective on `group`, whose first rank's output counts. Throws on every rank of it: InputError makes the case
  /// `invalid`, and any other Error `failed`.
  virtual CaseOutput run(const Communicator& group, const Settings& settings, const CaseOptions& options) = 0;
};

}  // namespace dyntrade

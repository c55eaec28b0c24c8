#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace dyntrade {

/// Files that replace their targets only once all of them are safely on disk, so a kill or a full disk never
/// damages what was there. Not collective: use it inside Communicator::on_root. Faults throw SystemError.
class StagedFiles {
 public:
  StagedFiles() = default;
  /// Discards whatever was not committed.
  ~StagedFiles();
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;

  /// Writes `content` under a hidden name beside `target`, whose folder is made if need be.
  void add(const std::filesystem::path& target, std::string_view content);
  /// Has the commit delete `target`, if it exists, before it renames anything.
  void remove(const std::filesystem::path& target) { obsolete_.push_back(target); }
  /// Renames the files in the order in which they were added.
  void commit();

 private:
  struct File {
    std::filesystem::path staged, target;
  };
  std::vector<File> files_;
  std::vector<std::filesystem::path> obsolete_;
};

/// The same for one file.
void write_atomically(const std::filesystem::path& target, std::string_view content);

/// Call before long work whose results go to `folder`. Leaves nothing behind. Throws InputError where a file is in
/// the folder's way, and SystemError where it cannot be made or written to.
void check_output_folder(const std::filesystem::path& folder);

}  // namespace dyntrade

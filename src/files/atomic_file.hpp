#pragma once

#include <cstdint>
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
  /// The next four are for a file that has been added, and is too large to be built in memory.
  void append(const std::filesystem::path& target, std::string_view content) const;
  /// Its hidden name, for a library that opens files itself.
  const std::filesystem::path& staged(const std::filesystem::path& target) const;
  /// Claims the disk space for its bytes from `begin` to `end`, so that writing them cannot fail for lack of room.
  void reserve(const std::filesystem::path& target, std::uint64_t begin, std::uint64_t end) const;
  /// Gives up the space after `length`, and puts what the library wrote safely on disk.
  void trim(const std::filesystem::path& target, std::uint64_t length) const;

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

/// The same, unless `target` exists. Of several writers at once, one wins, with no help from file locks.
void write_unless_present(const std::filesystem::path& target, std::string_view content);

/// Deletes what writers that were killed over an hour ago left in `folder`.
void remove_abandoned_files(const std::filesystem::path& folder);

/// Call before long work whose results go to `folder`. Leaves nothing behind. Throws InputError where a file is in
/// the folder's way, and SystemError where it cannot be made or written to.
void check_output_folder(const std::filesystem::path& folder);

}  // namespace dyntrade

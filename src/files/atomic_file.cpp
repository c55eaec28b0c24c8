#include "files/atomic_file.hpp"

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <random>
#include <set>

#include <fcntl.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& target, int fault) {
  const bool no_room = fault == ENOSPC || fault == EDQUOT || fault == EFBIG;
  throw SystemError(fmt::format("cannot write {}: {}; {}", target.string(), std::strerror(fault),
                                no_room ? "free some space or choose another folder" : "choose another folder"));
}

fs::path folder_of(const fs::path& file) { return file.has_parent_path() ? file.parent_path() : "."; }

constexpr const char* staging_mark = ".partial-";

std::string staging_prefix(const fs::path& target) { return "." + target.filename().string() + staging_mark; }

/// Returns errno, or 0.
int write_and_close(int descriptor, std::string_view content) {
  // Past a limit on file size, the default is to kill the process rather than to fail the write.
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  int fault = 0;
  while (fault == 0 && !content.empty()) {
    const ssize_t written = write(descriptor, content.data(), content.size());
    if (written >= 0) content.remove_prefix(written);
    if (written < 0 && errno != EINTR) fault = errno;
  }
  std::signal(SIGXFSZ, handler);
  if (fault == 0 && fsync(descriptor) != 0 && errno != EINVAL) fault = errno;
  if (close(descriptor) != 0 && fault == 0) fault = errno;
  return fault;
}

/// Makes the renames outlast a power cut. Some file systems cannot, and the files are whole either way.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

int reopen(const fs::path& staged, const fs::path& target) {
  const int descriptor = open(staged.c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor < 0) fail(target, errno);
  return descriptor;
}

}  // namespace

void remove_abandoned_files(const fs::path& folder) {
  // A recent file may belong to a writer that is still at work.
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::error_code fault;
  for (fs::directory_iterator entry(folder, fault); !fault && entry != fs::directory_iterator();
       entry.increment(fault)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with('.') || name.find(staging_mark) == std::string::npos) continue;
    std::error_code gone;
    if (entry->last_write_time(gone) < long_ago && !gone) fs::remove(entry->path(), gone);
  }
}

StagedFiles::~StagedFiles() {
  for (const File& file : files_) unlink(file.staged.c_str());
}

void StagedFiles::add(const fs::path& target, std::string_view content) {
  std::error_code status;
  fs::create_directories(folder_of(target), status);
  if (status) fail(target, status.value());
  // Found now rather than halfway through the renames.
  if (fs::is_directory(target, status)) fail(target, EISDIR);
  // A first write has no need to list the folder, which in a sweep may hold many thousands of files.
  if (fs::exists(target, status)) remove_abandoned_files(folder_of(target));

  // Process numbers repeat across the nodes of a cluster, so they cannot tell writers apart.
  std::random_device random;
  const fs::path staged = folder_of(target) / fmt::format("{}{:08x}{:08x}", staging_prefix(target), random(), random());
  const int descriptor = open(staged.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) fail(target, errno);
  if (const int fault = write_and_close(descriptor, content); fault != 0) {
    unlink(staged.c_str());
    fail(target, fault);
  }
  files_.push_back({staged, target});
}

const fs::path& StagedFiles::staged(const fs::path& target) const {
  return files_.at(std::ranges::find(files_, target, &File::target) - files_.begin()).staged;
}

void StagedFiles::append(const fs::path& target, std::string_view content) const {
  const int descriptor = reopen(staged(target), target);
  lseek(descriptor, 0, SEEK_END);
  if (const int fault = write_and_close(descriptor, content); fault != 0) fail(target, fault);
}

void StagedFiles::reserve(const fs::path& target, std::uint64_t begin, std::uint64_t end) const {
  const int descriptor = reopen(staged(target), target);
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  int fault = EINTR;
  while (fault == EINTR)
    fault = posix_fallocate(descriptor, static_cast<off_t>(begin), static_cast<off_t>(end - begin));
  std::signal(SIGXFSZ, handler);
  close(descriptor);
  // Some file systems cannot reserve at all, which must not keep us from writing to them.
  if (fault != 0 && fault != EOPNOTSUPP && fault != EINVAL) fail(target, fault);
}

void StagedFiles::trim(const fs::path& target, std::uint64_t length) const {
  std::error_code fault;
  if (fs::file_size(staged(target), fault) > length && !fault) fs::resize_file(staged(target), length, fault);
  if (fault) fail(target, fault.value());
  append(target, {});
}

void StagedFiles::commit() {
  for (const fs::path& target : obsolete_) {
    if (unlink(target.c_str()) != 0 && errno != ENOENT) fail(target, errno);
  }
  std::set<fs::path> folders;
  for (const File& file : files_) {
    if (std::rename(file.staged.c_str(), file.target.c_str()) != 0) fail(file.target, errno);
    folders.insert(folder_of(file.target));
  }
  files_.clear();
  obsolete_.clear();
  for (const fs::path& folder : folders) sync_folder(folder);
}

void write_atomically(const fs::path& target, std::string_view content) {
  StagedFiles files;
  files.add(target, content);
  files.commit();
}

void write_unless_present(const fs::path& target, std::string_view content) {
  StagedFiles files;
  files.add(target, content);
  if (link(files.staged(target).c_str(), target.c_str()) == 0) {
    sync_folder(folder_of(target));
  } else if (errno != EEXIST && access(target.c_str(), F_OK) != 0) {
    // This file system has no hard links.
    files.commit();
  }
}

void check_output_folder(const fs::path& folder) {
  if (folder.empty()) throw InputError("the name of the output folder is empty: give one, such as --out results");
  std::error_code ignored;
  fs::path nearest = folder;
  while (!fs::exists(nearest, ignored) && nearest != folder_of(nearest)) nearest = folder_of(nearest);
  if (!fs::is_directory(nearest, ignored)) {
    throw InputError(
        fmt::format("cannot write results to {}: {} is a file; name a folder", folder.string(), nearest.string()));
  }
  if (access(nearest.c_str(), W_OK | X_OK) != 0) fail(folder, errno);
}

}  // namespace dyntrade

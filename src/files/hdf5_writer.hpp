#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

class StagedFiles;

/// Builds an HDF5 file in memory, so that HDF5 never meets a full disk, from which it cannot recover.
/// Not collective. Paths are such as "/paths/gdp"; groups are made as needed.
class Hdf5Writer {
 public:
  /// Sets the root attributes `format` (such as "dyntrade results") and `format_version`, which Hdf5Reader checks.
  Hdf5Writer(const std::string& format, int format_version);
  /// For a file too large for memory: adds `target` to `files` and builds it on disk, claiming the space ahead of
  /// HDF5. Call `finish`, which then returns nothing, before the commit.
  Hdf5Writer(const std::string& format, int format_version, StagedFiles& files, const std::filesystem::path& target);
  ~Hdf5Writer();

  /// A `description` that is not empty becomes the dataset's attribute of that name.
  void write(const std::string& path, std::span<const double> values, std::string_view description = {});
  void write(const std::string& path, const Table& table, std::string_view description = {});
  void write(const std::string& path, std::span<const int> values, std::string_view description = {});
  void write(const std::string& path, std::span<const std::string> values, std::string_view description = {});
  /// Row-major values of any shape.
  void write_array(const std::string& path, std::span<const double> values, const std::vector<std::size_t>& shape,
                   std::string_view description = {});
  /// The same in steps: an array of this shape, and then runs of its values, each from the one at `first`.
  void make_array(const std::string& path, const std::vector<std::size_t>& shape, std::string_view description = {});
  void write_run(const std::string& path, std::size_t first, std::span<const double> values);
  /// An array that reads as the array `base` does, except in the listed `rows`, which come in order from the array
  /// `patch`. Rows are counted along the last axis but one. It is a virtual dataset, which takes no space for its
  /// values.
  void make_patched_array(const std::string& path, const std::vector<std::size_t>& shape, const std::string& base,
                          std::span<const int> rows, const std::string& patch, std::string_view description = {});
  /// One string, such as a whole scenario file.
  void write_text(const std::string& path, const std::string& text, std::string_view description = {});

  /// Lengthens a dataset of one dimension, which the first call makes, with its description.
  void append(const std::string& path, std::span<const double> values, std::string_view description = {});
  void append(const std::string& path, std::span<const std::int64_t> values, std::string_view description = {});
  void append(const std::string& path, std::span<const std::string> values, std::string_view description = {});

  /// `object` is "/", a dataset or a group, which is made if it does not exist.
  void attribute(const std::string& object, const std::string& name, std::string_view text);
  void attribute(const std::string& object, const std::string& name, double value);
  template <std::integral Integer>
  void attribute(const std::string& object, const std::string& name, Integer value) {
    integer_attribute(object, name, static_cast<std::int64_t>(value));
  }

  /// Closes the file and returns its bytes, for StagedFiles::add; they last as long as this object.
  std::string_view finish();
  /// Closes the file and replaces `target` with it atomically.
  void save(const std::filesystem::path& target);

 private:
  void integer_attribute(const std::string& object, const std::string& name, std::int64_t value);

  struct File;
  std::unique_ptr<File> file_;
};

std::string hdf5_version();

}  // namespace dyntrade

#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace dyntrade {

/// Reads what Hdf5Writer wrote. Not collective. Whatever is missing, damaged or of the wrong type or shape throws an
/// InputError that names the file and the place in it.
class Hdf5Reader {
 public:
  /// A run of a dataset's values, in row-major order.
  struct Slice {
    std::int64_t first = 0;
    std::int64_t count = 0;
  };

  /// Refuses a file of another `format`, or of a version after `latest_version`.
  Hdf5Reader(const std::filesystem::path& file, const std::string& format, int latest_version);
  ~Hdf5Reader();

  bool has(const std::string& path) const;
  bool has_attribute(const std::string& object, const std::string& name) const;
  /// The names in a group, in alphabetical order.
  std::vector<std::string> members(const std::string& group) const;
  std::vector<std::size_t> shape(const std::string& path) const;
  /// Rows and columns. Refuses what is no table, or too large a one for the file to hold.
  std::array<int, 2> table_shape(const std::string& path) const;

  /// These three flatten a dataset of any shape.
  std::vector<double> doubles(const std::string& path) const;
  std::vector<int> integers(const std::string& path) const;
  std::vector<std::string> strings(const std::string& path) const;
  Table table(const std::string& path) const;
  std::string text(const std::string& path) const;

  std::vector<double> doubles(const std::string& path, Slice slice) const;
  std::vector<std::int64_t> integers(const std::string& path, Slice slice) const;
  std::vector<std::string> strings(const std::string& path, Slice slice) const;

  /// The same, refusing any other shape.
  std::vector<double> doubles(const std::string& path, std::size_t length) const;
  Table table(const std::string& path, int rows, int columns) const;
  void require_shape(const std::string& path, const std::vector<std::size_t>& expected) const;

  double double_attribute(const std::string& object, const std::string& name) const;
  std::int64_t integer_attribute(const std::string& object, const std::string& name) const;
  std::string text_attribute(const std::string& object, const std::string& name) const;

  /// Throws the InputError for a fault that the caller found in the contents, such as "/paths/gdp has no years".
  [[noreturn]] void refuse(const std::string& fault) const;

 private:
  struct File;
  std::unique_ptr<File> file_;
};

}  // namespace dyntrade

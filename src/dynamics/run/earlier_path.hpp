#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dynamics/model/paths.hpp"

namespace dyntrade {

/// The path of an earlier result, as a starting point for other solves. Not collective.
class EarlierPath {
 public:
  /// Throws InputError unless the file is a results.h5.
  explicit EarlierPath(const std::filesystem::path& results_file);

  /// In the order of `iso`; nothing unless the result has just these countries.
  std::optional<Paths> for_countries(std::span<const std::string> iso) const;
  /// The same, but throws an InputError that names the countries that differ.
  Paths require_countries(std::span<const std::string> iso) const;

 private:
  std::vector<std::string> unmatched(std::span<const std::string> iso) const;

  std::filesystem::path file_;
  std::vector<std::string> iso_;
  Paths path_;
};

}  // namespace dyntrade

#pragma once

// How a declared field or parameter is written to a results file, and read from one that may be older than it is.

#include "dynamics/model/paths.hpp"
#include "files/archive.hpp"

namespace dyntrade {

struct FieldSize {
  /// None for a steady state, whose arrays have no index for the year.
  std::optional<int> years;
  int countries;
};

/// The Loader's versions give the neutral value where the file has none. That adds nothing to the checksum, which is
/// therefore the one that was stored.
void transfer_field(archive::Saver& file, const std::string& group, const Field& field, const Table& values,
                    FieldSize size);
void transfer_field(archive::Loader& file, const std::string& group, const Field& field, Table& values, FieldSize size);
void transfer_number(archive::Saver& file, const std::string& group, const std::string& name, double value,
                     std::optional<double> neutral);
void transfer_number(archive::Loader& file, const std::string& group, const std::string& name, double& value,
                     std::optional<double> neutral);

}  // namespace dyntrade

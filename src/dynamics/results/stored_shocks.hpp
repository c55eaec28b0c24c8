#pragma once

#include <vector>

#include "dynamics/shocks/shock.hpp"
#include "files/archive.hpp"

namespace dyntrade {

/// What the layout of the shocks in results.h5 depends on.
struct ShockLayout {
  /// There are no sectors in the one-sector model.
  int countries = 0, sectors = 0;
  /// That of the file's format.
  int version = 0;
};

void transfer_shocks(archive::Saver& file, const std::vector<Shock>& shocks, ShockLayout layout);
void transfer_shocks(archive::Loader& file, std::vector<Shock>& shocks, ShockLayout layout);

}  // namespace dyntrade

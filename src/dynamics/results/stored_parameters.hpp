#pragma once

#include "dynamics/model/parameters.hpp"
#include "files/archive.hpp"

namespace dyntrade {

/// The group /parameters of a results file. `sectors` is 0 for the one-sector model, whose files lack the parameters
/// of the other. Those that a file is too old to have keep their neutral values.
void transfer_parameters(archive::Saver& file, const Parameters& parameters, int sectors);
void transfer_parameters(archive::Loader& file, Parameters& parameters, int sectors);

}  // namespace dyntrade

#pragma once

#include "dynamics/model/economy.hpp"
#include "dynamics/model/parameters.hpp"
#include "files/archive.hpp"
#include "models/model.hpp"

namespace dyntrade::sectors {

/// The part of results.h5 that holds the sectors and the benchmark. The countries have been read before.
void save_economy(archive::Saver& file, const Economy& economy);
void load_economy(archive::Loader& file, Economy& economy);

/// The parameters that only this model has. Those that a file is too old to have keep their neutral values.
void save_parameters(archive::Saver& file, const Parameters& parameters, int sectors);
void load_parameters(archive::Loader& file, Parameters& parameters, int sectors);

/// The sectors and those parameters, among the arrays of a sweep's case.
void add_to_case(CaseOutput& output, const Economy& economy, const Parameters& parameters);

}  // namespace dyntrade::sectors

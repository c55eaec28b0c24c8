#pragma once

#include "dynamics/model/paths.hpp"
#include "dynamics/solve/problem.hpp"
#include "sectors/engine/layout.hpp"

/// First guesses. The first two give this rank's unknowns.
namespace dyntrade::sectors {

/// The same one-year equilibrium in every year, with no assets; the benchmark where `year` is null.
Buffer stay_at(const Layout& layout, const Problem& problem, const Paths* year);

/// A path from the problem's opening capital towards `destination`, a balanced steady state.
Buffer guess_path(const Layout& layout, const Problem& problem, const Paths& initial, const Paths& destination,
                  const Paths* on_impact = nullptr);

/// An earlier result as [year, country × unknown]. Throws InputError where it has other sectors.
Table unknowns_of(const Layout& layout, const Paths& earlier, const Problem& problem);

}  // namespace dyntrade::sectors

#pragma once

#include "sectors/solve/foreign_payments.hpp"
#include "sectors/solve/world.hpp"

namespace dyntrade::sectors {

/// Writes down the equilibrium of the model with sectors, and reports every field of its results. It also reports
/// "next_capital", "next_assets" and "numeraire". Collective among the ranks that share years.
void write_equations(Formulas& model, const World& world, ForeignPayments& foreign);

}  // namespace dyntrade::sectors

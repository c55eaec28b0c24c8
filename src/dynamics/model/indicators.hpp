#pragma once

#include <string_view>

#include "dynamics/model/formula_scope.hpp"
#include "dynamics/model/paths.hpp"

/// Real income, the real wage, employment by sector, trade flows and the like, as
/// postprocess/dyntrade_post/formulas.txt defines them. Nothing here is collective, and an unknown name throws
/// std::logic_error.
namespace dyntrade {

/// Nothing where the run stores no such variable.
std::optional<Table> stored_by_country(const Paths& paths, std::string_view name);

/// A variable of an equilibrium, or an indicator derived from them, in the rows that this rank holds.
Table by_country(const Paths& paths, std::string_view name);
Table by_sector(const Paths& paths, std::string_view name, const Parameters& parameters);

/// For the flows into some importers in one row of an equilibrium, which must outlive the result: the variables
/// importer_NAME and exporter_NAME. They are the countries' own, or those of one of their sectors.
FormulaScope::Lookup trading_partners(const Paths& paths, int row, Slice importers, std::optional<int> sector = {});

}  // namespace dyntrade

#pragma once

#include <functional>
#include <string_view>

#include "dynamics/model/paths.hpp"

/// Real GDP, the real wage, exports and the like. Their formulas are in postprocess/dyntrade_post/formulas.txt, which
/// the post-processing evaluates too. Nothing here is collective, and an unknown name throws std::logic_error.
namespace dyntrade {

/// A variable of an equilibrium, or an indicator derived from them, in the rows that this rank holds.
Table by_country(const Paths& paths, std::string_view name);
Table by_sector(const Paths& paths, std::string_view name);

/// The same from any variables, which all have the shape of `like`. `variable` gives null for a name that is none.
using Variables = std::function<const Table*(std::string_view name)>;
Table indicator(std::string_view name, const Table& like, const Variables& variable);

}  // namespace dyntrade

#pragma once

#include <optional>

#include "data/routes/route_rows.hpp"

namespace dyntrade {

/// Tariffs as the World Bank's WITS gives them: in per cent, by reporter, partner, product and kind of duty. Each row
/// of the answer is a route and a sector, with its products' rates and their mean. Nothing for a file in another
/// layout.
std::optional<RouteFile> read_wits_tariffs(const RouteSource& source, const RouteContext& context);

}  // namespace dyntrade

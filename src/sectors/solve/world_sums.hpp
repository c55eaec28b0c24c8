#pragma once

// The links between countries. Each refers to the layout, which must outlive it.

#include "sectors/solve/route_tables.hpp"

namespace dyntrade::sectors {

using Routes = std::shared_ptr<const RouteTable>;

/// Σ_j w_ijs x_js for each importer i, with one result for each table w.
std::unique_ptr<Link> sum_over_exporters(const Layout& layout, std::vector<Routes> tables);
/// Σ_i w_ijs x_is for each exporter j.
std::unique_ptr<Link> sum_over_importers(const Layout& layout, Routes table);
/// For each country, the sum of a value over all the countries of its bloc in that year's regime.
std::unique_ptr<Link> sum_over_bloc(const Layout& layout, std::vector<Regime> regimes);

}  // namespace dyntrade::sectors

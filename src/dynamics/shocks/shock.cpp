#include "dynamics/shocks/shock.hpp"

#include "base/slice.hpp"

namespace dyntrade {

bool lies_within(const ShockTarget& target, int countries, int sectors) {
  const auto is_country = [&](int country) { return Slice{0, countries}.contains(country); };
  const auto is_sector = [&](int sector) { return Slice{0, sectors}.contains(sector); };
  const std::vector<RoutePart> no_parts;
  const std::vector<RoutePart>& parts = target.parts ? *target.parts : no_parts;
  const auto is_part = [&](const RoutePart& part) {
    // Every model trades at least one good.
    return is_country(part.importer) && is_country(part.exporter) &&
           Slice{0, std::max(1, sectors)}.contains(part.sector);
  };
  const auto is_route = [&](const RouteShock& route) {
    const bool has_its_part = Slice{0, static_cast<int>(parts.size())}.contains(route.part) &&
                              parts[route.part].route() == std::tuple(route.importer, route.sector, route.exporter);
    if (route.part != RouteShock::whole) return has_its_part;
    return is_country(route.importer) && is_country(route.exporter) &&
           (route.sector == RouteShock::every_sector || is_sector(route.sector));
  };
  return std::ranges::all_of(target.importers, is_country) && std::ranges::all_of(target.exporters, is_country) &&
         std::ranges::all_of(target.countries, is_country) && std::ranges::all_of(target.sectors, is_sector) &&
         std::ranges::all_of(target.routes, is_route) && std::ranges::all_of(parts, is_part) &&
         std::ranges::is_sorted(parts, {}, &RoutePart::route);
}

}  // namespace dyntrade

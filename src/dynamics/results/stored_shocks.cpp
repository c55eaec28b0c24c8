#include "dynamics/results/stored_shocks.hpp"

namespace dyntrade {
namespace {

/// The first version of the format with pauses, precedence and parts of routes.
constexpr int version_with_parts = 3;

/// Stores one member of every record as a list. The first such list of a Loader sets the number of records.
template <class Records, class Value, class Record>
void transfer_column(auto& file, const std::string& path, Records& records, Value Record::*member, bool is_first,
                     std::string_view about) {
  std::vector<Value> values;
  values.reserve(records.size());
  for (const Record& record : records) values.push_back(record.*member);
  file.list(path, values, is_first ? archive::Length{} : archive::Length{static_cast<int>(records.size())}, about);
  if constexpr (!std::is_const_v<Records>) {
    records.resize(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) records[k].*member = values[k];
  }
}

/// Files of the one-sector model had no lists of sectors before version 3.
bool keeps(const archive::Saver& /*file*/, const std::string& /*path*/) { return true; }
bool keeps(archive::Loader& file, const std::string& path) { return file.reader().has(path); }

void transfer_shock(auto& file, const std::string& group, auto& shock, ShockLayout layout) {
  const auto [countries, sectors, version] = layout;
  file.attribute(group, "name", shock.name);
  file.choice(group, "kind", shock.kind, {shock_kind_names.begin(), shock_kind_names.end()});
  file.attribute(group, "size", shock.size);
  file.attribute(group, "start", shock.start);
  file.attribute(group, "phase_in", shock.phase_in);
  file.attribute(group, "end", shock.end);
  file.attribute(group, "announced", shock.announced);
  file.attribute(group, "trade_to_gdp", shock.trade_to_gdp);
  file.indices(group + "/importers", shock.importers, {}, countries, "Importers hit; none means all");
  file.indices(group + "/exporters", shock.exporters, {}, countries, "Exporters hit; none means all");
  file.indices(group + "/countries", shock.countries, {}, countries, "Countries hit; none means all");
  const bool lists_sectors = keeps(file, group + "/sectors");
  if (lists_sectors) file.indices(group + "/sectors", shock.sectors, {}, sectors, "Sectors hit; none means all");
  const auto column = [&](const char* name, auto member, std::string_view about, bool is_first = false) {
    transfer_column(file, group + name, shock.routes, member, is_first, about);
  };
  column("/route_sizes", &RouteShock::size, "Size of the shock on each listed route", true);
  column("/route_importers", &RouteShock::importer, "Importer of each listed route");
  column("/route_exporters", &RouteShock::exporter, "Exporter of each listed route");
  if (lists_sectors) column("/route_sectors", &RouteShock::sector, "Sector of each listed route; -1 means all");
  if (version < version_with_parts) return;
  column("/route_parts", &RouteShock::part, "Its place in /route_parts; -1 means the whole route");
  file.attribute(group, "since", shock.since);
  file.attribute(group, "precedence", shock.precedence);
  if (shock.kind == ShockKind::suspend)
    file.list(group + "/suspended", shock.suspended, {}, "The shocks that it switches off");
}

void transfer_parts(auto& file, auto& parts) {
  transfer_column(file, "/route_parts/share", parts, &RoutePart::share, true, "Each part's share of its route's trade");
  transfer_column(file, "/route_parts/tariff_gap", parts, &RoutePart::tariff_gap, false,
                  "Its tariff in force, less its route's");
  transfer_column(file, "/route_parts/importer", parts, &RoutePart::importer, false, "The importer of its route");
  transfer_column(file, "/route_parts/exporter", parts, &RoutePart::exporter, false, "The exporter of its route");
  transfer_column(file, "/route_parts/sector", parts, &RoutePart::sector, false, "The sector of its route");
}

}  // namespace

void transfer_shocks(archive::Saver& file, const std::vector<Shock>& shocks, ShockLayout layout) {
  file.attribute("/shocks", "count", static_cast<int>(shocks.size()));
  for (std::size_t n = 0; n < shocks.size(); ++n)
    transfer_shock(file, "/shocks/" + std::to_string(n), shocks[n], layout);
  const auto holder = std::ranges::find_if(shocks, [](const Shock& shock) { return shock.parts != nullptr; });
  if (holder != shocks.end()) transfer_parts(file, *holder->parts);
}

void transfer_shocks(archive::Loader& file, std::vector<Shock>& shocks, ShockLayout layout) {
  int count = 0;
  file.attribute("/shocks", "count", count);
  for (int n = 0; n < count; ++n) transfer_shock(file, "/shocks/" + std::to_string(n), shocks.emplace_back(), layout);
  std::shared_ptr<std::vector<RoutePart>> parts;
  if (file.reader().has("/route_parts")) transfer_parts(file, *(parts = std::make_shared<std::vector<RoutePart>>()));
  for (Shock& shock : shocks) {
    if (shock.on_routes()) shock.parts = parts;
    if (!lies_within(shock, layout.countries, layout.sectors))
      file.reader().refuse("/shocks has an index outside the countries, the sectors or /route_parts");
  }
}

}  // namespace dyntrade

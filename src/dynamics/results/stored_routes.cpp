#include "dynamics/results/stored_routes.hpp"

#include <numeric>

#include "dynamics/trade_model.hpp"

namespace dyntrade {
namespace {

constexpr std::string_view regime_description = "By year, the k of the /routes/k in force";
constexpr std::string_view bloc_description = "The group within which each country can trade";

std::string regime_group(std::size_t regime) { return "/routes/" + std::to_string(regime); }

/// One of the tables that every regime has.
struct RouteKind {
  /// Both are empty for the costs, which each model names for itself.
  std::string_view name, description;
  std::vector<Table> RoutesInForce::*in_force;
  Table RouteRegime::*stored;
  bool (*is_moved_by)(const Shock&);
};

/// Only results whose shocks have an export tax keep a table of them.
std::vector<RouteKind> route_kinds(const std::vector<Shock>& shocks) {
  std::vector<RouteKind> kinds{{"", "", &RoutesInForce::iceberg, &RouteRegime::iceberg,
                                [](const Shock& shock) { return shock.on_iceberg_costs(); }},
                               {"tariff", "Tariff rates", &RoutesInForce::tariff, &RouteRegime::tariff,
                                [](const Shock& shock) { return shock.on_tariffs(); }}};
  if (has_kind(shocks, ShockKind::export_tax)) {
    kinds.push_back({"export_tax", "Rates of export taxes", &RoutesInForce::export_tax, &RouteRegime::export_tax,
                     [](const Shock& shock) { return shock.kind == ShockKind::export_tax; }});
  }
  return kinds;
}

struct RouteTable {
  RouteTable(const Economy& economy, std::size_t regime, const RouteKind& kind) {
    const RouteTableNames names = trade_model(economy).route_table_names(economy);
    name = kind.name.empty() ? names.costs : std::string(kind.name);
    description = (kind.name.empty() ? names.costs_description : std::string(kind.description)) + ", " + names.axes;
    shape = {names.shape.begin(), names.shape.end()};
    path = regime_group(regime) + "/" + name;
    own_rows = regime_group(regime) + "/changed/" + name;
    importers = own_rows + "_importers";
  }

  archive::Shape shape_for(const std::vector<int>& some) const {
    archive::Shape smaller = shape;
    smaller[smaller.size() - 2] = some.size();
    return smaller;
  }

  std::string name, description, path;
  archive::Shape shape;
  /// For a virtual table, the paths of the rows that replace year 1's, and of the list of their importers.
  std::string own_rows, importers;
};

std::vector<int> all_importers(int countries) {
  std::vector<int> importers(countries);
  std::iota(importers.begin(), importers.end(), 0);
  return importers;
}

/// The importers whose rows of a table may differ in `year` from those of year 1.
std::vector<int> changed_importers(const Timeline& timeline, int countries, int year, const RouteKind& kind) {
  const auto differs = [&](const Shock& shock) {
    // An embargo on a part of a route changes the weights in all of its means.
    const bool matters =
        shock.kind == ShockKind::suspend || shock.kind == ShockKind::embargo || kind.is_moved_by(shock);
    return matters && shock.strength(year) != shock.strength(1);
  };
  const auto moves_border = [&](const Shock& shock) {
    return kind.name.empty() && shock.closes_borders() && shock.strength(year) != shock.strength(1);
  };
  if (std::ranges::any_of(timeline.shocks(), moves_border)) return all_importers(countries);
  const auto differs_at = [&](int shock) { return differs(timeline.shocks()[shock]); };
  std::vector<int> importers;
  for (int i = 0; i < countries; ++i) {
    if (std::ranges::any_of(timeline.schedule().shocks_into(i), differs_at)) importers.push_back(i);
  }
  return importers;
}

void save_regime(archive::Saver& file, const Solution& solution, const Timeline& timeline, std::size_t regime, int year,
                 bool whole) {
  const Economy& economy = solution.economy;
  const int countries = economy.countries();
  // The tables are worked out together, and only once if they need the same importers.
  RoutesInForce routes;
  std::vector<int> importers_of_routes;
  for (const RouteKind& kind : route_kinds(timeline.shocks())) {
    const RouteTable table(economy, regime, kind);
    const std::vector<int> importers =
        whole ? all_importers(countries) : changed_importers(timeline, countries, year, kind);
    if (!importers.empty() && importers != importers_of_routes) {
      routes = trade_model(economy).routes(solution, timeline, year, importers);
      importers_of_routes = importers;
    }
    const std::vector<Table>& rows = routes.*kind.in_force;
    if (std::ssize(importers) == countries) {
      file.stack(table.path, rows, table.shape, table.description);
      continue;
    }
    file.indices(table.importers, importers, {}, countries,
                 "The importers whose rows may differ from those of /routes/0");
    if (!importers.empty())
      file.stack(table.own_rows, rows, table.shape_for(importers), "The table's rows for those importers");
    file.derived([&](Hdf5Writer& writer) {
      writer.make_patched_array(table.path, table.shape, RouteTable(economy, 0, kind).path, importers, table.own_rows,
                                table.description);
    });
  }
  file.indices(regime_group(regime) + "/bloc", timeline.blocs(year), {}, countries, bloc_description);
}

void load_table(archive::Loader& file, const RouteTable& table, int countries, Table& values) {
  const int rows =
      static_cast<int>(std::accumulate(table.shape.begin(), table.shape.end() - 1, std::size_t{1}, std::multiplies{}));
  if (!file.reader().has(table.importers)) return file.array(table.path, values, rows, table.shape, "");
  // The checksum covers the stored rows and not the virtual table, which a second Loader therefore reads.
  std::vector<int> importers;
  file.indices(table.importers, importers, {}, countries, "");
  if (!importers.empty()) file.array(table.own_rows, values, 1, table.shape_for(importers), "");
  archive::Loader(file.reader()).array(table.path, values, rows, table.shape, "");
}

}  // namespace

void save_routes(archive::Saver& file, const Solution& solution, const Timeline& timeline) {
  const int years = solution.outcome.path.years();
  std::vector<int> first_years, regime_of_year;
  for (int year = 1; year <= years; ++year) {
    const auto same = std::ranges::find_if(first_years, [&](int first) { return timeline.same_routes(first, year); });
    regime_of_year.push_back(static_cast<int>(same - first_years.begin()));
    if (same == first_years.end()) first_years.push_back(year);
  }
  file.indices("/routes/regime", regime_of_year, {years}, years, regime_description);
  // A few whole tables take little space. Unlike virtual ones, HDF5 1.8 reads them, and they can be copied one by one.
  constexpr std::size_t few = 4;
  for (std::size_t k = 0; k < first_years.size(); ++k)
    save_regime(file, solution, timeline, k, first_years[k], k == 0 || first_years.size() <= few);
}

void load_routes(archive::Loader& file, StoredResults& stored) {
  const Economy& economy = stored.solution.economy;
  const int years = stored.solution.outcome.path.years(), countries = economy.countries();
  file.indices("/routes/regime", stored.regime_of_year, {years}, years, regime_description);
  stored.regimes.resize(std::ranges::max(stored.regime_of_year) + 1);
  for (std::size_t k = 0; k < stored.regimes.size(); ++k) {
    RouteRegime& regime = stored.regimes[k];
    for (const RouteKind& kind : route_kinds(stored.solution.experiment.shocks))
      load_table(file, RouteTable(economy, k, kind), countries, regime.*kind.stored);
    file.indices(regime_group(k) + "/bloc", regime.bloc, {countries}, countries, bloc_description);
  }
}

}  // namespace dyntrade

#include "dynamics/model/indicators.hpp"

#include <algorithm>

namespace dyntrade {
namespace {

/// Null where there is no such field, or the run does not store it.
const Table* table_named(std::string_view name, const auto& fields, const auto& tables) {
  const auto field = std::ranges::find_if(fields, [&](const auto& one) { return one.name == name; });
  return field == fields.end() || (tables.*field->table).columns() == 0 ? nullptr : &(tables.*field->table);
}

const Table* country_table(const Paths& paths, std::string_view name) {
  const Table* common = table_named(name, path_fields(), paths);
  return common != nullptr ? common : table_named(name, sector_model_fields(), paths.sectors);
}

Table filled_from(Table shape, const Table& values) {
  std::ranges::copy(values.values(), shape.values().begin());
  return shape;
}

}  // namespace

std::optional<Table> stored_by_country(const Paths& paths, std::string_view name) {
  const Table* table = country_table(paths, name);
  return table != nullptr ? std::optional(*table) : std::nullopt;
}

Table by_country(const Paths& paths, std::string_view name) {
  const auto variable = [&](std::string_view word) { return stored_by_country(paths, word); };
  return FormulaScope({"by country"}, variable).table(name, paths.gdp);
}

Table by_sector(const Paths& paths, std::string_view name, const Parameters& parameters) {
  // The formulas see a row for each year and country, and a column for each sector.
  const int rows = paths.held_years().count * paths.countries(), sectors = paths.sector_count();
  FormulaScope scope({"by sector"}, [&](std::string_view word) {
    const bool of_country = drop_prefix(word, "country_");
    const Table* table = of_country ? country_table(paths, word) : table_named(word, sector_fields(), paths.sectors);
    return table != nullptr ? std::optional(filled_from(Table(rows, of_country ? 1 : sectors), *table)) : std::nullopt;
  });
  Table resource_share(1, sectors);
  for (int s = 0; s < sectors; ++s) resource_share(0, s) = parameters.resource_share_in(s);
  scope.set("resource_share", std::move(resource_share));
  return filled_from(Table::like(paths.sectors.output), scope.table(name, Table(rows, sectors)));
}

FormulaScope::Lookup trading_partners(const Paths& paths, int row, Slice importers, std::optional<int> sector) {
  return [&paths, row, importers, sector](std::string_view name) -> std::optional<Table> {
    const bool of_importer = drop_prefix(name, "importer_");
    if (!of_importer && !drop_prefix(name, "exporter_")) return std::nullopt;
    const Table* table = sector ? table_named(name, sector_fields(), paths.sectors) : country_table(paths, name);
    if (table == nullptr) return std::nullopt;
    const int width = table->columns() / paths.countries();
    const Slice countries = of_importer ? importers : Slice{0, paths.countries()};
    Table values = of_importer ? Table(countries.count, 1) : Table(1, countries.count);
    for (const int i : countries) values.values()[i - countries.first] = (*table)(row, i * width + sector.value_or(0));
    return values;
  };
}

}  // namespace dyntrade

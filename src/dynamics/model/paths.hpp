#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "dynamics/model/parameters.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// What the model with sectors adds to an equilibrium. A table that the run does not store has no columns.
struct SectorPaths {
  /// [year, country]
  Table transfers, export_tax_revenue;
  /// [year, country × sector]
  Table output, value_added, price, unit_cost, spending, exports, imports, home_share;
  /// The same, but stored only under a friction. by_sector in indicators.hpp gives them for any run.
  Table best_price, capital, investment, employment, incumbents, hires;
};

struct Field;

/// An equilibrium as [year, country] tables; row 0 is year 1, and a steady state has one row. Nominal values are
/// in units that make world GDP 1 in every year; blocs that do not trade keep their initial shares of it.
struct Paths {
  Table gdp, consumption, investment, capital, assets;
  Table price_consumption, price_investment, price_intermediates, price_capital, wage, rental_rate;
  Table net_exports, current_account, home_share, interest_rate, tariff_revenue;
  Table intermediates_produced, intermediates_used, population;
  /// The stocks carried out of the last year, by country.
  std::vector<double> final_capital, final_assets;
  SectorPaths sectors;
  /// The ranks that hold the years of every table between them. In a path that the library returns, this rank holds
  /// all.
  Communicator holders;

  Paths() = default;
  Paths(int years, int countries);
  int years() const { return gdp.rows(); }
  int countries() const { return gdp.columns(); }
  double transfer(int row, int country) const { return or_zero(sectors.transfers, row, country); }
  double export_tax_revenue(int row, int country) const { return or_zero(sectors.export_tax_revenue, row, country); }
  /// From tariffs and export taxes together.
  double revenue(int row, int country) const { return tariff_revenue(row, country) + export_tax_revenue(row, country); }
  /// 0 in the one-sector model.
  int sector_count() const { return sectors.output.columns() / std::max(1, countries()); }
  /// The fields that it stores, whether one of them has this Field::path, and their tables.
  std::vector<Field> fields() const;
  bool has(std::string_view path) const;
  std::vector<Table*> tables();
  std::vector<const Table*> tables() const;

  Slice held_years() const { return gdp.held(); }
  /// The next three are collective over the holders. This one gives every rank one row, as an equilibrium of one year.
  Paths one_year(int row) const;
  /// Gives rank 0 every year, and the other ranks nothing.
  Paths gathered() const;
  /// Gives every rank one number for each country, which `of_country` finds from its capital in years 1 to T + 1.
  std::vector<double> from_capital(
      const std::function<double(std::span<const double> capital, int country)>& of_country) const;

  /// World (exports + imports)/GDP in one row, in per cent, with flows valued before tariffs.
  double trade_to_gdp(int row) const;

 private:
  static double or_zero(const Table& table, int row, int column) {
    return table.columns() > 0 ? table(row, column) : 0;
  }
};

// Each table above is declared once more below, and nowhere else. The exchange between ranks, deflation, surprises,
// results files, sweeps and the exported tables all go by these declarations.

enum class FieldKind {
  real,
  /// The model gives it in floating units, and it is then divided by the price level.
  nominal,
  /// A real stock at the start of the year, which a surprise inherits. It is 0 in a sector with no value added.
  stock,
  /// It follows from the other fields by the households' accounts, so no model gives it.
  from_accounts
};

template <class Holder>
struct FieldDeclaration {
  /// As results.h5 has it.
  std::string_view name;
  Table Holder::*table;
  FieldKind kind;
  std::string_view description;
  /// Its value in results that were stored before it existed. Every new field needs one, or else a friction.
  std::optional<double> neutral = std::nullopt;
  /// If set, only runs with this friction store it, in every equilibrium. formulas.txt gives its value in the others.
  bool Frictions::*friction = nullptr;
};
using PathField = FieldDeclaration<Paths>;
using SectorField = FieldDeclaration<SectorPaths>;

/// The fields of every model.
inline std::span<const PathField> path_fields() {
  using enum FieldKind;
  static constexpr auto fields = std::to_array<PathField>({
      {"gdp", &Paths::gdp, nominal, "Factor income Y = wL + rK, as a share of world GDP"},
      {"consumption", &Paths::consumption, real, "Real consumption C"},
      {"investment", &Paths::investment, real, "Real investment X"},
      {"capital", &Paths::capital, stock, "Capital K at the start of the year"},
      {"assets", &Paths::assets, from_accounts,
       "Net foreign assets A at the start of the year, in units of the year before"},
      {"price_consumption", &Paths::price_consumption, nominal, "Price of consumption P_c"},
      {"price_investment", &Paths::price_investment, nominal, "Price of investment P_x"},
      {"price_intermediates", &Paths::price_intermediates, nominal, "Price of the bundle of intermediates P_m"},
      {"price_capital", &Paths::price_capital, nominal, "Value Q of a unit of installed capital"},
      {"wage", &Paths::wage, nominal, "Wage w"},
      {"rental_rate", &Paths::rental_rate, nominal, "Rental rate of capital r"},
      {"net_exports", &Paths::net_exports, from_accounts, "Exports less imports, both before tariffs"},
      {"current_account", &Paths::current_account, from_accounts, "Next year's assets less this year's"},
      {"home_share", &Paths::home_share, real, "Share of spending on intermediates that goes to home producers"},
      {"interest_rate", &Paths::interest_rate, from_accounts,
       "Interest rate q on the assets held at the start of the year"},
      {"tariff_revenue", &Paths::tariff_revenue, nominal, "Tariff revenue R, paid to the importer's household"},
      {"intermediates_produced", &Paths::intermediates_produced, nominal, "Value G of intermediates produced"},
      {"intermediates_used", &Paths::intermediates_used, nominal, "Value M of intermediates used, tariffs included"},
      {"population", &Paths::population, real, "Population L"},
  });
  return fields;
}

/// Those by country that only the model with sectors has.
inline std::span<const SectorField> sector_model_fields() {
  using enum FieldKind;
  static constexpr auto fields = std::to_array<SectorField>({
      {"transfers", &SectorPaths::transfers, nominal, "The lasting transfer that pays for the deficit"},
      {"export_tax_revenue", &SectorPaths::export_tax_revenue, nominal,
       "Revenue from export taxes, paid to the exporter's household", 0.0},
  });
  return fields;
}

/// Those by sector.
inline std::span<const SectorField> sector_fields() {
  using enum FieldKind;
  static constexpr auto fields = std::to_array<SectorField>({
      {"output", &SectorPaths::output, nominal, "Value G of the sector's output, as a share of world GDP"},
      {"value_added", &SectorPaths::value_added, nominal, "The sector's value added"},
      {"price", &SectorPaths::price, nominal, "Price of the sector's goods to the country's buyers; 1 at the start"},
      {"unit_cost", &SectorPaths::unit_cost, nominal, "Unit cost of the country's own producers; 1 at the start"},
      {"spending", &SectorPaths::spending, nominal,
       "Spending M on the sector's goods from all origins, tariffs included"},
      {"exports", &SectorPaths::exports, nominal, "Exports, before tariffs"},
      {"imports", &SectorPaths::imports, nominal, "Imports, before tariffs"},
      {"home_share", &SectorPaths::home_share, real, "Share of that spending that goes to home producers"},
      {"best_price", &SectorPaths::best_price, nominal,
       "What the price would be if every buyer could change suppliers at once", std::nullopt, &Frictions::sourcing},
      {"capital", &SectorPaths::capital, stock, "The sector's capital at the start of the year", std::nullopt,
       &Frictions::capital},
      {"investment", &SectorPaths::investment, real, "Real investment in the sector's capital", std::nullopt,
       &Frictions::capital},
      {"employment", &SectorPaths::employment, real, "Employment; the country's starting population is 1", std::nullopt,
       &Frictions::labour},
      {"incumbents", &SectorPaths::incumbents, stock, "Last year's employment per head of the population", std::nullopt,
       &Frictions::labour},
      {"hires", &SectorPaths::hires, real, "Workers hired in the year, per head of the population", std::nullopt,
       &Frictions::labour},
  });
  return fields;
}

/// A field of any of the three lists.
struct Field {
  std::string_view name;
  /// The name, after "sectors/" for a field by sector. No two fields have the same.
  std::string path;
  bool by_sector;
  /// Its columns for each country.
  int width;
  FieldKind kind;
  std::string_view description;
  std::optional<double> neutral;
  bool Frictions::*friction;
  std::function<Table&(Paths&)> table_of;

  Table& of(Paths& paths) const { return table_of(paths); }
  const Table& of(const Paths& paths) const { return table_of(const_cast<Paths&>(paths)); }
};

/// The fields that a run stores with these frictions and so many sectors, which is 0 for the one-sector model.
std::vector<Field> fields_of(int sectors, const Frictions& frictions = {});
/// Those that any run with so many sectors may store.
std::vector<Field> possible_fields(int sectors);

}  // namespace dyntrade

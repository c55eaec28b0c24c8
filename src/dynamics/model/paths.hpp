#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade {

/// What the model with sectors adds to an equilibrium. Its tables are [year, country × sector], but for `transfers`,
/// which is [year, country]. All are empty in the one-sector model.
struct SectorPaths {
  Table transfers;
  Table output, value_added, price, unit_cost, spending, exports, imports, home_share;

  bool empty() const { return transfers.columns() == 0; }
};

struct SectorField {
  std::string_view name;
  Table SectorPaths::*table;
  std::string_view description;
};

/// Every table of SectorPaths that is by sector, under the name that results.h5 gives it.
std::span<const SectorField> sector_fields();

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
  double transfer(int row, int country) const { return sectors.empty() ? 0 : sectors.transfers(row, country); }
  /// All its tables, those of the sectors included where it has them.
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
};

struct PathField {
  std::string_view name;
  Table Paths::*table;
  std::string_view description;
};

/// Every table of Paths, under the name that results.h5 gives it.
std::span<const PathField> path_fields();

}  // namespace dyntrade

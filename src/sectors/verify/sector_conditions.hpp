#pragma once

#include "dynamics/verify/conditions.hpp"

// The conditions of docs/sectors.md and docs/gradual.md. Countries are i, or j where they export, and sectors are s.

namespace dyntrade::verify {

/// A Year of the model with sectors.
struct SectorYear {
  const Context& context;
  const Year& year;
  const Parameters& parameters = context.parameters;
  const SectorEconomy& benchmark = *context.economy.sectors;

  SectorYear(const Context& given, const Year& which) : context(given), year(which) {}

  int sectors() const { return benchmark.sectors(); }
  double operator()(Table Paths::*table, int i) const { return year(table, i); }
  double operator()(Table SectorPaths::*table, int i, int s) const {
    return (year.paths->sectors.*table)(year.row, i * sectors() + s);
  }
  /// The sum over a country's sectors of `value(s)`, or of a table.
  double sum(auto value) const {
    double result = 0;
    for (int s = 0; s < sectors(); ++s) result += value(s);
    return result;
  }
  double total(Table SectorPaths::*table, int i) const {
    return sum([&](int s) { return (*this)(table, i, s); });
  }

  /// The shares of value added that capital and labour earn.
  double capital_share(int i) const { return context.economy.capital_shares[i]; }
  double labour_share(int i, int s) const { return 1 - capital_share(i) - parameters.resource_share_in(s); }
  double first_value_added(int i, int s) const { return benchmark.value_added_shares(i, s) * benchmark.output(i, s); }
  bool holds_factors(int i, int s) const { return first_value_added(i, s) > 0; }
  /// In the benchmark there is one unit of labour, so this is the wage bill too.
  double first_wage(int i) const {
    return sum([&](int s) { return labour_share(i, s) * first_value_added(i, s); });
  }

  /// What a sector pays. Without the friction, all pay the same.
  double rental(int i, int s) const {
    if (!year.frictions.capital || !holds_factors(i, s)) return year(&Paths::rental_rate, i);
    return capital_share(i) * (*this)(&SectorPaths::value_added, i, s) / (*this)(&SectorPaths::capital, i, s);
  }
  double wage(int i, int s) const {
    if (!year.frictions.labour || !holds_factors(i, s)) return year(&Paths::wage, i);
    return labour_share(i, s) * (*this)(&SectorPaths::value_added, i, s) / (*this)(&SectorPaths::employment, i, s);
  }

  void record(std::string_view condition, int i, double error) const {
    context.errors.record(condition, year.place, i, error);
  }
  /// For a gap in money, which is measured against the country's GDP.
  void record_value(std::string_view condition, int i, double gap) const {
    record(condition, i, gap / year(&Paths::gdp, i));
  }
};

/// Zero profits, the prices of the two final goods, and what each sector pays for factors and inputs.
void check_firms(const SectorYear& now, int i, const std::vector<Shock>& shocks);

/// Builds every bilateral flow. `routes` is null for the world without shocks. Where buyers change suppliers slowly,
/// `weights` are last year's supplier weights by sector, which it brings up to this year; otherwise it is null.
void check_trade(const SectorYear& now, const RouteRegime* routes, std::vector<Table>* weights);

/// In results with the friction on capital: what holds within any equilibrium, and what links the years of a path.
void check_sector_capital(const SectorYear& now, int i);
void check_capital_path(std::span<const SectorYear> path, int i);

/// The same for the friction on labour.
void check_employment(const SectorYear& now, int i);
void check_labour_path(std::span<const SectorYear> path, int i);
void check_worker_gains(const Context& context, const StoredResults& results);

}  // namespace dyntrade::verify

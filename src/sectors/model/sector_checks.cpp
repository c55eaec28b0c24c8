#include "sectors/model/sector_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/model/sector_economy.hpp"
#include "sectors/model/parameter_checks.hpp"

namespace dyntrade::sectors {
namespace {

void require_values(const char* field, std::span<const double> values, std::size_t count, double above) {
  if (values.size() != count)
    throw InputError(fmt::format("{} has {} values; it must have {}", field, values.size(), count));
  const auto wrong =
      std::ranges::find_if_not(values, [above](double value) { return value > above && std::isfinite(value); });
  if (wrong != values.end())
    throw InputError(fmt::format("{} holds {}, which is out of its range; correct it", field, *wrong));
}

void require_tables(const char* field, const std::vector<Table>& tables, std::size_t count, int rows, int columns,
                    double above) {
  const auto fits = [&](const Table& table) { return table.rows() == rows && table.columns() == columns; };
  if (tables.size() != count || !std::ranges::all_of(tables, fits)) {
    throw InputError(fmt::format("{} must be {} tables of {} by {}", field, count, rows, columns));
  }
  for (const Table& table : tables) require_values(field, table.values(), table.values().size(), above);
}

/// As bounds for require_values: values that may be zero, and values of either sign.
constexpr double from_zero = -std::numeric_limits<double>::min();
constexpr double any_sign = -std::numeric_limits<double>::infinity();

}  // namespace

void check_sector_data(const WorldData& world, const Parameters& parameters) {
  const SectorData& data = *world.sectors;
  const int countries = world.countries(), sectors = data.sectors();
  if (countries == 0 || sectors == 0 || std::ssize(world.name) != countries || std::ssize(data.name) != sectors ||
      std::ssize(data.theta) != sectors) {
    throw InputError(
        "WorldData needs a code and a name for each country, and SectorData a code, a name and a theta for each "
        "sector");
  }
  if (!parameters.sector_theta.empty()) require_values("Parameters::sector_theta", parameters.sector_theta, sectors, 0);
  check_sector_lists(parameters, sectors);
  for (const double theta : data.theta) {
    if (!std::isnan(theta)) require_values("SectorData::theta", {&theta, 1}, 1, 0);
  }
  require_tables("SectorData::flows", data.flows, sectors, countries, countries, from_zero);
  require_tables("SectorData::tariffs", data.tariffs, sectors, countries, countries, -1);
  if (!data.deficits.empty()) require_values("SectorData::deficits", data.deficits, countries, any_sign);
  if (data.inputs.empty()) return;
  require_tables("SectorData::inputs", data.inputs, countries, sectors, sectors, from_zero);
  require_tables("SectorData::consumption and investment", {data.consumption, data.investment}, 2, countries, sectors,
                 from_zero);
}

void check_sector_economy(const Economy& economy) {
  const SectorEconomy& benchmark = *economy.sectors;
  const int countries = economy.countries(), sectors = static_cast<int>(economy.sector_code.size());
  const Fundamentals& given = economy.fundamentals;
  for (const auto& [field, values] :
       {std::pair{"Economy::fundamentals.population", &given.population},
        {"Economy::fundamentals.technology", &given.technology},
        {"Economy::fundamentals.productivity_consumption", &given.productivity_consumption},
        {"Economy::fundamentals.productivity_investment", &given.productivity_investment},
        {"Economy::gdp_guess", &economy.gdp_guess},
        {"Economy::capital_shares", &economy.capital_shares},
        {"SectorEconomy::gdp", &benchmark.gdp},
        {"SectorEconomy::consumption", &benchmark.consumption},
        {"SectorEconomy::investment", &benchmark.investment}}) {
    require_values(field, *values, countries, 0);
  }
  require_values("SectorEconomy::transfers", benchmark.transfers, countries, any_sign);
  require_values("SectorEconomy::theta", benchmark.theta, sectors, 0);
  require_tables("SectorEconomy::trade_shares", benchmark.trade_shares, sectors, countries, countries, from_zero);
  require_tables("SectorEconomy::tariffs", benchmark.tariffs, sectors, countries, countries, -1);
  require_tables("SectorEconomy::use_shares", benchmark.use_shares, countries, sectors + 2, sectors, from_zero);
  require_tables("SectorEconomy::value_added_shares", {benchmark.value_added_shares}, 1, countries, sectors, any_sign);
  require_tables("SectorEconomy::output and spending", {benchmark.output, benchmark.spending}, 2, countries, sectors,
                 from_zero);
}

}  // namespace dyntrade::sectors

#include "data/reading/usual_columns.hpp"

#include <cmath>

#include "base/format.hpp"

namespace dyntrade::data_files {
namespace {

constexpr double largest_number = 1e100;

}  // namespace

CsvColumn exporter_column() {
  return {"exporter",
          {"iso_o", "iso3_o", "origin", "orig", "from", "exporter_iso", "exporter_iso3", "exporter_code", "origin_iso",
           "iso_exporter", "exp"}};
}

CsvColumn importer_column() {
  return {"importer",
          {"iso_d", "iso3_d", "destination", "dest", "to", "importer_iso", "importer_iso3", "importer_code",
           "destination_iso", "iso_importer", "imp"}};
}

CsvColumn value_column() {
  return {
      "value",
      {"flow", "trade", "trade_value", "primary_value", "trade_value_usd", "Trade Value (US$)", "exports", "imports"}};
}

CsvColumn sector_column() { return {"sector", {"industry", "sector_code", "industry_code"}, false}; }

CsvColumn year_column() {
  return {.name = "year", .aliases = {"period", "refyear", "yr", "time"}, .required = false, .is_tallied = true};
}

const std::vector<CountryColumn>& country_columns() {
  // The short aliases are the Penn World Table's.
  static const std::vector<CountryColumn> columns{
      {{"population", {"pop"}}, &WorldData::population},
      {{"gdp_ppp", {"cgdpo"}}, &WorldData::gdp_ppp},
      {{"price_consumption", {"pl_c"}}, &WorldData::price_consumption},
      {{"price_investment", {"pl_i"}}, &WorldData::price_investment},
      {{"price_intermediates"}, &WorldData::price_intermediates},
      {{"gdp_nominal", {"nominal_gdp"}, false}, &WorldData::gdp_nominal},
      {{"capital", {}, false}, &WorldData::capital},
      {{"investment_share", {"csh_i"}, false}, &WorldData::investment_share}};
  return columns;
}

double checked_number(const CsvTable& table, int row, int column, bool zero_allowed, Faults& faults) {
  const double value = table.number(row, column, faults);
  if (std::isnan(value) || (value == 0 && zero_allowed) || (value > 1 / largest_number && value < largest_number))
    return value;
  const std::string fault = value > 0      ? "far outside any real range; check it, or change its units"
                            : zero_allowed ? "negative; correct it, or write 0 for no trade"
                                           : "it must be above 0; correct it, or list the country in economy.drop";
  faults.add(table.place(row),
             fmt::format("{} is {}: {}", table.header()[column], in_quotes(table.text(row, column)), fault));
  return NAN;
}

double number_or_zero(const CsvTable& table, int row, int column) {
  if (cannot_be_number(table.text(row, column))) return 0;
  Faults ignored;
  const double value = table.number(row, column, ignored);
  return value > 0 && value < largest_number ? value : 0;
}

}  // namespace dyntrade::data_files

#include "data/data_keys.hpp"

namespace dyntrade {

std::vector<Key> data_keys() {
  return {key_with_default("economy.data", Type::text, "world2011",
                           "A built-in name, or a folder or file of flows relative to the scenario file"),
          optional_key("economy.year", Type::integer, 2011, "The year to read from files that hold several"),
          optional_key("economy.drop", Type::texts, Value::list({"VEN"}),
                       "Countries or groups to leave out; sales to them become home sales"),
          optional_key("economy.keep", Type::texts, Value::list({"USA", "CHN", "DEU"}),
                       "The countries or groups to keep; all that countries.csv lists if unset"),
          one_of({"drop", "pool"},
                 optional_key("economy.rest", Type::text, "pool",
                              "Drops the other countries, or pools them as ROW; with keep, drop if unset")),
          key_with_default("economy.trade_scale", Type::number, 1.0,
                           "Multiplies trade.csv's values into the units of gross_output", Range::above(0)),
          one_of({"exporter", "importer"},
                 optional_key("economy.matrix_rows", Type::text, "exporter",
                              "What the rows are, where trade.csv is a matrix that does not say")),
          one_of({"point", "comma"}, optional_key("economy.decimal", Type::text, "point",
                                                  "The decimal mark, where a file's numbers leave it open")),
          optional_key("economy.encoding", Type::text, "windows-1250", "The code page of files that are not Unicode"),
          optional_key("economy.columns.NAME", Type::text, "partnerISO",
                       "The header under which countries.csv or trade.csv has one of our columns, such as exporter"),
          optional_key("economy.where.NAME", Type::texts, Value::list({"Manufacturing"}),
                       "Reads only the flows that have one of these values in the column with this header"),
          optional_key("economy.merge.CODE", Type::texts, Value::list({"CZE", "HUN", "POL"}),
                       "Countries or groups to add up into one region with this code"),
          optional_key("economy.names.CODE", Type::text, "Central Europe",
                       "The name under which results show this country, region or sector")};
}

std::vector<Key> sector_data_keys() {
  return {
      optional_key("economy.trade", Type::text, "BACI_HS17_V202501.zip",
                   "A file of flows to read in place of the folder's trade.csv"),
      optional_key("economy.products", Type::text, "products.csv",
                   "A file that gives products their sectors, by the start of their codes"),
      optional_key("economy.files.NAME.columns.NAME", Type::text, "OBS_VALUE",
                   "As economy.columns, for one file: countries, trade, sectors, use, gross_output, products, tariffs "
                   "or deficits"),
      optional_key("economy.files.NAME.where.NAME", Type::texts, Value::list({"MFN"}),
                   "As economy.where, for one of those files"),
      one_of(
          {"prices", "shares"},
          optional_key(
              "economy.calibration", Type::text, "shares",
              "The one-sector model, from prices, or the model with sectors and deficits, from shares; by the data")),
      optional_key(
          "economy.deficits", Type::text, "observed",
          "With shares: the lasting deficits. They are observed if unset; or none, or a file of iso and value"),
      optional_key("economy.tariffs", Type::text, "tariffs.csv",
                   "With shares: a file of routes with the tariffs in force"),
      optional_key("economy.merge_sectors.CODE", Type::texts, Value::list({"A01", "A02", "A03"}),
                   "With shares: sectors or groups to add up into one with this code")};
}

}  // namespace dyntrade

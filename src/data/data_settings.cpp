#include "data/data_settings.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/countries/country_codes.hpp"
#include "data/data_cache.hpp"
#include "data/reading/usual_columns.hpp"

namespace dyntrade {
namespace {

using Names = std::vector<std::string>;

Names codes(const Settings& settings, const std::string& key) {
  Names result = settings.texts(key);
  for (std::string& code : result) code = data_files::country_code(code);
  return result;
}

/// By kind of file, the columns that a user may give other headers.
std::map<std::string, Names> columns_by_file() {
  const Names routes{"importer", "exporter", "value", "sector", "product", "start", "end", "year"};
  std::map<std::string, Names> columns{
      {"countries", {"iso", "name", "year", "gross_output"}},
      {"trade", {"exporter", "importer", "value", "year", "product", "sector", "tariff"}},
      {"sectors", {"sector", "name", "theta"}},
      {"use", {"country", "sector", "user", "value", "year"}},
      {"gross_output", {"country", "sector", "value", "year"}},
      {"products", {"product", "sector"}},
      {"deficits", {"iso", "value", "year"}},
      {"tariffs", routes}};
  for (const auto& numeric : data_files::country_columns()) columns["countries"].push_back(numeric.column.name);
  return columns;
}

FileOptions options_in(const Settings& settings, const std::string& table, const Names& known) {
  FileOptions options;
  for (const std::string& name : settings.children(table + ".columns")) {
    const std::string key = fmt::format("{}.columns.{}", table, name);
    if (std::ranges::count(known, name) == 0)
      throw InputError(
          fmt::format("{} is no column of ours; the nearest is '{}'", settings.place(key), nearest(name, known)));
    options.headers[name] = settings.text(key);
  }
  for (const std::string& name : settings.children(table + ".where"))
    options.where[name] = settings.texts(fmt::format("{}.where.{}", table, name));
  return options;
}

void read_file_options(const Settings& settings, DataOptions& options) {
  const std::map<std::string, Names> columns = columns_by_file();
  Names shared = columns.at("countries"), files;
  shared.insert(shared.end(), columns.at("trade").begin(), columns.at("trade").end());
  FileOptions own = options_in(settings, "economy", shared);
  options.csv.headers = std::move(own.headers);
  for (const auto& entry : columns) files.push_back(entry.first);
  for (const std::string& file : settings.children("economy.files")) {
    if (!columns.contains(file)) {
      throw InputError(fmt::format("{} is none of our files; name one of {}", settings.place("economy.files." + file),
                                   listed(files)));
    }
    options.files[file] = options_in(settings, "economy.files." + file, columns.at(file));
  }
  options.files["trade"].where.merge(own.where);
}

}  // namespace

FileOptions file_options(const Settings& settings, const std::string& table) {
  return options_in(settings, table, columns_by_file().at("tariffs"));
}

DataOptions data_options(const Settings& settings) {
  DataOptions options{.csv = csv_options(settings), .trade_scale = settings.number("economy.trade_scale")};
  options.csv.headers_can_be_set = true;
  read_file_options(settings, options);
  if (settings.has("economy.year")) options.year = settings.integer("economy.year");
  if (settings.has("economy.matrix_rows")) {
    options.matrix_rows =
        settings.text("economy.matrix_rows") == "exporter" ? MatrixRows::exporters : MatrixRows::importers;
  }
  if (settings.has("economy.drop")) options.drop = codes(settings, "economy.drop");
  if (settings.has("economy.keep")) {
    options.keep = codes(settings, "economy.keep");
    if (options.keep.empty())
      throw InputError(settings.place("economy.keep") + ": the list is empty; name the countries, or remove the key");
  }
  if (settings.has("economy.rest")) options.rest = settings.text("economy.rest") == "pool" ? Rest::pool : Rest::drop;
  for (const std::string key : {"year", "drop", "keep", "products"})
    options.places[key] = settings.place("economy." + key);
  for (const std::string& name : settings.children("economy.merge")) {
    options.merge.push_back({data_files::country_code(name), codes(settings, "economy.merge." + name)});
    options.places["merge." + options.merge.back().code] = settings.place("economy.merge." + name);
  }
  for (const std::string& code : settings.children("economy.names")) {
    options.names[data_files::country_code(code)] = settings.text("economy.names." + code);
    options.places["names." + data_files::country_code(code)] = settings.place("economy.names." + code);
  }
  if (settings.has("economy.trade")) options.trade_file = settings.path("economy.trade");
  if (settings.has("economy.products")) options.products = open_table(settings.path("economy.products"));
  options.scales_theta = settings.has("model.theta_scale");
  for (const auto& [key, value, origin] : settings.entries()) {
    if (key.starts_with("groups.")) options.groups.set(key, value, origin);
    if (value.is_text()) options.named_files.push_back(origin.folder / value.text());
  }
  return options;
}

SectorOptions sector_options(const Settings& settings, DataOptions& data) {
  SectorOptions options;
  for (const std::string& code : settings.children("economy.merge_sectors")) {
    options.merge.push_back({code, codes(settings, "economy.merge_sectors." + code)});
    data.places["merge_sectors." + code] = settings.place("economy.merge_sectors." + code);
  }
  if (names_deficits_file(settings)) options.deficits_file = settings.path("economy.deficits");
  options.no_deficits = settings.has("economy.deficits") && lower_case(settings.text("economy.deficits")) == "none";
  if (settings.has("economy.tariffs")) {
    options.tariffs_file = settings.path("economy.tariffs");
    data.places["tariffs"] = settings.place("economy.tariffs");
  }
  return options;
}

}  // namespace dyntrade

#include "data/sector_folder.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "data/reading/economy/final_checks.hpp"
#include "data/reading/economy/further_files.hpp"
#include "data/reading/year_rows.hpp"

namespace dyntrade {
namespace {

using namespace data_files;
using published::ProductMap;

std::optional<DataFile> file_if_present(const std::filesystem::path& folder, const std::string& name,
                                        const DataOptions& options) {
  std::error_code absent;
  const std::filesystem::path file = data_file(folder, name);
  return std::filesystem::exists(file, absent) ? std::optional(open_table(file, options.year)) : std::nullopt;
}

/// The countries are those of countries.csv, or else of gross_output.csv, or else of the flows.
std::pair<ListedCountries, TradeFile> list_countries_and_open_trade(SectorFiles& files,
                                                                    const std::optional<ProductMap>& products,
                                                                    Context& context) {
  const RegionMembers regions = read_regions(files.regions, context);
  if (!files.countries && !files.gross_output) {
    TradeFile trade = open_trade(std::move(files.trade), nullptr, products, context);
    const auto is_in_flows = [&](const std::string& code) { return has_code(trade.file, code, context); };
    ListedCountries listed =
        list_countries_of(trade.file.name, countries_in_trade(trade, context), regions, is_in_flows, context);
    return {std::move(listed), std::move(trade)};
  }
  const auto is_in_flows = [&](const std::string& code) { return has_code(files.trade, code, context); };
  ListedCountries listed =
      files.countries ? read_countries(std::move(*files.countries), regions, is_in_flows, context)
                      : list_countries_of(files.gross_output->name, countries_in_output(*files.gross_output, context),
                                          regions, is_in_flows, context);
  TradeFile trade = open_trade(std::move(files.trade), &listed.roster, products, context);
  return {std::move(listed), std::move(trade)};
}

/// A map that the flows do not use is for files of tariffs, so it must lead to the sectors of the data.
void check_product_map(const ProductMap& products, const Sales& sales, Context& context) {
  if (sales.record.used_product_map || sales.sectors.data.sectors() == 1) return;
  for (const std::string& code : products.sectors) {
    if (sales.sectors.find(code)) continue;
    return context.faults.add(context.options.place("products"),
                              fmt::format("{} is no sector of the data, and {} has no column of products; name that "
                                          "column in economy.columns.product, "
                                          "or add sectors up with economy.merge_sectors",
                                          in_quotes(code), sales.record.file));
  }
}

/// Where no file lists the sectors, a slip in one row's code makes a sector of its own.
void warn_of_lone_sectors(const SectorData& data, Context& context) {
  std::vector<std::string> lone;
  for (int s = 0; s < data.sectors(); ++s) {
    const auto is_positive = [](double flow) { return flow > 0; };
    if (std::ranges::count_if(data.flows[s].values(), is_positive) == 1) lone.push_back(in_quotes(data.code[s]));
  }
  if (lone.empty() || data.flows[0].rows() == 1) return;
  context.warnings.push_back(fmt::format(
      "only one flow is of the sector {}; check its spelling, or list the sectors in sectors.csv", listed(lone)));
}

}  // namespace

SectorFiles read_sector_files(const std::filesystem::path& source, const SectorOptions& sector_options,
                              const DataOptions& options) {
  SectorFiles files;
  if (std::error_code absent; std::filesystem::is_directory(source, absent)) {
    const auto if_present = [&](const char* name) { return file_if_present(source, name, options); };
    files = {.trade = open_table(flows_file(source, options), options.year),
             .countries = if_present("countries.csv"),
             .sectors = if_present("sectors.csv"),
             .uses = if_present("use.csv"),
             .gross_output = if_present("gross_output.csv")};
    if (std::filesystem::is_regular_file(source / "regions.csv", absent))
      files.regions = open_table(source / "regions.csv");
    files.unread = unread_tables(source, {"countries.csv", "sectors.csv", "use.csv", "gross_output.csv"}, options);
  } else {
    files.trade = open_table(source, options.year);
  }
  if (!sector_options.deficits_file.empty()) files.deficits = open_table(sector_options.deficits_file, options.year);
  if (!sector_options.tariffs_file.empty()) files.tariffs = open_table(sector_options.tariffs_file, options.year);
  return files;
}

DataSet parse_sector_files(SectorFiles files, const DataOptions& options, const SectorOptions& sector_options) {
  Context context{options, false};
  const std::string uses_file = files.uses ? files.uses->name : files.trade.name;
  const std::optional<ProductMap> products = read_products(context);
  auto [listed, trade] = list_countries_and_open_trade(files, products, context);
  Countries countries = pool_the_rest(std::move(listed), trade, context);
  CountryRoster& roster = countries.roster;
  SectorTables sectors =
      files.sectors ? read_sectors(std::move(*files.sectors), roster.size(), context) : SectorTables(roster.size());
  ObservedFlows observed = read_flows(std::move(trade), countries, std::move(sectors), context);
  const GrossOutput output = files.gross_output
                                 ? read_gross_output(std::move(*files.gross_output), countries, observed, context)
                                 : GrossOutput{};
  Sales sales = with_home_sales(std::move(observed), output, countries, context);
  if (!files.sectors && sales.by_sector) warn_of_lone_sectors(sales.sectors.data, context);

  if (files.uses) read_uses(std::move(*files.uses), roster, sales, context);
  if (files.deficits) sales.sectors.data.deficits = read_deficits(std::move(*files.deficits), roster, context);
  if (sector_options.no_deficits) sales.sectors.data.deficits.assign(roster.size(), 0.0);
  roster.check_selection(countries.regions, context);
  if (products) check_product_map(*products, sales, context);
  context.faults.throw_if_any();
  DataDetail detail{.products = std::move(sales.products)};
  const bool tariffs_have_years =
      files.tariffs && read_tariffs_in_force(std::move(*files.tariffs), countries, sector_options.merge, products,
                                             sales, detail, context);
  check_years(sales.record.file, tariffs_have_years, context);

  MergedData merged = merge_as_asked(std::move(sales), countries, sector_options.merge, std::move(detail), context);
  if (merged.by_sector) raise_output_to_exports(merged, context);
  check_sales(merged, context);
  if (!merged.sectors.inputs.empty() && context.faults.empty()) check_uses_against_trade(merged, uses_file, context);
  context.faults.throw_if_any();
  warn_of_doubtful_units(merged, context);
  DataSet set = data_set_of(std::move(merged), std::move(context));
  files.unread.add_to(set);
  return set;
}

bool has_prices(const std::filesystem::path& source, const DataOptions& options) {
  std::optional<DataFile> countries = file_if_present(source, "countries.csv", options);
  return countries && data_files::has_prices(std::move(*countries), options);
}

}  // namespace dyntrade

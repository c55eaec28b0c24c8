#include "data/reading/flows/trade_file.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/reading/year_rows.hpp"
#include "files/share_column.hpp"

namespace dyntrade::data_files {
namespace {

using published::SummedFlows;

/// Gives each of a publisher's codes its ISO code, or else marks it as the total or unspecified area that we know it to
/// be. Any other code stays a country.
void standardise(SummedFlows& summed, CountryRoster& listed) {
  const bool user_has_imf_numbers = summed.has_imf_numbers && listed.matcher().settle_on_imf_numbers();
  std::vector<bool> sells_at_home(summed.countries.size());
  for (const SummedFlows::Flow& flow : summed.flows) {
    if (flow.exporter == flow.importer && !summed.has_reimports) sells_at_home[flow.exporter] = true;
  }
  for (std::size_t k = 0; k < summed.countries.size(); ++k) {
    SummedFlows::Country& country = summed.countries[k];
    std::string& code = country.code;
    const bool is_imf_number = summed.has_imf_numbers && is_digits(code);
    const std::optional<std::string> listed_as = listed.matcher().code_of(code);
    if (listed_as == code && (!is_imf_number || user_has_imf_numbers)) continue;
    if (code.empty() || listed.selection().drops(code)) continue;
    const IsoCountry* standard = is_imf_number ? find_imf_country(code) : find_iso_country(code);
    if (standard != nullptr && summed.lists_groups) {
      code = standard->code;
    } else if (is_world_total(code)) {
      country.area = Area::world;
    } else if (summed.lists_groups && !sells_at_home[k] && (!listed_as || is_imf_number)) {
      country.area = published_area(code, summed.has_imf_numbers);
      // The bare number would be taken for the country that has it in ISO's list.
      if (country.is_country() && is_imf_number) code.insert(0, "IMF ");
    }
  }
}

void require_bilateral_flows(const SummedFlows& summed, const std::string& file) {
  std::vector<std::string> totals;
  for (const SummedFlows::Country& country : summed.countries) {
    if (!country.is_country()) totals.push_back(country.code);
  }
  const auto is_between_countries = [&](const SummedFlows::Flow& flow) {
    return summed.countries[flow.exporter].is_country() && summed.countries[flow.importer].is_country();
  };
  if (totals.empty() || std::ranges::any_of(summed.flows, is_between_countries)) return;
  throw InputError(
      fmt::format("{}: it has trade only with the world or other totals ({}), and none between two countries; download "
                  "it again with all partners, not World alone",
                  file, listed(totals, 6)));
}

/// What the user's own codes and groups select, before any list of countries is known.
Selection selection_without_list(const Context& context) {
  Context silent = context.silent();
  return select_countries(
      {}, [](const std::string&) { return false; }, silent);
}

published::Request request_for(const DataFile& file, const Selection& selection, const Context& context) {
  return {.file = file,
          .csv = context.options.csv_for("trade"),
          .year = context.options.year,
          .with_sectors = !context.with_prices,
          .dropped = selection.drop};
}

std::vector<NamedCountry> countries_in_plain_table(const DataFile& trade, const Context& context) {
  Context silent = context.silent();
  CsvFile file = open_large_table(trade, flow_columns(false), context.options.csv_for("trade"), silent);
  std::vector<NamedCountry> countries;
  const CsvTable& table = file.table();
  std::vector<int> columns;
  if (table.find("exporter") && table.find("importer")) {
    columns = {table.column("exporter"), table.column("importer")};
  } else {
    // The labels of a matrix's rows head its columns too.
    file.any_row([&](int first) {
      for (int column = 0; column < table.columns() && columns.empty(); ++column) {
        if (std::ranges::count(table.header(), country_code(table.text(first, column)), country_code) > 0)
          columns = {column};
      }
      return true;
    });
    if (columns.empty()) silent.faults.throw_if_any();
  }
  KnownCodes seen;
  for_each_row_of_year(file, silent, [&](int row) {
    for (const int column : columns) {
      seen.index_of(table.text(row, column), [&] {
        countries.push_back({country_code(table.text(row, column))});
        return 0;
      });
    }
  });
  return countries;
}

}  // namespace

std::optional<published::ProductMap> read_products(Context& context) {
  const DataOptions& options = context.options;
  if (!options.products) return std::nullopt;
  return published::read_product_map(*options.products, options.csv_for("products"), context.warnings);
}

TradeFile open_trade(DataFile file, CountryRoster* listed, const std::optional<published::ProductMap>& products,
                     Context& context) {
  const DataOptions& options = context.options;
  CountryRoster no_list(file.name, false, selection_without_list(context));
  CountryRoster& roster = listed != nullptr ? *listed : no_list;

  TradeFile trade{std::move(file)};
  const std::string name = trade.file.name;
  published::Request request = request_for(trade.file, roster.selection(), context);
  request.products = products ? &*products : nullptr;
  request.keep_products = options.keep_products;
  trade.summed = published::read_published(request);
  if (trade.summed) {
    standardise(*trade.summed, roster);
    require_bilateral_flows(*trade.summed, name);
    if (!trade.summed->year.empty()) context.years[name] = trade.summed->year;
    std::ranges::copy(trade.summed->warnings, std::back_inserter(context.warnings));
  } else {
    trade.file = for_rereading(std::move(trade.file));
  }
  if (options.year && year_in_name(name) == options.year)
    context.years.try_emplace(name, std::to_string(*options.year));
  return trade;
}

std::vector<NamedCountry> countries_in_trade(const TradeFile& trade, const Context& context) {
  if (!trade.summed) return countries_in_plain_table(trade.file, context);
  std::vector<NamedCountry> countries;
  for (const SummedFlows::Country& country : trade.summed->countries) {
    const IsoCountry* standard =
        country.code.size() == 3 && !is_digits(country.code) ? find_iso_country(country.code) : nullptr;
    if (country.is_country())
      countries.push_back({country.code, standard != nullptr ? standard->names[0] : country.code});
  }
  return countries;
}

bool has_code(const DataFile& trade, const std::string& code, const Context& context) {
  if (const auto summed = published::read_published(request_for(trade, selection_without_list(context), context)))
    return std::ranges::count(summed->countries, code, &SummedFlows::Country::code) > 0;
  return std::ranges::count(countries_in_plain_table(for_rereading(trade), context), code, &NamedCountry::code) > 0;
}

std::vector<std::string> unknown_codes(std::vector<std::string> codes, const CountryRoster& roster,
                                       const TradeFile& trade) {
  // Loading the list of countries takes as long as reading a small data set.
  if (codes.empty()) return codes;
  const auto is_known = [](const std::string& code) { return code == pool_code || find_iso_country(code) != nullptr; };
  std::set<std::string> all(codes.begin(), codes.end());
  all.insert(roster.list().iso.begin(), roster.list().iso.end());
  const bool are_standard = (trade.summed && trade.summed->lists_groups && knows_iso_countries()) ||
                            2 * std::ranges::count_if(all, is_known) > std::ssize(all);
  std::erase_if(codes, [&](const std::string& code) { return !are_standard || is_known(code); });
  return codes;
}

std::vector<CsvColumn> flow_columns(bool with_prices) {
  std::vector<CsvColumn> columns{exporter_column(), importer_column(), value_column(), year_column()};
  if (!with_prices) columns.insert(columns.end(), {sector_column(), {"tariff", share_headers("tariff"), false}});
  return columns;
}

}  // namespace dyntrade::data_files

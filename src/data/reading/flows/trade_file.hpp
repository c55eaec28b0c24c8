#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/published/summed_flows.hpp"
#include "data/reading/lists/country_roster.hpp"

namespace dyntrade::data_files {

/// A file of flows: what a publisher's layout comes to, or else a plain table that is yet to be read.
struct TradeFile {
  DataFile file;
  std::optional<published::SummedFlows> summed;
};

/// Nothing without economy.products.
std::optional<published::ProductMap> read_products(Context& context);

/// A publisher's countries get their ISO codes, unless `listed` has the publisher's own. It is null where the list of
/// countries is to be taken from this file.
TradeFile open_trade(DataFile file, CountryRoster* listed, const std::optional<published::ProductMap>& products,
                     Context& context);

/// In the order of the file, and some perhaps several times.
std::vector<NamedCountry> countries_in_trade(const TradeFile& trade, const Context& context);
/// Reads the whole file to find out.
bool has_code(const DataFile& trade, const std::string& code, const Context& context);

/// Those of `codes` that are not standard ones. It is empty where the user has codes of their own, as shown by half
/// of these and the roster's not being standard.
std::vector<std::string> unknown_codes(std::vector<std::string> codes, const CountryRoster& roster,
                                       const TradeFile& trade);

/// The columns of a plain list of flows.
std::vector<CsvColumn> flow_columns(bool with_prices);

}  // namespace dyntrade::data_files

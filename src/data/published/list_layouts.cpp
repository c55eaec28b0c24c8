#include <algorithm>

#include "base/text.hpp"
#include "data/published/layouts.hpp"
#include "data/reading/usual_columns.hpp"
#include "files/share_column.hpp"

namespace dyntrade::published {
namespace {

Headers headers_of(const CsvColumn& column) {
  Headers headers{column.name};
  headers.insert(headers.end(), column.aliases.begin(), column.aliases.end());
  return headers;
}

const std::vector<ListLayout>& list_layouts() {
  static const std::vector<ListLayout> layouts{
      {.title = "BACI, whose unit is a thousand dollars",
       .first = {"i"},
       .second = {"j"},
       .value = {"v"},
       .year = {"t"},
       .product = {"k", "hs6"},
       .harmless = {"q"},
       .product_codes = ProductCodes::harmonized,
       .lists_groups = true},
      {.title = "ITPD-E, whose unit is a million dollars",
       .first = {"exporter_iso3"},
       .second = {"importer_iso3"},
       .value = {"trade"},
       .year = {"year"},
       .product = {"industry_id"},
       .harmless = {"broad_sector", "flag_mirror", "flag_zero", "exporter_dynamic_code", "importer_dynamic_code",
                    "exporter_iso3_dynamic", "importer_iso3_dynamic", "exporter_m49", "importer_m49"},
       .product_codes = ProductCodes::whole,
       .has_home_sales_by_product = true},
      {.title = "the IMF's direction of trade",
       .first = {"COUNTRY.ID", "Country Code", "REF_AREA", "COUNTRY"},
       .second = {"COUNTERPART_COUNTRY.ID", "Counterpart Country Code", "COUNTERPART_AREA", "COUNTERPART_COUNTRY"},
       .direction = {"INDICATOR.ID", "Indicator Code", "INDICATOR", "Indicator Name"},
       .value = {"OBS_VALUE", "Value"},
       .year = {"TIME_PERIOD"},
       .frequency = {"FREQUENCY.ID", "FREQUENCY", "FREQ"},
       .harmless = {"DATASET", "DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "ACTION", "SERIES_CODE", "Status", "OBS_STATUS",
                    "UNIT", "UNIT.ID", "SCALE.ID", "TIME_FORMAT", "TRADE_FLOW", "VALUATION"},
       .lists_groups = true,
       .is_imf = true},
      // The headers of Comtrade's present and former sites, and of its data in WITS.
      {.title = "UN Comtrade",
       .first = {"reporterISO", "ReporterISO3", "rt3ISO", "reporterCode", "rtCode", "Reporter", "reporterDesc"},
       .second = {"partnerISO", "PartnerISO3", "pt3ISO", "partnerCode", "ptCode", "Partner", "partnerDesc"},
       .direction = {"flowCode", "flowDesc", "Trade Flow", "TradeFlowName", "rgDesc", "Trade Flow Code", "flow"},
       .value = {"primaryValue", "Trade Value (US$)", "TradeValue in 1000 USD", "TradeValue", "trade_value_usd",
                 "value"},
       .year = {"period", "refYear", "Year", "yr"},
       .frequency = {"freqCode"},
       .product = {"cmdCode", "Commodity Code", "ProductCode", "product"},
       .harmless =
           split("typeCode refPeriodId refMonth periodDesc classificationSearchCode isOriginalClassification "
                 "isLeaf IsLeafCode 2ndPartner 2ndPartnerISO Customs ModeOfTransport Commodity rgCode qtyUnitCode "
                 "qtyUnitAbbr QtyUnit qty Quantity QuantityToken QtyToken isQtyEstimated altQtyUnitCode "
                 "altQtyUnitAbbr AltQtyUnit altQty isAltQtyEstimated netWgt NetWeight NetWeightKg NetWeightInKGM "
                 "isNetWgtEstimated grossWgt GrossWeightKg isGrossWgtEstimated cifvalue fobvalue "
                 "primaryValue CIFTradeValueUS FOBTradeValueUS legacyEstimationFlag Flag isReported isAggregate",
                 ' '),
       .product_codes = ProductCodes::harmonized,
       .lists_groups = true,
       .ends_may_be_renamed = true},
      {.title = "a list of products",
       .first = headers_of(data_files::exporter_column()),
       .second = headers_of(data_files::importer_column()),
       .value = headers_of(data_files::value_column()),
       .year = headers_of(data_files::year_column()),
       .product = {"hs6", "hs4", "hs2", "hs", "hs_code", "sitc", "product_code", "commodity_code", "cmdCode",
                   "industry_id", "product", "commodity"},
       .sector = headers_of(data_files::sector_column()),
       .tariff = headers_of({"tariff", share_headers("tariff")}),
       .ends_may_be_renamed = true}};
  return layouts;
}

/// The direction comes from each row, so a user's exporter and importer can only say which columns hold the reporter
/// and the partner. False where their headers do not tell which is which.
bool use_stated_reporter(ListLayout& layout, const std::map<std::string, std::string>& stated) {
  Headers reporters, partners;
  for (const auto& [name, header] : stated) {
    if (name != "exporter" && name != "importer") continue;
    const std::string plain = plain_header(header);
    const bool is_partner = plain.starts_with("partner") || plain.starts_with("counterpart") || plain.starts_with("pt");
    (is_partner ? partners : reporters).push_back(header);
  }
  if (!reporters.empty()) layout.first = reporters;
  if (!partners.empty()) layout.second = partners;
  return reporters.size() < 2 && partners.size() < 2;
}

bool use_stated_columns(ListLayout& layout, const std::map<std::string, std::string>& stated) {
  std::map<std::string, Headers*> columns{{"value", &layout.value},
                                          {"year", &layout.year},
                                          {"product", &layout.product},
                                          {"sector", &layout.sector},
                                          {"tariff", &layout.tariff}};
  if (layout.direction.empty()) columns.insert({{"exporter", &layout.first}, {"importer", &layout.second}});
  for (const auto& [name, header] : stated) {
    // A year's header may be meant for countries.csv.
    if (name == "year") layout.year.insert(layout.year.begin(), header);
    if (name != "year" && columns.contains(name)) *columns.at(name) = {header};
  }
  return layout.direction.empty() || use_stated_reporter(layout, stated);
}

/// Most records that are tried as headers are rows of data, and this quick test is false for them.
bool names_a_country_column(const std::set<std::string>& present, const std::map<std::string, std::string>& stated) {
  static const std::set<std::string> usual = [] {
    std::set<std::string> headers;
    for (const ListLayout& layout : list_layouts())
      std::ranges::transform(layout.first, std::inserter(headers, headers.end()), plain_header);
    return headers;
  }();
  return std::ranges::any_of(present, [](const std::string& plain) { return usual.contains(plain); }) ||
         std::ranges::any_of(stated, [&](const auto& column) { return present.contains(plain_header(column.second)); });
}

}  // namespace

std::optional<ListLayout> list_layout(const std::vector<std::string>& header, const Request& request) {
  std::set<std::string> present;
  for (const std::string& field : header) present.insert(plain_header(field));
  if (!names_a_country_column(present, request.csv.headers)) return std::nullopt;
  const auto has = [&](const Headers& headers) {
    return std::ranges::any_of(headers, [&](const std::string& one) { return present.contains(plain_header(one)); });
  };
  for (ListLayout layout : list_layouts()) {
    if (!layout.ends_may_be_renamed && !(has(layout.first) && has(layout.second))) continue;
    if (!use_stated_columns(layout, request.csv.headers) || !has(layout.first) || !has(layout.second)) continue;
    const auto names_an_indicator = [](const std::string& plain) {
      return plain.ends_with("fobusd") || plain.ends_with("cifusd");
    };
    const bool is_reported =
        has(layout.direction) && (layout.is_imf || has(layout.value)) && plain_header(layout.value[0]) != "flow";
    const bool lists_products = layout.direction.empty() && has(layout.value) &&
                                (has(layout.product) || (layout.lists_groups && has(layout.year)));
    if (!is_reported && !lists_products && !(layout.is_imf && std::ranges::any_of(present, names_an_indicator)))
      continue;
    if (!request.with_sectors) layout.sector = layout.tariff = {};
    return layout;
  }
  return std::nullopt;
}

}  // namespace dyntrade::published

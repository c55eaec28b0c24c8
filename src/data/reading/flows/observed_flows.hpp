#pragma once

#include <string>
#include <vector>

#include "data/reading/lists/pool.hpp"
#include "data/reading/lists/sector_tables.hpp"

namespace dyntrade::data_files {

/// What was done with the file of flows, as the user is told it.
struct FlowsRecord {
  std::string file;
  /// Clause by clause.
  std::vector<std::string> steps;
  TradeAccount account;
  bool used_product_map = false;

  /// As DataSet::notes: a line of the steps and a line of the account, where there is anything to say.
  std::vector<std::string> notes() const;
};

/// The flows as the file gives them, in the units of gross output. Home sales are zero where no row gave them.
struct ObservedFlows {
  /// With the tariffs and the uses, if the file has those too.
  SectorTables sectors;
  /// False where the file has no sectors or the model has only one.
  bool by_sector = false;
  /// Whether any row gave home sales.
  bool has_home_sales = false;
  /// By country. With sectors, these are added to home sales at once, and so are zero here.
  std::vector<double> sales_to_dropped;
  /// By country, the flows to itself that a publisher's layout shows to be no home sales.
  std::vector<double> reimports;
  /// As DataDetail::products.
  ProductFlows products;
  FlowsRecord record;

  /// With no flows yet.
  ObservedFlows(SectorTables listed_sectors, bool has_sectors, int countries, const Context& context);
  void add_sale_to_dropped(int exporter, int sector, double value) {
    (by_sector ? sectors.data.flows[sector](exporter, exporter) : sales_to_dropped[exporter]) += value;
  }
};

/// Throws InputError with all the faults so far where the file cannot be read at all.
ObservedFlows read_flows(TradeFile trade, Countries& countries, SectorTables sectors, Context& context);

/// The two kinds of files that it reads: a plain list or matrix, and what a publisher's file comes to.
ObservedFlows read_plain_flows(const TradeFile& trade, CountryRoster& roster, SectorTables sectors, Context& context);
ObservedFlows adopt_published_flows(const TradeFile& trade, Countries& countries, SectorTables sectors,
                                    Context& context);

}  // namespace dyntrade::data_files

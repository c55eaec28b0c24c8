#pragma once

#include <string>
#include <vector>

#include "data/reading/economy/gross_output.hpp"

namespace dyntrade::data_files {

/// Every flow, home sales included. Those of a re-export hub may be negative until it is merged.
struct Sales {
  SectorTables sectors;
  /// These three are as in ObservedFlows.
  bool by_sector = false;
  ProductFlows products;
  FlowsRecord record;
  /// The file that gave gross output; empty where none did.
  std::string output_file;
};

/// Home sales are the file's own, or else gross output less exports. Gross output is that of `output`, or else that of
/// countries.csv.
Sales with_home_sales(ObservedFlows observed, const GrossOutput& output, Countries& countries, Context& context);

/// By exporter, without home sales.
std::vector<double> exports_of(const Table& flows);

}  // namespace dyntrade::data_files

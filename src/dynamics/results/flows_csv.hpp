#pragma once

#include <string>
#include <vector>

#include "dynamics/model/formula_scope.hpp"
#include "dynamics/solve/solution.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {

/// The text of flows.csv, in pieces. Each rank writes the rows of its own importers, and rank 0 the heading.
class FlowsCsv {
 public:
  /// It refers to the solution, which must outlive it. `labels` are the columns between the exporter and the numbers.
  explicit FlowsCsv(const Solution& solution, const std::vector<std::string>& labels = {});

  /// The rows for the flows of one year, which counts from 1, into `importers`.
  std::string rows(int year, Slice importers, FormulaScope flows, const std::vector<std::string>& labels = {});

 private:
  const Solution& solution_;
  std::vector<std::string> measures_;
  CsvWriter csv_;
};

}  // namespace dyntrade

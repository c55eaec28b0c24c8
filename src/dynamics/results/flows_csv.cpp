#include "dynamics/results/flows_csv.hpp"

namespace dyntrade {
namespace {

std::vector<std::string> flow_measures(const std::vector<Shock>& shocks) {
  std::vector<std::string> names{"value", "share", "tariff_rate", "tariff_revenue"};
  if (has_kind(shocks, ShockKind::export_tax)) names.insert(names.end(), {"export_tax_rate", "export_tax_revenue"});
  return names;
}

std::vector<std::string> flow_headings(const std::vector<std::string>& labels,
                                       const std::vector<std::string>& measures) {
  std::vector<std::string> headings{"year", "importer", "exporter"};
  for (const auto* names : {&labels, &measures}) headings.insert(headings.end(), names->begin(), names->end());
  return headings;
}

}  // namespace

FlowsCsv::FlowsCsv(const Solution& solution, const std::vector<std::string>& labels)
    : solution_(solution),
      measures_(flow_measures(solution.experiment.shocks)),
      csv_(flow_headings(labels, measures_)) {
  if (!solution.economy.holders.is_root()) csv_.take();
}

std::string FlowsCsv::rows(int year, Slice importers, FormulaScope flows, const std::vector<std::string>& labels) {
  const std::vector<std::string>& iso = solution_.economy.iso;
  const int countries = solution_.economy.countries();
  const Table shape = Table::part(countries, countries, importers);
  std::vector<Table> columns;
  columns.reserve(measures_.size());
  for (const std::string& name : measures_) columns.push_back(flows.table(name, shape));
  for (const int i : importers) {
    for (int j = 0; j < countries; ++j) {
      csv_.add(solution_.experiment.calendar_year(year)).add(iso[i]).add(iso[j]);
      for (const std::string& label : labels) csv_.add(label);
      for (const Table& column : columns) csv_.add(column(i, j));
      csv_.end_row();
    }
  }
  return csv_.take();
}

}  // namespace dyntrade

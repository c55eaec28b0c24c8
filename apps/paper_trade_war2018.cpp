#include <cmath>
#include <map>

#include "base/format.hpp"
#include "cycles/report/publish.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"
#include "paper.hpp"
#include "sectors/trade_war/trade_war.hpp"

namespace dyntrade::cli {
namespace {

void add_diversions(cycles::Report& report, const std::vector<trade_war::Diversion>& diversions) {
  cycles::ReportTable imports{"imports",
                              fmt::format("The change since {} in the log of goods imported from the other party over "
                                          "goods imported from all others, before tariffs",
                                          trade_war::base_year),
                              {"importer", "exporter", "year", "observed", "gradual", "instant", "no_change"},
                              2};
  struct Misses {
    double gradual = 0, instant = 0, no_change = 0, count = 0;
  };
  std::map<std::string, Misses> misses;
  for (const trade_war::Diversion& row : diversions) {
    imports.add_row(
        {row.importer, row.exporter, std::to_string(row.year), row.observed, row.gradual, row.instant, 0.0});
    for (Misses* sum : {&misses[row.importer + " from " + row.exporter], &misses["all"]}) {
      sum->gradual += std::abs(row.gradual - row.observed);
      sum->instant += std::abs(row.instant - row.observed);
      sum->no_change += std::abs(row.observed);
      ++sum->count;
    }
  }
  cycles::ReportTable errors{
      "errors", "The mean absolute error of each prediction above", {"imports", "gradual", "instant", "no_change"}, 2};
  for (const auto& [name, sum] : misses)
    errors.add_row({name, sum.gradual / sum.count, sum.instant / sum.count, sum.no_change / sum.count});
  report.tables.push_back(std::move(imports));
  report.tables.push_back(std::move(errors));
}

void add_elasticities(cycles::Report& report, const trade_war::Reproduction& model) {
  cycles::ReportTable by_year{
      "elasticities",
      "The model's trade elasticity, of spending with tariffs, by year of a small lasting US tariff on Chinese goods",
      {"year", "gradual", "instant"},
      2};
  for (const int year : {1, 2, 3, 5, 10, 20})
    by_year.add_row(
        {std::to_string(year), model.gradual.at(year - 1).with_tariffs, model.instant.at(year - 1).with_tariffs});
  report.tables.push_back(std::move(by_year));

  cycles::ReportTable estimates{
      "estimates",
      "Published estimates of that elasticity, beside the model's for the same measure of trade",
      {"source", "flows", "year", "lowest", "highest", "gradual", "instant"},
      2};
  const CsvTable published =
      CsvTable::read(builtin_folder() / "published/trade_elasticities.csv", {}, {.decimal_mark = '.'});
  for (int row = 0; row < published.rows(); ++row) {
    const auto text = [&](const char* column) { return std::string(published.text(row, published.column(column))); };
    const auto number = [&](const char* column) { return published.number(row, published.column(column)); };
    const auto ours = [&](const std::vector<trade_war::Elasticity>& path) {
      const trade_war::Elasticity& found = path.at(static_cast<int>(number("year")) - 1);
      return text("flows") == "with tariffs" ? found.with_tariffs : found.before_tariffs;
    };
    estimates.add_row({text("source"), text("flows"), text("year"), number("lowest"), number("highest"),
                       ours(model.gradual), ours(model.instant)});
  }
  report.tables.push_back(std::move(estimates));
}

cycles::Report trade_war_report(const std::filesystem::path& folder) {
  const trade_war::Reproduction model = trade_war::reproduce(folder);
  cycles::Report report{.title = "The trade war of 2018: how fast trade responds to tariffs",
                        .warnings = model.warnings,
                        .residual = model.residual};
  add_diversions(report, model.diversions);
  add_elasticities(report, model);
  report.notes = {
      "The gradual model has all three frictions, and the instant model has none. Every parameter has its default, and "
      "none was fitted to these imports. Households know the whole schedule of tariffs in 2018.",
      "The observed changes have no controls: they include the pandemic and everything else that happened in those "
      "years.",
      "Chen, Góes, Muendler and Trottner (2023), \"Dynamic Adjustment to Trade Shocks\": the figures are from the "
      "authors' "
      "working files. The defaults of model.switching and model.short_run_theta are their fit to those estimates, so "
      "agreement with them is no test.",
      "Boehm, Levchenko and Pandalai-Nayar (2023), \"The Long and Short (Run) of Trade Elasticities\", American "
      "Economic "
      "Review 113(4): the figures are for the year after a tariff changes, and for the long run, which they reach in 7 "
      "to "
      "10 years. They measure trade before tariffs, whose elasticity is higher by 1."};
  return report;
}

void print_trade_war(const PaperRequest& request, const Communicator& ranks) {
  if (!request.data()) {
    throw InputError(
        "the trade war needs observations, which do not ship: give --data a folder with trade.csv, sectors.csv, "
        "changes.csv and outcomes.csv, as docs/reproduction.md describes");
  }
  cycles::publish_report(ranks, "trade-war2018", request.out(), [&] { return trade_war_report(*request.data()); });
}

const Paper trade_war_paper("trade-war2018",
                            "The trade war of 2018: observed imports, and estimates of the trade elasticity by year",
                            print_trade_war);

}  // namespace
}  // namespace dyntrade::cli

#include <map>

#include "base/text.hpp"
#include "cycles/report/comparison.hpp"
#include "cycles/report/publish.hpp"
#include "paper.hpp"
#include "sectors/cp2015/reproduction.hpp"

namespace dyntrade::cli {
namespace {

void add_published_tables(cycles::Report& report, const Scorecard& figures) {
  const std::map<std::string, std::string> subjects{
      {"Table 2", "NAFTA's cuts in tariffs, for its members"},
      {"Table 3", "the same, by partner"},
      {"Table 5", "the growth of imports among the members"},
      {"Table 7", "the whole world's changes in tariffs from 1993 to 2005"},
      {"Table 8", "the same for NAFTA's members, by partner"},
      {"Table A3", "NAFTA's cuts in tariffs, for other countries"},
      {"Table A4", "Table 2 with the observed deficits"},
      {"Table A5", "Table 3 with the observed deficits"}};
  for (const auto& [name, subject] : subjects) {
    cycles::ReportTable table = cycles::comparison_table("table_" + lower_case(name.substr(name.find(' ') + 1)),
                                                         name + ": " + subject + ", in per cent", 4);
    for (const PublishedFigure& figure : figures) {
      if (figure.table == name)
        cycles::add_comparison(table, figure.case_name, figure.statistic, figure.published, figure.ours,
                               figure.tolerance);
    }
    report.tables.push_back(std::move(table));
  }
}

cycles::Report caliendo_parro_report(const std::filesystem::path& folder) {
  const cp2015::Reproduction reproduction = cp2015::reproduce(folder);
  cycles::Report report{.title = "Caliendo and Parro (2015): the trade and welfare effects of NAFTA",
                        .warnings = reproduction.warnings,
                        .residual = reproduction.residual};
  add_published_tables(report, reproduction.figures);
  cycles::ReportTable gains{
      "gains",
      "Beyond the paper: its first-order measure of welfare beside our exact static and dynamic gains, in per cent",
      {"scenario", "country", "first_order", "static_gain", "dynamic_gain", "steady_state_gain"}};
  for (const cp2015::Gains& row : reproduction.gains) {
    if (row.scenario != "world" && !cp2015::is_in_nafta(row.iso)) continue;
    gains.add_row({row.scenario, row.iso, row.first_order, row.static_gain, row.dynamic_gain, row.steady_state_gain});
  }
  report.tables.push_back(std::move(gains));
  report.notes = {
      "The paper's welfare is the terms of trade plus the volume of trade, which is exact only for a small change. It "
      "values all new imports at the old tariff, although the last of them are worth only the new one. The static gain "
      "is the exact change in real income in the same equilibrium.",
      "The dynamic gains add capital and borrowing to the paper's model, with our default parameters. The data do not "
      "tell investment from consumption, so the two are assumed to buy the same goods."};
  cycles::add_scorecard(report, reproduction.figures);
  return report;
}

void print_caliendo_parro(const PaperRequest& request, const Communicator& ranks) {
  if (!request.data()) {
    throw InputError(
        "this paper needs its authors' data, which do not ship: give --data a folder with trade.csv, use.csv, "
        "sectors.csv, "
        "nafta.csv and world.csv, as docs/sectors.md describes");
  }
  cycles::publish_report(ranks, "caliendo-parro2015", request.out(),
                         [&] { return caliendo_parro_report(*request.data()); });
}

const Paper caliendo_parro_paper("caliendo-parro2015",
                                 "Caliendo and Parro (2015), Estimates of the Trade and Welfare Effects of NAFTA",
                                 print_caliendo_parro);

}  // namespace
}  // namespace dyntrade::cli

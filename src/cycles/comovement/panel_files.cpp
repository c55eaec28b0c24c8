#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/panel.hpp"
#include "cycles/comovement/places.hpp"
#include "data/reading/usual_columns.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade::cycles::comovement {
namespace {

/// Fewer leave the filter nothing to work on.
constexpr int fewest_years = 6;
constexpr int most_years = 500;
/// Of routes by sector and year; each takes 32 bytes at the peak.
constexpr double most_cells = 3e7;

/// 0, after recording a fault, if the cell is no year.
int year_in(const CsvTable& table, int row, Faults& faults) {
  const double year = table.number(row, table.column("year"), faults);
  if (year >= 1 && year <= 9999 && year == std::round(year)) return static_cast<int>(year);
  if (!std::isnan(year)) faults.add(table.place(row), "the year must be a whole number from 1 to 9999");
  return 0;
}

/// The years, sectors and countries of the flows, with every flow still NaN.
Panel outline(const CsvTable& flows, const std::vector<std::string>& sample) {
  Panel panel;
  Faults faults;
  std::set<int> years;
  std::set<std::string> codes, sectors;
  const std::optional<int> sector = flows.find("sector");
  for (int row = 0; row < flows.rows(); ++row) {
    years.insert(year_in(flows, row, faults));
    const std::string name(sector ? flows.text(row, *sector) : "all");
    if (name.empty()) faults.add(flows.place(row), "the sector is missing; fill it in");
    if (sectors.insert(name).second) panel.sectors.push_back(name);
    for (const char* side : {"exporter", "importer"}) {
      const std::string code = data_files::country_code(flows.text(row, flows.column(side)));
      if (code.empty()) faults.add(flows.place(row), fmt::format("the {} is missing; fill it in", side));
      codes.insert(code);
    }
  }
  for (const std::string& text : sample) {
    const std::string code = data_files::country_code(text);
    if (!codes.contains(code)) faults.add(flows.name(), code + " has no flows; take it out of gravity.countries");
    if (std::ranges::count(panel.codes, code) == 0) panel.codes.push_back(code);
  }
  faults.throw_if_any();
  if (sample.empty()) panel.codes.assign(codes.begin(), codes.end());

  const int count = static_cast<int>(years.size()), countries = static_cast<int>(panel.codes.size());
  if (count < fewest_years || count > most_years) {
    throw InputError(
        fmt::format("{} has {} years; a panel needs from {} to {}. For one year, use the model comovement-gravity",
                    flows.name(), count, fewest_years, most_years));
  }
  panel.first_year = *years.begin();
  for (int year = panel.first_year; year < panel.first_year + count; ++year) {
    if (!years.contains(year))
      throw InputError(fmt::format("{} has no flows in {}; the years must be consecutive", flows.name(), year));
  }
  if (countries > most_gravity_countries ||
      1.0 * count * countries * countries * static_cast<double>(sectors.size()) > most_cells) {
    throw InputError(
        fmt::format("{}: {} countries, {} sectors and {} years are too many; list fewer in gravity.countries, "
                    "or add products up into sectors",
                    flows.name(), countries, sectors.size(), count));
  }
  panel.years.assign(count, {std::vector(sectors.size(), Table(countries, countries, NAN)),
                             std::vector<double>(countries), std::vector<double>(countries)});
  return panel;
}

void fill_flows(Panel& panel, const CsvTable& table, double zero_flow, Faults& faults) {
  const Places place(panel.codes);
  const std::optional<int> sector = table.find("sector");
  const int importer = table.column("importer"), exporter = table.column("exporter"), value = table.column("value");
  for (int row = 0; row < table.rows(); ++row) {
    const int i = place(table.text(row, importer)), j = place(table.text(row, exporter));
    if (i < 0 || j < 0) continue;
    const auto m = sector ? std::ranges::find(panel.sectors, table.text(row, *sector)) - panel.sectors.begin() : 0;
    double& flow = panel.years[year_in(table, row, faults) - panel.first_year].flows[m](i, j);
    if (!std::isnan(flow))
      faults.add(table.place(row), "a second row for this route, sector and year; add them up, or keep one");
    flow = data_files::checked_number(table, row, value, true, faults);
  }
  for (Panel::Year& year : panel.years) {
    for (Table& flows : year.flows) {
      for (int i = 0; i < flows.rows(); ++i) {
        for (int j = 0; j < flows.rows(); ++j) {
          if (!(flows(i, j) > 0.0)) flows(i, j) = i == j ? 0.0 : zero_flow;
        }
      }
    }
  }
}

void fill_countries(Panel& panel, const CsvTable& table, Faults& faults) {
  const Places place(panel.codes);
  for (int row = 0; row < table.rows(); ++row) {
    const int i = place(table.text(row, table.column("iso"))), t = year_in(table, row, faults) - panel.first_year;
    if (i < 0 || t < 0 || t >= std::ssize(panel.years)) continue;
    Panel::Year& year = panel.years[t];
    if (year.absorption[i] != 0.0) faults.add(table.place(row), "a second row for this country and year; keep one");
    year.price_level[i] = data_files::checked_number(table, row, table.column("price_level"), false, faults);
    year.absorption[i] = data_files::checked_number(table, row, table.column("absorption"), false, faults);
  }
  for (std::size_t i = 0; i < panel.codes.size(); ++i) {
    std::vector<std::string> missing;
    for (int t = 0; t < std::ssize(panel.years); ++t) {
      if (panel.years[t].absorption[i] == 0.0) missing.push_back(std::to_string(panel.first_year + t));
    }
    if (missing.empty()) continue;
    faults.add(table.name(),
               fmt::format("{} has no row for {}; add them, or list the other countries in gravity.countries",
                           panel.codes[i], listed(missing, 4)));
  }
}

}  // namespace

Panel read_panel(const std::filesystem::path& flows, const std::filesystem::path& countries,
                 const std::vector<std::string>& sample, double zero_flow, std::vector<std::string>& warnings) {
  const CsvTable of_flows = CsvTable::read(
      flows,
      {{"year"}, data_files::exporter_column(), data_files::importer_column(), {"value"}, data_files::sector_column()});
  const CsvTable of_countries =
      CsvTable::read(countries, {{"year"}, {"iso", {"country"}}, {"price_level"}, {"absorption"}});
  for (const CsvTable* table : {&of_flows, &of_countries}) {
    warnings.insert(warnings.end(), table->warnings().begin(), table->warnings().end());
  }
  Panel panel = outline(of_flows, sample);
  Faults faults;
  fill_flows(panel, of_flows, zero_flow, faults);
  fill_countries(panel, of_countries, faults);
  faults.throw_if_any();
  return panel;
}

}  // namespace dyntrade::cycles::comovement

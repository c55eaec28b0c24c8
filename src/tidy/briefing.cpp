#include "tidy/briefing.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text.hpp"
#include "base/text_table.hpp"

namespace dyntrade::tidy {
namespace {

constexpr int screen_width = 118;
constexpr std::size_t most_in_a_list = 3, most_shocks_shown = 6;

/// The lines after the first are indented.
std::string wrapped(const std::string& start, const std::string& text) {
  std::string lines, line = start;
  for (const std::string& word : split(printable(text), ' ')) {
    if (display_width(line) + display_width(word) > screen_width) {
      lines += line.substr(0, line.size() - 1) + '\n';
      line = "    ";
    }
    line += word + ' ';
  }
  return lines + line.substr(0, line.size() - 1) + '\n';
}

/// Two significant digits where the number is small, but no more than three decimals.
std::string per_cent(double value) {
  const double size = std::abs(value);
  const std::string digits = fixed(value, size < 0.095 ? 3 : size < 0.95 ? 2 : 1);
  return std::isnan(value) ? digits : (value >= 0.0005 ? "+" : "") + digits + "%";
}

std::string money_unit(const Briefing& briefing) { return briefing.in_dollars ? "$ billion" : "the data's money"; }

double money_scale(const Briefing& briefing) { return briefing.in_dollars ? 1e3 : 1; }

/// Of a sum in the unit shown. Data in a large unit need more than two, to show a millionth of world GDP.
int money_decimals(const Briefing& briefing, double sum) {
  if (!(std::abs(sum) < 100)) return 0;
  return static_cast<int>(
      std::clamp(6 - std::floor(std::log10(briefing.world_gdp / money_scale(briefing))), 2.0, 12.0));
}

/// A sum in the data's money, as a sentence has it.
std::string money_in_words(const Briefing& briefing, double money) {
  const double sum = money / money_scale(briefing);
  const std::string digits = fixed(std::abs(sum), std::abs(sum) < 10 ? money_decimals(briefing, sum) : 0);
  const char* sign = sum < 0 && digits.find_first_of("123456789") != std::string::npos ? "-" : "";
  return sign + (briefing.in_dollars ? "$" + digits + " billion" : digits + " in the data's money");
}

std::vector<std::string> all_notes(const Briefing& briefing) {
  std::vector<std::string> notes = briefing.notes;
  if (briefing.world_gdp > 0) {
    notes.push_back(fmt::format("Money is a year's sum at the starting consumer prices. World GDP starts at {}.",
                                money_in_words(briefing, briefing.world_gdp)));
  }
  return notes;
}

std::string unit_of(const Briefing& briefing, const Measure& measure) {
  return measure.unit == "money" ? money_unit(briefing) : measure.unit;
}

double scale_of(const Briefing& briefing, const Measure& measure) {
  return measure.unit == "money" ? money_scale(briefing) : 1;
}

/// Leaves out what says nothing about these places, or repeats the row above it.
bool is_worth_a_row(const Briefing& briefing, const BriefedMeasure& row) {
  const auto repeats = [&](std::string_view name, std::string_view other) {
    if (row.measure.name != name) return false;
    const auto found = std::ranges::find(briefing.measures, other, [](const auto& one) { return one.measure.name; });
    return std::ranges::equal(row.values.values(), found->values.values(),
                              [](double a, double b) { return std::isnan(a) || std::abs(a - b) < 1e-6; });
  };
  const std::string& name = row.measure.name;
  const bool is_always_shown = name == "gdp_volume_change" || name == "real_income_change";
  const bool is_blank = std::ranges::none_of(row.values.values(), [](double value) { return std::abs(value) > 0; });
  return is_always_shown ||
         !(is_blank || name == "exports_change" || name == "imports_change" || name == "capital_change" ||
           repeats("real_income_per_head_change", "real_income_change") ||
           repeats("gross_export_volume_change", "export_volume_change") ||
           repeats("revenue_change_money", "revenue_money"));
}

std::string table_by_year(const Briefing& briefing, Slice places, Slice years) {
  std::vector<std::string> headings{"\n"};
  for (const int place : places) {
    for (const int year : years)
      headings.push_back(fmt::format("{}\n{}", printable(briefing.places[place].code), briefing.years[year]));
  }
  TextTable table(headings);
  for (const BriefedMeasure& row : briefing.measures) {
    if (!is_worth_a_row(briefing, row)) continue;
    std::vector<std::string> cells{row.measure.title + ", " + unit_of(briefing, row.measure)};
    for (const int place : places) {
      for (const int year : years) {
        const double value = row.values(year, place) / scale_of(briefing, row.measure);
        const int decimals = std::abs(value) < 100 ? 2 : 0;
        cells.push_back(fixed(value, row.measure.unit == "money" ? money_decimals(briefing, value) : decimals));
      }
    }
    table.add_row(cells);
  }
  return table.text() + '\n';
}

std::string tables_by_year(const Briefing& briefing) {
  constexpr int most_columns = 9;
  const int places = static_cast<int>(briefing.places.size()), years = static_cast<int>(briefing.years.size());
  const int abreast = std::max(1, most_columns / years);
  std::string text;
  for (int place = 0; place < places; place += abreast) {
    for (int year = 0; year < years; year += most_columns) {
      text += table_by_year(briefing, {place, std::min(abreast, places - place)},
                            {year, std::min(most_columns, years - year)});
    }
  }
  return text;
}

/// The items that have the most of `size`, of those that have more than `least`.
template <class Item>
std::string leading(const std::string& title, std::vector<Item> items, double least, auto size, auto describe) {
  std::erase_if(items, [&](const Item& item) { return !(std::invoke(size, item) > least); });
  std::ranges::stable_sort(items, std::greater{}, size);
  std::string list;
  for (std::size_t k = 0; k < std::min(items.size(), most_in_a_list); ++k)
    list += (k > 0 ? "; " : "") + describe(items[k]);
  return list.empty() ? "" : wrapped("  " + title + ": ", list);
}

std::string lines_on(const Briefing& briefing, const PlaceBriefing& place) {
  std::string gain = fmt::format("{}: over all years, the shock is worth {} of consumption per head", place.name,
                                 per_cent(place.dynamic_gain));
  if (std::isfinite(place.dynamic_gain_money))
    gain += fmt::format(", or {} a year", money_in_words(briefing, place.dynamic_gain_money));
  const std::string when = " in " + briefing.last_year;
  const auto jobs = [](const SectorJobs& sector) { return sector.name + " " + per_cent(sector.employment_change); };
  // Less than this is rounding error.
  constexpr double least_jobs = 1e-6;
  return wrapped("", gain + ".") +
         leading("Value of exports to its main markets" + when, place.partners, 0, &PartnerTrade::export_share,
                 [](const PartnerTrade& partner) { return partner.name + " " + per_cent(partner.exports_change); }) +
         leading("Value of imports from its main suppliers" + when, place.partners, 0, &PartnerTrade::import_share,
                 [](const PartnerTrade& partner) { return partner.name + " " + per_cent(partner.imports_change); }) +
         leading("Most jobs gained" + when, place.sectors, least_jobs, &SectorJobs::jobs_change, jobs) +
         leading(
             "Most jobs lost" + when, place.sectors, least_jobs,
             [](const SectorJobs& sector) { return -sector.jobs_change; }, jobs);
}

Sheet summary_sheet(const Briefing& briefing) {
  Sheet sheet{"Summary", {{"Country or group", "Measure", "Unit"}}};
  for (const int year : briefing.years) sheet.rows[0].emplace_back(std::to_string(year));
  for (int place = 0; place < std::ssize(briefing.places); ++place) {
    for (const auto& [measure, values] : briefing.measures) {
      sheet.rows.push_back({briefing.places[place].code, measure.title, unit_of(briefing, measure)});
      for (const int year : values.held())
        sheet.rows.back().emplace_back(values(year, place) / scale_of(briefing, measure));
    }
  }
  return sheet;
}

}  // namespace

std::string screen_of(const Briefing& briefing) {
  std::string text;
  for (std::size_t k = 0; k < std::min(briefing.shocks.size(), most_shocks_shown); ++k)
    text += wrapped("", briefing.shocks[k]);
  if (briefing.shocks.size() > most_shocks_shown)
    text += fmt::format("With --out, the workbook lists all {} shocks.\n", briefing.shocks.size());
  text += (text.empty() ? "" : "\n") + tables_by_year(briefing);
  for (const PlaceBriefing& place : briefing.places) text += lines_on(briefing, place);
  text += '\n';
  for (const std::string& note : all_notes(briefing)) text += wrapped("", note);
  return text;
}

std::vector<Sheet> sheets_of(const Briefing& briefing) {
  Sheet gains{"Gains",
              {{"Country or group", "Name", "Dynamic gain, % of consumption per head",
                "Dynamic gain a year, " + money_unit(briefing)}}};
  Sheet partners{"Partners",
                 {{"Country or group", "Year", "Partner", "Exports without the shock, % of all", "Value of exports, %",
                   "Imports without the shock, % of all", "Value of imports, %"}}};
  Sheet sectors{"Sectors",
                {{"Country or group", "Year", "Sector", "Name", "Jobs gained, % of all jobs", "Employment, %",
                  "Real output, %", "Real wage, %"}}};
  const int year = briefing.years.back();
  for (const PlaceBriefing& place : briefing.places) {
    gains.rows.push_back(
        {place.code, place.name, place.dynamic_gain, place.dynamic_gain_money / money_scale(briefing)});
    for (const PartnerTrade& one : place.partners) {
      partners.rows.push_back(
          {place.code, year, one.name, one.export_share, one.exports_change, one.import_share, one.imports_change});
    }
    for (const SectorJobs& one : place.sectors) {
      sectors.rows.push_back({place.code, year, one.code, one.name, one.jobs_change, one.employment_change,
                              one.real_output_change, one.real_wage_change});
    }
  }
  Sheet notes{"Notes", {{"The shocks, and how to read the figures"}}};
  for (const auto& lines : {briefing.shocks, all_notes(briefing)}) {
    for (const std::string& line : lines) notes.rows.push_back({line});
  }
  std::vector<Sheet> sheets{summary_sheet(briefing), gains, partners, sectors, notes};
  std::erase_if(sheets, [](const Sheet& sheet) { return sheet.rows.size() == 1; });
  return sheets;
}

}  // namespace dyntrade::tidy

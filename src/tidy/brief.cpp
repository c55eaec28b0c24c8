#include "tidy/brief.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text_table.hpp"
#include "dynamics/results/transfers_note.hpp"
#include "files/builtin.hpp"
#include "tidy/briefing.hpp"
#include "tidy/tidy_tables.hpp"

namespace dyntrade::tidy {
namespace {

std::vector<Place> places_to_brief(const Solution& solution, const std::vector<std::string>& asked) {
  if (!asked.empty()) return places_named(solution, asked);
  std::vector<Place> places;
  for (const int i : countries_to_show(solution, 3)) places.push_back({solution.economy.iso[i], {i}});
  return places;
}

/// In order and each once. They count from 1, and 0 is the base year.
std::vector<int> years_to_brief(const Solution& solution, const std::vector<int>& asked) {
  const Experiment& experiment = solution.experiment;
  const int horizon = solution.outcome.path.years();
  std::set<int> years;
  for (const int year : asked) {
    if (year < experiment.calendar_year(0) || year > experiment.calendar_year(horizon)) {
      throw InputError(fmt::format("--years has {}, but these results run from {} to {}; choose among those", year,
                                   experiment.first_year, experiment.calendar_year(horizon)));
    }
    years.insert(year - experiment.calendar_year(0));
  }
  if (years.empty()) {
    const int first = experiment.shocks.empty() ? 1 : std::ranges::min(experiment.shocks, {}, &Shock::start).start;
    for (const int later : {0, 4, 9}) years.insert(std::min(first + later, horizon));
  }
  return {years.begin(), years.end()};
}

/// The other countries. A group of the briefing stands in for its members, unless some of them are spoken for.
std::vector<Place> partners_of(const Place& place, const std::vector<Place>& briefed, const Economy& economy) {
  std::set<int> taken(place.members.begin(), place.members.end());
  std::vector<Place> partners;
  for (const std::vector<Place>& candidates : {briefed, each_country(economy)}) {
    for (const Place& other : candidates) {
      if (std::ranges::any_of(other.members, [&](int i) { return taken.contains(i); })) continue;
      taken.insert(other.members.begin(), other.members.end());
      partners.push_back(other);
    }
  }
  return partners;
}

std::vector<PartnerTrade> trade_by_partner(const Place& place, const Measures& measures, const Economy& economy) {
  const auto between = [&](const std::string& line, const Place& importers, const Place& exporters) {
    const Table& routes = measures.last_routes(line);
    double sum = 0;
    for (const int i : importers.members) {
      for (const int j : exporters.members) sum += routes(i, j);
    }
    return sum;
  };
  const auto change = [](double now, double before) { return before > 0 ? 100 * (now / before - 1) : NAN; };
  std::vector<PartnerTrade> partners;
  double all_exports = 0, all_imports = 0;
  for (const Place& other : partners_of(place, measures.places(), economy)) {
    const double exports = between("old_flow", other, place), imports = between("old_flow", place, other);
    partners.push_back({other.name, exports, imports, change(between("flow", other, place), exports),
                        change(between("flow", place, other), imports)});
    all_exports += exports;
    all_imports += imports;
  }
  std::ranges::stable_sort(partners, std::greater{},
                           [](const PartnerTrade& one) { return one.export_share + one.import_share; });
  for (PartnerTrade& partner : partners) {
    partner.export_share *= 100 / all_exports;
    partner.import_share *= 100 / all_imports;
  }
  return partners;
}

std::vector<SectorJobs> jobs_by_sector(const std::map<std::string, Table>& lines, int place, const Economy& economy) {
  std::vector<SectorJobs> sectors;
  for (int s = 0; s < economy.sector_count(); ++s) {
    const auto line = [&](const char* name) { return lines.at(name)(place, s); };
    sectors.push_back({economy.sector_code[s], economy.sector_name[s], line("jobs_change"), line("employment_change"),
                       line("real_output_change"), line("real_wage_change")});
  }
  std::ranges::stable_sort(sectors, std::greater{}, &SectorJobs::jobs_change);
  return sectors;
}

bool is_group(const Place& place, const Economy& economy) {
  return place.members.size() > 1 || place.name != economy.iso[place.members[0]];
}

std::string name_of(const Place& place, const Economy& economy) {
  if (place.members.size() > 1) return fmt::format("{} ({} economies)", place.name, place.members.size());
  const std::string name = short_name(economy.name[place.members[0]]);
  return is_group(place, economy) ? fmt::format("{} ({} alone)", place.name, name) : name;
}

/// The built-in data are in millions of dollars.
bool has_built_in_data(const StoredResults& results) {
  const Settings scenario = stored_scenario(results);
  return scenario.has("economy.data") && std::ranges::count(builtin_data_sets(), scenario.text("economy.data")) > 0;
}

/// Names each group's members, since the data may lack some that its name suggests. Empty without groups.
std::string note_on_groups(const std::vector<Place>& places, const Economy& economy) {
  std::string members;
  bool has_groups = false;
  for (const Place& place : places) {
    if (!is_group(place, economy)) continue;
    has_groups = true;
    if (place.name == "WORLD" && std::ssize(place.members) == economy.countries()) continue;
    std::vector<std::string> codes;
    codes.reserve(place.members.size());
    for (const int i : place.members) codes.push_back(economy.iso[i]);
    members += fmt::format(" Here {} is {}.", place.name, listed(codes, codes.size()));
  }
  return has_groups ? "A group's trade and tariffs are those with the rest of the world." + members : "";
}

std::vector<std::string> notes_for_the_reader(const Solution& solution, Measures& measures) {
  std::vector<std::string> notes{
      "\"%\" is the change from the same year without the shock, for the whole country unless it says per head.",
      "Real income is GDP over consumer prices, so it moves with the terms of trade and the price of investment goods.",
      "A higher real exchange rate is stronger. The value of trade with a partner is relative to world GDP.",
      "The model has no inflation and no unemployment: prices are relative, and jobs only move between sectors."};
  if (solution.economy.sector_count() > 1)
    notes.emplace_back("The data do not count workers, so jobs are weighted by their pay without the shock.");
  if (const Table charges = measures.by_place("slow_charges");
      std::ranges::any_of(charges.values(), [](double charge) { return std::abs(charge) > 1e-9; })) {
    notes.emplace_back(
        "GDP volume departs from a plain chain: it does not count the slow escape from a cost, export tax or embargo.");
  }
  notes.push_back(note_on_groups(measures.places(), solution.economy));
  std::erase(notes, "");
  std::vector<int> countries;
  for (const Place& place : measures.places()) {
    if (place.members.size() == 1) countries.push_back(place.members[0]);
  }
  std::ranges::move(notes_on_model(solution, countries), std::back_inserter(notes));
  return notes;
}

Briefing briefing_on(const StoredResults& results, Measures& measures, const std::vector<int>& years) {
  const Solution& solution = results.solution;
  const Economy& economy = solution.economy;
  Briefing briefing{.shocks = solution.shock_sentences,
                    .notes = notes_for_the_reader(solution, measures),
                    .last_year = solution.experiment.year_name(years.back()),
                    .in_dollars = has_built_in_data(results),
                    .world_gdp = economy.world_gdp()};
  for (const int year : years) briefing.years.push_back(solution.experiment.calendar_year(year));
  for (const Measure& measure : reported_measures())
    briefing.measures.push_back({measure, rows_of(measures.by_place(measure.name), years)});
  const Table gains = measures.by_place("dynamic_gain"), money = measures.by_place("dynamic_gain_money");
  std::map<std::string, Table> by_sector;
  if (economy.sector_count() > 1) by_sector = measures.by_place_and_sector(years.back());
  for (int k = 0; k < gains.columns(); ++k) {
    const Place& place = measures.places()[k];
    briefing.places.push_back(
        {place.name, name_of(place, economy), gains(0, k), money(0, k), trade_by_partner(place, measures, economy)});
    if (!by_sector.empty()) briefing.places.back().sectors = jobs_by_sector(by_sector, k, economy);
  }
  return briefing;
}

}  // namespace

BriefOutcome brief(const std::filesystem::path& results, const BriefRequest& request) {
  if (request.folder) check_output_folder(*request.folder);
  const StoredResults stored = read_intact_results(results);
  const Solution& solution = stored.solution;
  const std::vector<int> years = years_to_brief(solution, request.years);
  Measures measures(solution, routes_as_stored(stored), places_to_brief(solution, request.places), years.back());
  Briefing briefing = briefing_on(stored, measures, years);
  BriefOutcome outcome{.screen = screen_of(briefing)};
  for (const std::string& warning : solution.warnings) {
    outcome.warnings.push_back("from the solve: " + warning);
    briefing.notes.push_back("The solve warned: " + warning);
  }
  if (!request.folder) return outcome;

  StagedFiles files;
  outcome.files = {"brief.csv"};
  files.add(*request.folder / "brief.csv", paths_table(stored, measures, years).csv());
  if (stage_workbook(files, *request.folder / "brief.xlsx", sheets_of(briefing))) {
    outcome.files.emplace_back("brief.xlsx");
  } else {
    outcome.warnings.emplace_back("this build cannot write brief.xlsx; install libxlsxwriter-dev and build again");
  }
  files.commit();
  return outcome;
}

}  // namespace dyntrade::tidy

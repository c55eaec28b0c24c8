#include "cycles/comovement/scenario.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/panel.hpp"
#include "cycles/comovement/route_tables.hpp"
#include "cycles/report/common_keys.hpp"
#include "files/builtin.hpp"
#include "settings/key_readers.hpp"

namespace dyntrade::cycles::comovement {
namespace {

constexpr const char* instruments_key = "regression.instruments";

std::vector<int> listed_or_all(const Settings& settings, const std::string& key,
                               const std::vector<std::string>& codes) {
  if (settings.has(key)) return listed_countries(settings, key, codes);
  std::vector<int> all(codes.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<std::string> codes_of(const std::vector<int>& places, const std::vector<std::string>& codes) {
  std::vector<std::string> result;
  for (const int place : places) result.push_back(codes[place]);
  return result;
}

Report with_remarks(Report report, const Report& remarks) {
  report.tables.insert(report.tables.end(), remarks.tables.begin(), remarks.tables.end());
  report.notes.insert(report.notes.end(), remarks.notes.begin(), remarks.notes.end());
  report.warnings.insert(report.warnings.begin(), remarks.warnings.begin(), remarks.warnings.end());
  return report;
}

std::vector<Key> experiment_keys() {
  return {
      {"cost_change.factor", Type::number, 1.0, Range::from(0.01).up_to(100), {}, "Multiplies foreign routes' costs"},
      {"cost_change.importers", Type::texts, {}, {}, {}, "Only on routes into these countries"},
      {"cost_change.exporters", Type::texts, {}, {}, {}, "Only on routes out of these countries"},
      {instruments_key, Type::text, {}, {}, {}, "A gravity.csv, for the instrumented slope"},
      {"regression.quarters",
       Type::integer,
       {},
       Range::from(40).up_to(1e9),
       {},
       "Adds the sampling noise of a simulation this long"},
      {"responses.country", Type::text, {}, {}, {}, "Whose productivity is shocked; by default the first reported"},
      {"responses.partner",
       Type::text,
       {},
       {},
       {},
       "The cost of its exports to this country is shocked; else the next"},
      {"responses.sector", Type::integer, 1, Range::from(1), {}, "The sector of both impulses"},
      {"responses.size", Type::number, 0.01, Range::from(-1).up_to(1), {}, "Their size, in logs"},
      {"responses.flow_periods",
       Type::integer,
       4,
       Range::from(0).up_to(400),
       {},
       "Quarters added up in flow_responses"}};
}

ImpulseChoice read_impulses(const Settings& settings, const Economy& economy) {
  const auto country = [&](const char* key, int fallback) {
    return settings.has(key) ? listed_countries(settings, key, economy.codes)[0] : fallback;
  };
  ImpulseChoice choice{.country = country("responses.country", economy.reported[0]),
                       .sector = settings.integer("responses.sector") - 1,
                       .size = settings.number("responses.size"),
                       .flow_periods = settings.integer("responses.flow_periods")};
  choice.partner = country("responses.partner", economy.reported[choice.country == economy.reported[0] ? 1 : 0]);
  if (choice.partner == choice.country) {
    throw InputError(settings.place("responses.partner") + " is the shocked country itself; name another");
  }
  if (choice.sector >= economy.sectors()) {
    throw InputError(fmt::format("{} must be from 1 to {}", settings.place("responses.sector"), economy.sectors()));
  }
  return choice;
}

Run prepare_cycles(const Settings& settings) {
  Analysis analysis{.parameters = read_parameters(settings),
                    .filter = read_filter(settings),
                    .paths = read_paths(settings),
                    .solver = read_solver(settings)};
  Report remarks;
  read_economy(settings, analysis, remarks);
  const Economy& economy = analysis.economy;
  analysis.cost_change = {settings.number("cost_change.factor"),
                          listed_or_all(settings, "cost_change.importers", economy.codes),
                          listed_or_all(settings, "cost_change.exporters", economy.codes)};
  if (analysis.cost_change.factor == 1.0) {
    warn_if_given(remarks.warnings, settings, {"cost_change.importers", "cost_change.exporters"},
                  "while cost_change.factor is 1");
  }
  if (analysis.parameters.government_share == 0.0) {
    warn_if_given(remarks.warnings, settings, {"shocks.rho_g", "shocks.sigma_g"}, "while model.government_share is 0");
  }
  if (settings.has("regression.quarters")) {
    if (!analysis.filter.removes_trend()) {
      throw InputError(settings.place("regression.quarters") +
                       " needs filtered moments; change moments.filter, or remove it");
    }
    analysis.sample_quarters = settings.integer("regression.quarters");
  }
  analysis.impulses = read_impulses(settings, economy);
  if (settings.has(instruments_key)) {
    analysis.instruments = pair_instruments(
        read_geography(settings.path(instruments_key), codes_of(economy.reported, economy.codes), remarks.warnings));
  }
  remarks.notes.push_back("Population moments: " + describe_filter(settings) + ".");
  return [analysis = std::move(analysis), remarks](Detail detail) {
    Analysis chosen = analysis;
    if (detail == Detail::statistics) {
      chosen.paths = {};
      chosen.impulses.flow_periods = 0;
    }
    return with_remarks(analyse(chosen), remarks);
  };
}

Parameters read_estimator_elasticities(const Settings& settings) {
  const Parameters parameters = read_elasticities(settings);
  if (parameters.rho < 0.0 || std::abs(parameters.rho - parameters.theta) < 0.01) {
    throw InputError(settings.place("model.rho") + " must be above 0, and at least 0.01 away from model.theta");
  }
  return parameters;
}

CostLevel read_level(const Settings& settings) {
  return settings.text("gravity.level") == "prices" ? CostLevel::prices : CostLevel::home_sales;
}

std::vector<Key> gravity_keys() {
  return {{"gravity.countries", Type::texts, {}, {}, {}, "The sample; by default every country of the data"},
          {"gravity.file", Type::text, {}, {}, {}, "Distances and dummies; by default gravity.csv beside the flows"},
          {"gravity.zero_flow", Type::number, 0.0, Range::from(0), {}, "Stands in for a zero flow; 0 leaves them out"},
          {"gravity.level", Type::text, "prices", {}, {"prices", "home-sales"}, "What fixes the level of costs"}};
}

Run prepare_gravity(const Settings& settings) {
  const Parameters parameters = read_estimator_elasticities(settings);
  if (!settings.has("economy.data")) {
    throw InputError("economy.data is not set; give --data a folder with countries.csv, trade.csv and gravity.csv");
  }
  const auto [set, folder] = read_observations(settings);
  set.require_no_gaps("gdp_nominal", "the gravity estimator");
  const WorldData& world = set.world;
  const std::vector<int> sample = listed_or_all(settings, "gravity.countries", world.iso);
  const int size = static_cast<int>(sample.size());
  if (size > most_gravity_countries) {
    throw InputError(fmt::format("{} has {} countries; list at most {} in gravity.countries",
                                 settings.place("economy.data"), size, most_gravity_countries));
  }
  const std::filesystem::path file =
      settings.has("gravity.file") ? settings.path("gravity.file") : data_file(folder, "gravity.csv");
  if (std::error_code absent; !std::filesystem::exists(file, absent)) {
    throw InputError(file.string() + " does not exist; give --data a folder that has one, or set gravity.file");
  }
  Report remarks{.warnings = set.warnings};
  GravityData data{codes_of(sample, world.iso), Table(size, size)};
  data.geography = read_geography(file, data.codes, remarks.warnings);
  for (int a = 0; a < size; ++a) {
    const int i = sample[a];
    data.absorption.push_back(world.gdp_ppp[i]);
    data.price_level.push_back(world.gdp_nominal.empty() ? world.price_consumption[i]
                                                         : world.gdp_nominal[i] / world.gdp_ppp[i]);
    for (int b = 0; b < size; ++b) {
      const double flow = world.flows(i, sample[b]);
      data.flows(a, b) = flow > 0.0 ? flow : settings.number("gravity.zero_flow");
    }
  }
  remarks.notes.push_back(fmt::format("Estimated on {}, as one sector in one year; real GDP stands in for absorption.",
                                      settings.text("economy.data")));
  const CostLevel level = read_level(settings);
  return [=](Detail) { return with_remarks(estimate_trade_costs(data, parameters, level), remarks); };
}

std::filesystem::path panel_geography(const Settings& settings) {
  return settings.has("gravity.file") ? settings.path("gravity.file")
                                      : settings.path("panel.flows").parent_path() / "gravity.csv";
}

void require_home_sales(const Settings& settings, const Panel& panel) {
  for (int t = 0; t < std::ssize(panel.years); ++t) {
    for (std::size_t m = 0; m < panel.sectors.size(); ++m) {
      for (int i = 0; i < std::ssize(panel.codes); ++i) {
        if (panel.years[t].flows[m](i, i) > 0.0) continue;
        throw InputError(fmt::format(
            "{} is home-sales, but {} sells nothing to itself in {} in {}; add such rows to the flows, or use prices",
            settings.place("gravity.level"), panel.codes[i], panel.sectors[m], panel.first_year + t));
      }
    }
  }
}

Run prepare_panel(const Settings& settings) {
  const Parameters parameters = read_estimator_elasticities(settings);
  for (const char* key : {"panel.flows", "panel.countries"}) {
    if (!settings.has(key)) throw InputError(fmt::format("{} is not set; name the panel's CSV file", key));
  }
  Report remarks;
  Panel panel =
      read_panel(settings.path("panel.flows"), settings.path("panel.countries"),
                 settings.has("gravity.countries") ? settings.texts("gravity.countries") : std::vector<std::string>{},
                 settings.number("gravity.zero_flow"), remarks.warnings);
  panel.geography = read_geography(panel_geography(settings), panel.codes, remarks.warnings);
  const int last_year = panel.first_year + static_cast<int>(panel.years.size()) - 1;
  const PanelOptions options{
      read_level(settings),
      settings.has("panel.base_year") ? settings.integer("panel.base_year") : (panel.first_year + last_year) / 2,
      settings.number("panel.smoothing")};
  if (options.base_year < panel.first_year || options.base_year > last_year) {
    throw InputError(
        fmt::format("{} must be from {} to {}", settings.place("panel.base_year"), panel.first_year, last_year));
  }
  if (options.level == CostLevel::home_sales) require_home_sales(settings, panel);
  return [=, panel = std::move(panel)](Detail) {
    return with_remarks(estimate_panel(panel, parameters, options), remarks);
  };
}

std::vector<Key> joined(std::initializer_list<std::vector<Key>> groups) {
  std::vector<Key> keys;
  for (const std::vector<Key>& group : groups) keys.insert(keys.end(), group.begin(), group.end());
  return keys;
}

}  // namespace

std::vector<InputFile> input_files(const Settings& settings) {
  const auto names_a_path = [&](const char* key) { return settings.has(key) && settings.at(key).value.is_text(); };
  std::vector<InputFile> files;
  if (names_a_path("economy.data")) {
    const std::string& name = settings.text("economy.data");
    const bool is_builtin = std::ranges::count(builtin_data_sets(), name) > 0;
    const std::filesystem::path folder = is_builtin ? builtin_folder() / name : settings.path("economy.data");
    for (const char* file_name : {"countries.csv", "trade.csv", "gravity.csv"}) {
      const std::filesystem::path file = data_file(folder, file_name);
      if (std::error_code absent; std::filesystem::exists(file, absent)) files.push_back({"economy.data", file});
    }
    files.push_back({"economy.data", folder / "regions.csv", false});
  }
  if (names_a_path("economy.route_costs")) files.push_back({"economy.route_costs", route_costs_file(settings)});
  for (const char* key :
       {instruments_key, "gravity.file", "economy.producer_prices", "panel.flows", "panel.countries"}) {
    if (names_a_path(key)) files.push_back({key, settings.path(key)});
  }
  if (names_a_path("panel.flows") && !settings.has("gravity.file"))
    files.push_back({"panel.flows", panel_geography(settings)});
  return files;
}

CyclesModel business_cycle_model() {
  std::vector<Key> keys = joined({parameter_keys(), economy_keys(), experiment_keys()});
  add_path_keys(keys);
  add_filter_keys(keys, "baxter-king");
  add_solver_keys(keys);
  return {"comovement", keys, prepare_cycles, input_files};
}

CyclesModel gravity_model() {
  return {"comovement-gravity", joined({elasticity_keys(), data_keys(), gravity_keys()}), prepare_gravity, input_files};
}

CyclesModel panel_model() {
  const std::vector<Key> own{
      {"panel.flows", Type::text, {}, {}, {}, "A CSV file of year, sector, exporter, importer and value"},
      {"panel.countries", Type::text, {}, {}, {}, "A CSV file of year, iso, price_level and absorption"},
      {"panel.base_year",
       Type::integer,
       {},
       Range::from(1).up_to(9999),
       {},
       "Of the steady-state costs; by default the middle one"},
      {"panel.smoothing",
       Type::number,
       PanelOptions().smoothing,
       Range::from(0.01).up_to(1e7),
       {},
       "Of the Hodrick-Prescott filter"}};
  return {"comovement-panel", joined({elasticity_keys(), own, gravity_keys()}), prepare_panel, input_files};
}

}  // namespace dyntrade::cycles::comovement

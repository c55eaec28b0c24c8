#include "dynamics/scenario/scenario.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/countries/country_names.hpp"
#include "dynamics/measures/places.hpp"
#include "dynamics/scenario/shock_placing.hpp"
#include "dynamics/scenario/shock_reader.hpp"
#include "dynamics/shocks/schedule_warnings.hpp"
#include "dynamics/solve/solve.hpp"
#include "dynamics/trade_model.hpp"
#include "files/pipes.hpp"
#include "parallel/memory.hpp"

namespace dyntrade {
namespace {

/// The values of a table such as [initial.assets]; empty where it has none.
std::vector<double> by_country(const Settings& settings, const std::string& table, double elsewhere,
                               bool groups_allowed, CountryNames& names, Faults& faults) {
  std::vector<double> values;
  std::set<int> seen;
  for (const std::string& name : settings.children(table)) {
    const std::string key = table + "." + name;
    values.resize(names.iso().size(), elsewhere);
    const std::vector<int> countries = names.of_name(name, settings.place(key));
    if (countries.size() > 1 && !groups_allowed) {
      faults.add(settings.place(key),
                 "this could be the group's total or each member's; give each country its own line");
      continue;
    }
    for (const int country : countries) {
      values[country] = settings.number(key);
      if (seen.insert(country).second) continue;
      faults.add(settings.place(key),
                 fmt::format("{} has a value already; give each country one", names.iso()[country]));
    }
  }
  return values;
}

InitialPosition read_initial_position(const Settings& settings, const DataSet& set, CountryNames& names,
                                      Faults& faults) {
  const WorldData& data = set.world;
  const bool from_data = settings.text("initial.capital") == "data";
  for (const char* column : {"capital", "gdp_nominal"}) {
    if (from_data) set.require_no_gaps(column, "initial.capital = \"data\"");
  }
  const std::string refusal = trade_model(data).scope().without_capital_data;
  if (from_data && !refusal.empty()) {
    faults.add(settings.place("initial.capital"), refusal);
  } else if (from_data && (data.capital.empty() || data.gdp_nominal.empty())) {
    faults.add(settings.place("initial.capital"),
               "\"data\" needs the columns capital and gdp_nominal in countries.csv; add them, or use "
               "initial.capital_multiple");
  }
  return {.capital_from_data = from_data,
          .capital_multiple = by_country(settings, "initial.capital_multiple", 1, true, names, faults),
          .assets = by_country(settings, "initial.assets", 0, false, names, faults)};
}

OutputOptions read_output_options(const Settings& settings, int horizon, Calendar& calendar, Faults& faults) {
  const std::string key = "output.flow_years";
  std::set<int> years;
  if (settings.has(key)) {
    for (const double year : settings.numbers(key))
      years.insert(calendar.model_year(static_cast<int>(year), settings.place(key)));
  }
  if (!years.empty() && *years.rbegin() > horizon) {
    faults.add(settings.place(key),
               fmt::format("year {} is past the horizon of {}; choose years from {} to {}, or raise solver.horizon",
                           calendar.written_year(*years.rbegin()), horizon, calendar.first_year(),
                           calendar.written_year(horizon)));
  }
  return {{years.begin(), years.end()}};
}

/// Release 1.0 took every row of a Comtrade file for imports, so its cases cannot stand in one table with ours.
void refuse_work_on_transposed_flows(const Settings& settings, const DataSet& data) {
  const Origin& origin = settings.at("economy.cost_floor").origin;
  const auto uses_exports = [](const std::string& note) { return note.find("the exporter's") != std::string::npos; };
  if (origin.kind != Origin::Kind::earlier_release || std::ranges::none_of(data.notes, uses_exports)) return;
  throw InputError(origin.place +
                   " was begun by a release that read the exports in these data as imports, so what it saved is wrong; "
                   "start afresh with another --out");
}

/// The tariffs in force product by product, where they are known so finely and a shock needs them.
RouteFile rates_by_product(const std::vector<WrittenShock>& shocks, const DataSet& data, const RouteFiles& files,
                           const RouteContext& context) {
  const auto needs_them = [](const WrittenShock& one) {
    return one.shock.bounds_rate() || (one.file && one.file->is_by_product);
  };
  if (!data.detail.has_tariffs_by_product || std::ranges::none_of(shocks, needs_them)) return {};
  std::vector<std::string> told_with_the_data;
  return read_route_file(files("economy.tariffs"), "tariff", Range::any(),
                         {context.names, context.names_of_members, context.calendar, context.faults, told_with_the_data,
                          told_with_the_data});
}

void check_memory(const Communicator& ranks, const WorldData& data, const Experiment& experiment) {
  const int countries = data.countries();
  const auto shortage = memory_shortage(ranks, trade_model(data).memory_estimate(data, experiment, ranks.size()));
  if (!shortage) return;
  throw InputError(fmt::format(
      "{} countries over {} years need about {} of memory where there is {}; shorten "
      "solver.horizon, merge countries, or run on more nodes or with more memory",
      countries, experiment.solver.horizon, format_bytes(shortage->needed), format_bytes(shortage->available)));
}

}  // namespace

Scenario resolve_scenario(const Communicator& ranks, const Settings& settings, DataCache& cache) {
  if (!settings.children("sweep").empty()) {
    throw InputError(settings.place("sweep") + ": this is a sweep; run it with 'dyntrade sweep', or remove the table");
  }
  if (settings.has("model.name")) {
    throw InputError(settings.place("model.name") +
                     " chooses a business-cycle model; run it with 'dyntrade cycles', or use model.preset");
  }
  // The tariffs in force may be read twice.
  const KeptPipes pipes;
  Scenario scenario{.resolved = scenario_keys().resolve(settings)};
  Settings& resolved = scenario.resolved;
  Experiment& experiment = scenario.experiment;
  experiment.parameters = resolve_parameters(resolved);
  experiment.solver = solver_options(resolved);
  experiment.first_year = resolved.integer("economy.first_year");

  const std::shared_ptr<const LoadedData> loaded = cache.data(ranks, resolved, Calibrations::prices_or_shares);
  refuse_work_on_transposed_flows(resolved, loaded->set);
  scenario.data = {loaded, &loaded->set.world};
  scenario.data_folder = loaded->folder;
  scenario.data_summary = resolved.text("economy.data") + ": " + count_summary(*scenario.data);
  scenario.data_fitted = loaded->fitted;
  if (loaded->fitted) scenario.data_summary += "; fitted to target gains";
  scenario.warnings = loaded->set.warnings;
  scenario.countries = loaded->set.countries();
  resolved.replace_path("economy.data", loaded->source);
  for (const std::string key : {"economy.trade", "economy.products", "economy.tariffs", "economy.deficits"}) {
    const bool names_file = key == "economy.deficits" ? names_deficits_file(resolved) : resolved.has(key);
    if (names_file) resolved.replace_path(key, std::filesystem::absolute(resolved.path(key)).string());
  }

  Faults faults;
  CountryNames names(scenario.countries, resolved, faults);
  Calendar calendar(experiment.first_year, experiment.solver.horizon, faults, scenario.warnings);
  std::vector<std::string> notes = loaded->set.notes;
  const RouteFiles route_files = [&](const std::string& key) {
    RouteSource source = cache.routes(ranks, resolved, key);
    source.has_product_flows = !loaded->set.detail.products.entries.empty();
    resolved.replace_path(key, std::filesystem::absolute(resolved.path(key)).string());
    return source;
  };
  CountryNames in_data(scenario.countries, loaded->set.detail, SharedCodes::whole, resolved, faults);
  CountryNames of_members(scenario.countries, loaded->set.detail, SharedCodes::member, resolved, faults);
  in_data.check_groups();
  const RouteContext context{in_data, of_members, calendar, faults, scenario.warnings, notes};
  const std::vector<WrittenShock> written =
      read_shocks(resolved, route_files, context, names, trade_model(*scenario.data).scope());
  if (faults.empty()) {
    experiment.shocks = place_shocks(written, loaded->set, rates_by_product(written, loaded->set, route_files, context),
                                     experiment.parameters.theta, faults, scenario.warnings);
  }
  experiment.initial = read_initial_position(resolved, loaded->set, names, faults);
  scenario.output = read_output_options(resolved, experiment.solver.horizon, calendar, faults);
  faults.throw_if_any();
  experiment.groups = country_groups(scenario.countries, loaded->set.detail, resolved);
  check_memory(ranks, *scenario.data, experiment);
  trade_model(*scenario.data).complete(scenario, loaded->set, in_data, faults);
  faults.throw_if_any();
  std::ranges::move(schedule_warnings(experiment, *scenario.data), std::back_inserter(scenario.warnings));
  for (const CountryNames* used : {&names, &in_data, &of_members}) {
    for (const std::string& warning : used->warnings()) {
      if (std::ranges::count(scenario.warnings, warning) == 0) scenario.warnings.push_back(warning);
    }
  }
  for (const std::string& note : notes) scenario.data_summary += "\n  " + note;
  resolved = scenario_keys().in_declared_order(resolved);
  return scenario;
}

Scenario resolve_scenario(const Communicator& ranks, const Settings& settings) {
  DataCache cache;
  return resolve_scenario(ranks, settings, cache);
}

}  // namespace dyntrade

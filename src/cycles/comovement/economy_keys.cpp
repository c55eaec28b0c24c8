#include <algorithm>
#include <numeric>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "cycles/comovement/matching.hpp"
#include "cycles/comovement/route_tables.hpp"
#include "cycles/comovement/scenario.hpp"
#include "cycles/comovement/steady_state.hpp"
#include "data/countries/country_codes.hpp"
#include "data/data_cache.hpp"
#include "data/data_keys.hpp"
#include "files/builtin.hpp"
#include "parallel/communicator.hpp"
#include "parallel/concurrent_cases.hpp"
#include "parallel/memory.hpp"
#include "settings/key_readers.hpp"

namespace dyntrade::cycles::comovement {
namespace {

constexpr const char* published_costs = "ishise2009";
/// Beyond it, LAPACK's 32-bit indices would overflow.
constexpr double most_variables = 30'000;
/// The peak of a solve with 93 countries and 3 sectors, rounded up.
constexpr double bytes_per_squared_variable = 60;
constexpr double default_cost = 1.76;

/// The keys that describe the countries one by one, as data do.
std::vector<Key> description_keys() {
  const Range positive = Range::from(1e-9).up_to(1e12), cost = Range::from(1).up_to(1e12);
  const auto key = [](const char* name, Type type, Range range, const char* meaning) {
    return Key{std::string("economy.") + name, type, {}, range, {}, meaning};
  };
  return {
      key("countries", Type::texts, {}, "Their codes; by default HOME and FOREIGN"),
      key("rest_of_world", Type::integer, Range::from(0).up_to(1000), "Further identical countries, ROW1, ROW2..."),
      key("population", Type::numbers, positive, "One per code, in any unit; by default all weigh the same"),
      key("world_population", Type::number, positive, "The rest of the world shares what the others leave of it"),
      key("productivity", Type::numbers, positive, "One per country, or per country and sector in turn; else 1"),
      key("producer_prices", Type::text, {}, "A CSV file of steady-state prices, from which productivity follows"),
      key("sector_costs", Type::numbers, cost, "The cost on every foreign route: one, or one per sector; else 1.76"),
      key("route_costs", Type::text, {}, "A CSV file of costs among the codes, or ishise2009 for the paper's"),
      key("route_cost_mean", Type::number, cost, "If set, those costs are multiplied by sector_costs over this")};
}

void require_room(const Settings& settings, long countries, long sectors) {
  const auto variables = static_cast<double>(countries * (7 * sectors + 8));
  const double bytes = bytes_per_squared_variable * variables * variables;
  if (variables <= most_variables && bytes <= memory_limit()) return ConcurrentCases::require_room({bytes, 0});
  throw InputError(fmt::format("{}: {} countries with {} sectors need about {}, which is too much here; use fewer",
                               settings.place("economy.sectors"), countries, sectors, format_bytes(bytes)));
}

/// A list whose length must be one of two.
std::vector<double> list_of_length(const Settings& settings, const std::string& key, std::size_t length,
                                   std::size_t other_length, const char* rule) {
  std::vector<double> values = settings.numbers(key);
  if (values.size() == length || values.size() == other_length) return values;
  throw InputError(fmt::format("{} has {} values; give {} ({})", settings.place(key), values.size(), rule, length));
}

int rest_of_world(const Settings& settings) {
  return settings.has("economy.rest_of_world") ? settings.integer("economy.rest_of_world") : 0;
}

std::vector<std::string> read_codes(const Settings& settings) {
  const std::string key = "economy.countries";
  std::vector<std::string> codes =
      settings.has(key) ? settings.texts(key) : std::vector<std::string>{"HOME", "FOREIGN"};
  for (std::string& code : codes) code = data_files::country_code(code);
  if (codes.size() < 2) throw InputError(settings.place(key) + " needs at least two codes");
  for (int k = 1; k <= rest_of_world(settings); ++k) codes.push_back(fmt::format("ROW{}", k));
  require_room(settings, std::ssize(codes), settings.integer("economy.sectors"));
  for (const std::string& code : codes) {
    if (code.empty() || std::ranges::count(codes, code) > 1) {
      throw InputError(fmt::format("{} has {} twice or empty; give each country a code of its own", settings.place(key),
                                   in_quotes(code)));
    }
  }
  return codes;
}

std::vector<double> read_weights(const Settings& settings, int named, int rest) {
  std::vector<double> weights(named + rest, 1.0);
  if (settings.has("economy.population") && !settings.boolean("economy.same_population")) {
    weights = list_of_length(settings, "economy.population", named, named, "one per code of economy.countries");
    const double listed_total = std::accumulate(weights.begin(), weights.end(), 0.0);
    const std::string world = "economy.world_population";
    if (rest > 0 && !(settings.has(world) && settings.number(world) > listed_total)) {
      throw InputError(fmt::format("{} needs {} above {}, the sum of economy.population",
                                   settings.place("economy.rest_of_world"), world, listed_total));
    }
    if (rest > 0) weights.resize(named + rest, (settings.number(world) - listed_total) / rest);
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

Table read_productivity(const Settings& settings, int countries, int sectors) {
  Table productivity(countries, sectors, 1.0);
  if (!settings.has("economy.productivity")) return productivity;
  const std::vector<double> given =
      list_of_length(settings, "economy.productivity", countries, productivity.values().size(),
                     "one per country and sector, or one per country with the rest of the world");
  for (int i = 0; i < countries; ++i) {
    for (int m = 0; m < sectors; ++m) productivity(i, m) = given[std::ssize(given) == countries ? i : i * sectors + m];
  }
  return productivity;
}

/// For each of our sectors, its name in the file of `key`; empty names where the file is not by sector.
std::vector<std::string> sector_names(const Settings& settings, const std::string& key,
                                      const std::filesystem::path& file) {
  const int sectors = settings.integer("economy.sectors");
  std::vector<std::string> names = sectors_in(file);
  if (!names.empty() && std::ssize(names) != sectors) {
    throw InputError(fmt::format("{} has {} sectors, and economy.sectors is {}; make them agree", settings.place(key),
                                 names.size(), sectors));
  }
  names.resize(sectors);
  return names;
}

bool has_route_costs(const Settings& settings) {
  return settings.has("economy.route_costs") && !settings.boolean("economy.same_costs");
}

/// Files that are read once for each sector would say everything as often.
void drop_repeats(std::vector<std::string>& warnings) {
  std::set<std::string> seen;
  std::erase_if(warnings, [&](const std::string& warning) { return !seen.insert(warning).second; });
}

void set_productivity_from_prices(const Settings& settings, Analysis& analysis, Report& remarks) {
  const std::string key = "economy.producer_prices";
  if (settings.has("economy.productivity")) {
    throw InputError(settings.place(key) + " sets productivity, and so does economy.productivity; remove one");
  }
  Economy& economy = analysis.economy;
  std::vector<std::string> sectors = sector_names(settings, key, settings.path(key));
  // Where both files are by sector, the costs give the order.
  if (has_route_costs(settings) && !sectors[0].empty()) {
    if (auto of_costs = sectors_in(route_costs_file(settings)); !of_costs.empty()) sectors = std::move(of_costs);
  }
  Table prices(economy.sectors(), economy.countries());
  for (int m = 0; m < economy.sectors(); ++m) {
    std::ranges::copy(read_producer_prices(settings.path(key), economy.codes, remarks.warnings, sectors[m]),
                      prices.row(m).begin());
  }
  economy.productivity = productivity_from_prices(economy, analysis.parameters, transposed(prices));
  ReportTable table{"productivity",
                    "The productivities that give the producer prices",
                    {"country", "sector", "producer_price", "productivity"},
                    4,
                    false};
  for (int i = 0; i < economy.countries(); ++i) {
    for (int m = 0; m < economy.sectors(); ++m)
      table.add_row({economy.codes[i], m + 1.0, prices(m, i), economy.productivity(i, m)});
  }
  remarks.tables.push_back(std::move(table));
  remarks.notes.push_back(
      fmt::format("Productivities are those that give the producer prices of {}, with output per head of 1 in {}.",
                  settings.path(key).filename().string(), economy.codes[0]));
}

std::vector<Table> read_costs(const Settings& settings, const std::vector<std::string>& codes, int named,
                              Report& remarks) {
  const int countries = static_cast<int>(codes.size()), sectors = settings.integer("economy.sectors");
  std::vector<double> by_sector{default_cost};
  if (settings.has("economy.sector_costs")) {
    by_sector = list_of_length(settings, "economy.sector_costs", sectors, 1, "one, or one for each of economy.sectors");
  }
  by_sector.resize(sectors, by_sector[0]);
  std::vector<Table> routes(sectors);
  const bool scaled = settings.has("economy.route_cost_mean");
  if (has_route_costs(settings)) {
    const std::filesystem::path file = route_costs_file(settings);
    const std::vector<std::string> names = sector_names(settings, "economy.route_costs", file);
    for (int m = 0; m < sectors; ++m) {
      routes[m] = m > 0 && names[m].empty()
                      ? routes[0]
                      : read_route_costs(file, {codes.begin(), codes.begin() + named}, remarks.warnings, names[m]);
    }
    if (settings.text("economy.route_costs") == published_costs) {
      remarks.notes.emplace_back(
          "The paper prints neither its costs by route and sector nor its populations; those "
          "used here are stand-ins.");
    }
  }
  std::vector<Table> costs;
  for (const double cost : by_sector) {
    costs.emplace_back(countries, countries, cost);
    set_block(costs.back(), 0, 0,
              (scaled ? cost / settings.number("economy.route_cost_mean") : 1.0) * routes[costs.size() - 1]);
    for (int i = 0; i < countries; ++i) costs.back()(i, i) = 1.0;
  }
  return costs;
}

void refuse_given(const Settings& settings, const std::vector<Key>& declarations, const char* why) {
  const Keys keys(declarations);
  for (const Setting& setting : settings.entries()) {
    const Key* key = keys.find(setting.key);
    if (key != nullptr && key->default_value != setting.value) {
      throw InputError(fmt::format("{} {}", settings.place(setting.key), why));
    }
  }
}

std::vector<Key> levelling_keys() {
  return {{"economy.same_population", Type::boolean, false, {}, {}, "Ignore population: all weigh the same"},
          {"economy.same_costs", Type::boolean, false, {}, {}, "Ignore route_costs: sector_costs hold everywhere"}};
}

void warn_of_idle_keys(const Settings& settings, std::vector<std::string>& warnings) {
  const bool has_rest = rest_of_world(settings) > 0;
  if (!has_rest || !settings.has("economy.population")) {
    warn_if_given(warnings, settings, {"economy.world_population"}, "without both population and rest_of_world");
  }
  if (!settings.has("economy.route_costs")) {
    warn_if_given(warnings, settings, {"economy.route_cost_mean"}, "without economy.route_costs");
  } else if (!has_rest && !settings.has("economy.route_cost_mean") && !settings.boolean("economy.same_costs")) {
    warn_if_given(warnings, settings, {"economy.sector_costs"}, "where route_costs covers every route unscaled");
  }
}

void match_to_data(const Settings& settings, Analysis& analysis, Report& remarks) {
  for (const auto& keys : {description_keys(), levelling_keys()}) {
    refuse_given(settings, keys, "cannot be used with economy.data, which sets the countries and costs; remove one");
  }
  if (analysis.parameters.rho < 0.0) {
    throw InputError(settings.place("model.rho") + " must be above 0 for costs to be matched to economy.data");
  }
  const DataSet data = read_observations(settings).set;
  require_room(settings, data.world.countries(), settings.integer("economy.sectors"));
  remarks.warnings = data.warnings;
  analysis.economy = match_trade_shares(data.world, settings.integer("economy.sectors"), analysis.parameters);
  analysis.matched_flows = data.world.flows;
  remarks.notes.push_back(
      fmt::format("Sizes and costs are fitted to the trade shares of {} ({}), alike in every sector.",
                  settings.text("economy.data"), count_summary(data.world)));
}

}  // namespace

std::vector<Key> data_keys() {
  std::vector<Key> keys = dyntrade::data_keys();
  keys.front().default_value.reset();
  return keys;
}

Observations read_observations(const Settings& settings) {
  const auto loaded = DataCache().data(Communicator::self(), settings);
  return {loaded->set, loaded->folder};
}

std::vector<Key> economy_keys() {
  std::vector<Key> keys{
      {"economy.sectors", Type::integer, 2, Range::from(1).up_to(100), {}, "The number of sectors"},
      {"economy.reported", Type::texts, {}, {}, {}, "Whose moments and pairs count; by default all but ROW1..."}};
  for (const auto& more : {description_keys(), levelling_keys(), data_keys()}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  return keys;
}

std::filesystem::path route_costs_file(const Settings& settings) {
  if (settings.text("economy.route_costs") != published_costs) return settings.path("economy.route_costs");
  return builtin_folder() / "published" / "ishise2009_table9_trade_costs.csv";
}

std::vector<int> listed_countries(const Settings& settings, const std::string& key,
                                  const std::vector<std::string>& codes) {
  std::vector<int> places;
  const Value& given = settings.at(key).value;
  for (const std::string& text : given.is_list() ? settings.texts(key) : std::vector{given.text()}) {
    const auto found = std::ranges::find(codes, data_files::country_code(text));
    if (found == codes.end()) {
      throw InputError(fmt::format("{}: {} is not one of the countries; the nearest is {}", settings.place(key),
                                   in_quotes(text), in_quotes(nearest(text, codes))));
    }
    const int place = static_cast<int>(found - codes.begin());
    if (std::ranges::count(places, place) == 0) places.push_back(place);
  }
  if (places.empty()) throw InputError(settings.place(key) + " is empty; list some countries, or remove it");
  return places;
}

void read_economy(const Settings& settings, Analysis& analysis, Report& remarks) {
  Economy& economy = analysis.economy;
  const int rest = rest_of_world(settings);
  if (settings.has("economy.data")) {
    match_to_data(settings, analysis, remarks);
  } else {
    refuse_given(settings, data_keys(), "applies only to a data folder; set economy.data, or remove it");
    warn_of_idle_keys(settings, remarks.warnings);
    economy.codes = read_codes(settings);
    economy.weights = read_weights(settings, economy.countries() - rest, rest);
    economy.costs = read_costs(settings, economy.codes, economy.countries() - rest, remarks);
    economy.productivity = read_productivity(settings, economy.countries(), economy.sectors());
    if (settings.has("economy.producer_prices")) set_productivity_from_prices(settings, analysis, remarks);
    drop_repeats(remarks.warnings);
  }
  economy.reported.resize(economy.countries() - rest);
  std::iota(economy.reported.begin(), economy.reported.end(), 0);
  if (settings.has("economy.reported"))
    economy.reported = listed_countries(settings, "economy.reported", economy.codes);
  if (economy.reported.size() < 2)
    throw InputError(settings.place("economy.reported") + " needs at least two countries");
}

}  // namespace dyntrade::cycles::comovement

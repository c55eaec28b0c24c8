#include "data/data_cache.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/data_settings.hpp"
#include "data/reading/data_files.hpp"
#include "data/sector_folder.hpp"
#include "files/builtin.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

/// A sweep over many large data sets must not keep them all.
constexpr std::size_t most_flows_held = std::size_t{1} << 25;

DataSet read_source(const fs::path& source, const Settings& settings, Calibrations allowed) {
  DataOptions options = data_options(settings);
  const std::string key = "economy.calibration";
  const bool by_prices = allowed == Calibrations::prices ||
                         (settings.has(key) ? settings.text(key) == "prices" : has_prices(source, options));
  if (!by_prices) {
    const SectorOptions sectors = sector_options(settings, options);
    return parse_sector_files(read_sector_files(source, sectors, options), options, sectors);
  }
  if (std::error_code absent; !fs::is_directory(source, absent)) {
    throw InputError(fmt::format("{}: '{}' is a file; this model needs a folder with countries.csv and trade.csv",
                                 settings.place("economy.data"), source.string()));
  }
  for (const std::string name : {"economy.deficits", "economy.tariffs", "economy.merge_sectors"}) {
    const bool harmless = name == "economy.deficits" && settings.has(name) && lower_case(settings.text(name)) == "none";
    if (harmless || (!settings.has(name) && settings.children(name).empty())) continue;
    throw InputError(settings.place(name) +
                     ": data that are calibrated to prices have one sector, and start with balanced trade and no "
                     "tariffs; set economy.calibration = \"shares\", or remove the key");
  }
  return read_data_folder(source, options);
}

LoadedData load(const Settings& settings, Calibrations allowed) {
  const std::string& name = settings.text("economy.data");
  const fs::path own = settings.path("economy.data");
  const std::vector<std::string> builtin = builtin_data_sets();
  const bool is_builtin = std::ranges::count(builtin, name) > 0;
  std::error_code absent;
  if (!is_builtin && (name.empty() || !fs::exists(containing_file(own), absent))) {
    if (builtin.empty()) builtin_folder();
    throw InputError(
        fmt::format("{}: '{}' is no folder or file; give a data folder, a file of flows, or a built-in name ({})",
                    settings.place("economy.data"), own.string(), listed(builtin)));
  }
  if (settings.has("economy.trade") && (is_builtin || !fs::is_directory(own, absent))) {
    throw InputError(settings.place("economy.trade") +
                     " takes the place of trade.csv in a folder of yours; name that folder in economy.data, or give "
                     "the file of flows there and remove this key");
  }
  LoadedData loaded{.folder = is_builtin ? builtin_folder() / name : own};
  loaded.source = is_builtin ? name : fs::weakly_canonical(fs::absolute(own), absent).string();
  loaded.fitted = fs::exists(loaded.folder / "adjustment.csv", absent);
  loaded.set = read_source(loaded.folder, settings, allowed);
  if (is_builtin && fs::exists(own / "countries.csv", absent) && !fs::equivalent(own, loaded.folder, absent)) {
    loaded.set.warnings.push_back(
        fmt::format("using the built-in {0}; for your folder of that name, write ./{0}", name));
  }
  return loaded;
}

/// No text of ours holds a zero byte.
void broadcast(const Communicator& ranks, std::vector<std::string>& texts) {
  std::string joined;
  for (const std::string& text : texts) joined += text + '\0';
  ranks.broadcast(joined);
  texts = split(joined, '\0');
  texts.pop_back();
}

/// `source` is empty on all but rank 0.
SectorData received_sectors(const Communicator& ranks, const SectorData& source, int countries, Slice importers) {
  SectorData data{.code = source.code, .name = source.name, .theta = source.theta, .deficits = source.deficits};
  broadcast(ranks, data.code);
  broadcast(ranks, data.name);
  ranks.broadcast(data.theta);
  ranks.broadcast(data.deficits);
  const std::vector<Table> no_sectors(data.sectors()), no_countries(countries);
  data.flows = fetch_rows(ranks, ranks.is_root() ? source.flows : no_sectors, importers);
  data.tariffs = fetch_rows(ranks, ranks.is_root() ? source.tariffs : no_sectors, importers);
  if (ranks.max(source.inputs.empty() ? 0 : 1) == 0) return data;
  data.inputs = fetch_tables(ranks, ranks.is_root() ? source.inputs : no_countries, importers);
  data.consumption = fetch_rows(ranks, source.consumption, {0, countries});
  data.investment = fetch_rows(ranks, source.investment, {0, countries});
  return data;
}

void deal_out(const Communicator& ranks, DataCache::Rows rows, LoadedData& loaded) {
  if (ranks.size() == 1) return;
  WorldData& world = loaded.set.world;
  std::vector<std::string> names{loaded.source, loaded.folder.string()};
  for (auto* texts : {&names, &world.iso, &world.name, &loaded.set.warnings, &loaded.set.members,
                      &loaded.set.columns_with_gaps, &loaded.set.gap_faults, &loaded.set.notes})
    broadcast(ranks, *texts);
  loaded.source = names[0];
  loaded.fitted = ranks.max(loaded.fitted ? 1 : 0) > 0;
  loaded.folder = names[1];
  for (const auto& numeric : data_files::country_columns()) ranks.broadcast(world.*numeric.values);
  if (rows == DataCache::Rows::own) world.holders = ranks;
  const Slice importers = world.holders.own_part(world.countries());
  world.flows = fetch_rows(ranks, world.flows, importers);
  if (ranks.max(world.sectors ? 1 : 0) == 0) return;
  const SectorData nothing;
  world.sectors = std::make_shared<const SectorData>(
      received_sectors(ranks, world.sectors ? *world.sectors : nothing, world.countries(), importers));
}

}  // namespace

std::shared_ptr<const LoadedData> DataCache::data(const Communicator& ranks, const Settings& settings,
                                                  Calibrations allowed) {
  std::string key = settings.path("economy.data").string();
  for (const Setting& group : Settings(settings).take("groups")) {
    if (settings.has("economy.tariffs")) key += '\n' + group.key + group.value.to_toml();
  }
  for (const Setting& setting : Settings(settings).take("economy")) {
    // These two act after the data are read, so a sweep over them reads the data once.
    if (setting.key != "cost_floor" && setting.key != "first_year") key += '\n' + setting.key + setting.value.to_toml();
  }
  // Rows that were dealt to one group of ranks are of no use to another.
  if (rows_ == Rows::own && ranks.size() > 1) key += fmt::format("\nranks {}", MPI_Comm_c2f(ranks.handle()));
  if (const auto found = data_.find(key); found != data_.end()) return found->second;

  LoadedData loaded;
  ranks.on_root([&] { loaded = load(settings, allowed); });
  deal_out(ranks, rows_, loaded);
  if (flows_held_ > most_flows_held) {
    data_.clear();
    flows_held_ = 0;
  }
  const WorldData& world = loaded.set.world;
  // The same count on every rank, since all must forget their data together.
  const std::size_t countries = world.countries();
  flows_held_ += countries * countries * (world.sectors ? 2 * world.sectors->sectors() : 1);
  return data_[key] = std::make_shared<const LoadedData>(std::move(loaded));
}

const std::string& DataCache::file(const Communicator& ranks, const fs::path& path) {
  if (const auto found = files_.find(path); found != files_.end()) return found->second;
  std::string bytes;
  ranks.on_root([&] { bytes = read_table_bytes(path); });
  ranks.broadcast(bytes);
  return files_[path] = std::move(bytes);
}

RouteSource DataCache::routes(const Communicator& ranks, const Settings& settings, const std::string& key) {
  const auto in_memory = [&](const std::string& file_key) {
    return TableFile{settings.path(file_key).string(), file(ranks, settings.path(file_key))};
  };
  const std::string table = key.substr(0, key.rfind('.'));
  RouteSource source{in_memory(key), with_file_options(csv_options(settings), table, file_options(settings, table))};
  if (!settings.has("economy.products")) return source;
  const std::string products = "economy.files.products";
  std::vector<std::string> told_with_the_data;
  source.products = published::read_product_map(
      in_memory("economy.products"),
      with_file_options(csv_options(settings), products, file_options(settings, products)), told_with_the_data);
  // The map has the sectors of the data, and a shock those of the economy.
  for (const std::string& merged : settings.children("economy.merge_sectors")) {
    for (const std::string& member : settings.texts("economy.merge_sectors." + merged))
      std::ranges::replace_if(
          source.products->sectors, [&](const std::string& code) { return upper_case(code) == upper_case(member); },
          merged);
  }
  return source;
}

bool names_deficits_file(const Settings& settings) {
  if (!settings.has("economy.deficits")) return false;
  const std::string choice = lower_case(trimmed(settings.text("economy.deficits")));
  return choice != "observed" && choice != "none";
}

CsvOptions csv_options(const Settings& settings) {
  CsvOptions options{.settings_table = "economy", .headers_can_be_set = false};
  if (settings.has("economy.encoding")) options.encoding = settings.text("economy.encoding");
  if (settings.has("economy.decimal")) options.decimal_mark = settings.text("economy.decimal") == "comma" ? ',' : '.';
  return options;
}

}  // namespace dyntrade

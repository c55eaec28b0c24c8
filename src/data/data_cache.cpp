#include "data/data_cache.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/data_settings.hpp"
#include "data/parts/merge_report.hpp"
#include "data/reading/usual_columns.hpp"
#include "data/routes/wits_rows.hpp"
#include "data/sector_folder.hpp"
#include "files/builtin.hpp"
#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

/// A sweep over many large data sets must not keep them all.
constexpr std::size_t most_flows_held = std::size_t{1} << 25;

DataSet read_source(const fs::path& source, const Settings& settings, Calibrations allowed, bool keep_products) {
  DataOptions options = data_options(settings);
  options.keep_products = keep_products;
  const std::string key = "economy.calibration";
  const bool by_prices = allowed == Calibrations::prices ||
                         (settings.has(key) ? settings.text(key) == "prices" : has_prices(source, options));
  if (!by_prices) {
    const SectorOptions sectors = sector_options(settings, options);
    SectorFiles files = read_sector_files(source, sectors, options);
    if (files.tariffs && wits::is_wits_file(*files.tariffs, options.csv_for("tariffs"))) options.keep_products = true;
    return parse_sector_files(std::move(files), options, sectors);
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

LoadedData load(const Settings& settings, Calibrations allowed, bool keep_products) {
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
  if (is_builtin && name == "tariffs2022" && settings.has("economy.tariffs")) {
    throw InputError(settings.place("economy.tariffs") +
                     ": tariffs2022 has tariffs of its own; for yours, set economy.data = \"sectors2022\", which is "
                     "the same world without any");
  }
  LoadedData loaded{.folder = is_builtin ? builtin_folder() / name : own};
  // The links in the path of a pipe, such as /dev/stdin, lead nowhere.
  const fs::path whole =
      fs::is_other(own, absent) ? fs::absolute(own) : fs::weakly_canonical(fs::absolute(own), absent);
  loaded.source = is_builtin ? name : whole.string();
  loaded.fitted = fs::exists(loaded.folder / "adjustment.csv", absent);
  loaded.set = read_source(loaded.folder, settings, allowed, keep_products);
  if (loaded.set.world.sectors && fs::exists(loaded.folder / "tariff_fit.csv", absent))
    loaded.set.notes.emplace_back("the tariffs in force are fitted, not observed; tariff_fit.csv has their errors");
  sort_by_route(loaded.set.detail.products);
  report_merge(loaded.set);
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

template <class Plain>
void broadcast_plain(const Communicator& ranks, std::vector<Plain>& values) {
  static_assert(std::is_trivially_copyable_v<Plain>);
  std::string bytes(values.size() * sizeof(Plain), '\0');
  if (!bytes.empty()) std::memcpy(bytes.data(), values.data(), bytes.size());
  ranks.broadcast(bytes);
  values.resize(bytes.size() / sizeof(Plain));
  if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
}

void broadcast(const Communicator& ranks, DataDetail& detail) {
  detail.has_tariffs_by_product = ranks.max(detail.has_tariffs_by_product ? 1 : 0) > 0;
  if (ranks.max(detail.is_merged() || !detail.products.entries.empty() ? 1 : 0) == 0) return;
  CountryList& list = detail.countries;
  for (auto* texts : {&list.iso, &list.name, &list.members, &list.sectors, &detail.products.codes})
    broadcast(ranks, *texts);
  broadcast_plain(ranks, detail.region_of);
  broadcast_plain(ranks, detail.group_of);
  broadcast_plain(ranks, detail.products.entries);
  const int countries = static_cast<int>(detail.region_of.size());
  for (std::vector<Table>* tables : {&detail.flows, &detail.tariffs}) {
    tables->resize(detail.group_of.size());
    for (Table& table : *tables) {
      if (ranks.max(table.empty() ? 0 : 1) == 0) continue;
      if (!ranks.is_root()) table = Table(countries, countries);
      ranks.broadcast(table.values());
    }
  }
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
  broadcast(ranks, loaded.set.detail);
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
  const bool keep_products = needs_products(ranks, settings);
  std::string key = fmt::format("{}\n{} {}", settings.path("economy.data").string(), keep_products,
                                settings.has("model.theta_scale"));
  for (const Setting& group : Settings(settings).take("groups")) key += '\n' + group.key + group.value.to_toml();
  for (const Setting& setting : Settings(settings).take("economy")) {
    // These two act after the data are read, so a sweep over them reads the data once.
    if (setting.key != "cost_floor" && setting.key != "first_year") key += '\n' + setting.key + setting.value.to_toml();
  }
  // Rows that were dealt to one group of ranks are of no use to another.
  if (rows_ == Rows::own && ranks.size() > 1) key += fmt::format("\nranks {}", MPI_Comm_c2f(ranks.handle()));
  if (const auto found = data_.find(key); found != data_.end()) return found->second;

  LoadedData loaded;
  ranks.on_root([&] { loaded = load(settings, allowed, keep_products); });
  deal_out(ranks, rows_, loaded);
  if (flows_held_ > most_flows_held) {
    data_.clear();
    flows_held_ = 0;
  }
  const WorldData& world = loaded.set.world;
  // The same count on every rank, since all must forget their data together.
  const std::size_t countries = world.countries();
  flows_held_ += countries * countries * (world.sectors ? 2 * world.sectors->sectors() : 1);
  const DataDetail& detail = loaded.set.detail;
  flows_held_ += 2 * detail.group_of.size() * detail.region_of.size() * detail.region_of.size() +
                 4 * detail.products.entries.size();
  return data_[key] = std::make_shared<const LoadedData>(std::move(loaded));
}

const TableFile& DataCache::file(const Communicator& ranks, const fs::path& path, std::optional<int> year) {
  if (const auto found = files_.find({path, year}); found != files_.end()) return found->second;
  TableFile text;
  ranks.on_root([&] { text = as_text(open_table(path, year)); });
  ranks.broadcast(text.name);
  ranks.broadcast(text.bytes);
  broadcast(ranks, text.warnings);
  return files_[{path, year}] = std::move(text);
}

bool DataCache::needs_products(const Communicator& ranks, const Settings& settings) {
  return std::ranges::any_of(settings.entries(), [&](const Setting& setting) {
    const std::vector<std::string> words = split(setting.key, '.');
    if (words.size() != 3 || words[0] != "shock" || !words[2].starts_with("tariff")) return false;
    // A floor or a ceiling acts on each product's own rate, which a column of the flows may give.
    if (words[2].starts_with("tariff_at_")) return true;
    if (!setting.value.is_text()) return false;
    const RouteSource source = routes(ranks, settings, setting.key);
    return wits::is_wits_file(source.file, source.csv);
  });
}

RouteSource DataCache::routes(const Communicator& ranks, const Settings& settings, const std::string& key) {
  const auto options_in = [&](const std::string& table) {
    return with_file_options(csv_options(settings), table, file_options(settings, table));
  };
  const std::string in_force = "economy.tariffs";
  RouteSource source{.csv = options_in(key == in_force ? "economy.files.tariffs" : key.substr(0, key.rfind('.')))};
  if (settings.has("economy.year")) source.year = settings.integer("economy.year");
  // The file in force may be very large, so it is read again only if it could be the same.
  const auto size_on_disk = [&](const std::string& file_key) {
    std::error_code no_size;
    return fs::file_size(containing_file(settings.path(file_key)), no_size);
  };
  const bool may_be_in_force =
      settings.has(in_force) && ranks.max(ranks.is_root() && size_on_disk(key) == size_on_disk(in_force) ? 1 : 0) > 0;
  source.file = file(ranks, settings.path(key), may_be_in_force ? source.year : std::nullopt);
  source.is_in_force = may_be_in_force && file(ranks, settings.path(in_force), source.year).bytes == source.file.bytes;
  std::vector<std::string> told_with_the_data;
  if (settings.has("economy.products")) {
    source.products = published::read_product_map(file(ranks, settings.path("economy.products")),
                                                  options_in("economy.files.products"), told_with_the_data);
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

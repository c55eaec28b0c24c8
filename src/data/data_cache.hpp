#pragma once

#include <map>
#include <memory>
#include <string>

#include "data/data_folder.hpp"
#include "data/routes/route_source.hpp"
#include "settings/settings.hpp"

namespace dyntrade {

struct LoadedData {
  DataSet set;
  /// The built-in name, or the folder's absolute path.
  std::string source;
  std::filesystem::path folder;
  /// Whether `calibrate --fit` wrote it.
  bool fitted = false;
};

/// Which kinds of data a model can use.
enum class Calibrations { prices, prices_or_shares };

/// Reads each file once, however many scenarios use it. The ranks of a communicator must have made the same earlier
/// calls, on it or on a larger one.
class DataCache {
 public:
  /// What each rank keeps of the tables of routes: all of them, or its own importers' rows (see WorldData::holders).
  enum class Rows { all, own };

  DataCache() = default;
  explicit DataCache(Rows rows) : rows_(rows) {}

  /// Collective: rank 0 reads, and gives every rank its rows. `settings` are resolved. Of their shocks it matters
  /// only whether one acts on single products.
  std::shared_ptr<const LoadedData> data(const Communicator& ranks, const Settings& settings,
                                         Calibrations allowed = Calibrations::prices);
  /// Collective. A small table, as text. `year` is as for open_table.
  const TableFile& file(const Communicator& ranks, const std::filesystem::path& path, std::optional<int> year = {});
  /// Collective. The file of routes that a shock's key or economy.tariffs names, with the settings for reading it.
  RouteSource routes(const Communicator& ranks, const Settings& settings, const std::string& key);

 private:
  bool needs_products(const Communicator& ranks, const Settings& settings);

  Rows rows_ = Rows::all;
  std::map<std::string, std::shared_ptr<const LoadedData>> data_;
  std::size_t flows_held_ = 0;
  std::map<std::pair<std::filesystem::path, std::optional<int>>, TableFile> files_;
};

/// Whether economy.deficits is the name of a file, rather than "observed" or "none".
bool names_deficits_file(const Settings& settings);

/// Encoding and decimal mark from the resolved [economy] table; they hold for files of routes too.
CsvOptions csv_options(const Settings& settings);

}  // namespace dyntrade

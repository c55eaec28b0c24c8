// Which files of a data folder are its tables, and which of those are left unread.

#include "data/reading/folder_tables.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;
using Suffixes = std::vector<std::string>;

const Suffixes csv_suffixes{".csv", ".csv.gz"};
const Suffixes readable_suffixes{".tsv", ".tsv.gz", ".gz",      ".zip",  ".csv.zip",
                                 ".dta", ".dta.gz", ".dta.zip", ".xlsx", ".xlsm"};
const Suffixes refused_suffixes{".xls", ".xlsb", ".ods",      ".parquet", ".feather", ".rds",    ".rdata",
                                ".rda", ".sav",  ".sas7bdat", ".mat",     ".h5",      ".pkl",    ".json",
                                ".7z",  ".rar",  ".tar.gz",   ".csv.bz2", ".csv.xz",  ".csv.zst"};

/// By name in lower case, since Windows does not tell Trade.CSV from trade.csv.
std::multimap<std::string, fs::path> files_in(const fs::path& folder) {
  std::multimap<std::string, fs::path> files;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (entry.is_regular_file(absent)) files.emplace(lower_case(entry.path().filename().string()), entry.path());
  }
  return files;
}

/// The kind of file, such as "sectors", that a table's name is or nearly is; empty where there is none.
std::string kind_meant_by(const std::string& name) {
  const std::string stem = plain_header(name.substr(0, name.find('.')));
  if (stem == "country") return "countries";
  if (stem == "output") return "gross_output";
  for (const char* kind : {"countries", "trade", "sectors", "use", "gross_output", "products", "tariffs", "deficits"}) {
    const std::string plain = plain_header(kind);
    if (stem == plain + "s" || edit_distance(stem, plain) <= (plain.size() > 3 ? 1 : 0)) return kind;
  }
  return {};
}

bool is_table(const std::string& name) {
  // The first two are a system's hidden files and Excel's locks. The other two are the formats of our results.
  if (name.starts_with('.') || name.starts_with("~$") || name.ends_with(".h5") || name.ends_with(".json")) return false;
  // Most such files are notes.
  if (name.ends_with(".txt")) return !kind_meant_by(name).empty();
  const auto ends_name = [&](const std::string& suffix) { return name.ends_with(suffix); };
  return std::ranges::any_of(csv_suffixes, ends_name) || std::ranges::any_of(readable_suffixes, ends_name) ||
         std::ranges::any_of(refused_suffixes, ends_name);
}

std::string how_to_have_it_read(const std::string& kind, const std::vector<std::string>& read) {
  if (kind == "products" || kind == "tariffs" || kind == "deficits") return "to use it, name it in economy." + kind;
  if (std::ranges::count(read, kind + ".csv") > 0) return fmt::format("to use it, save it as {}.csv", kind);
  if (kind == "trade") return "economy.trade takes its place";
  return "it is for the model with sectors, which economy.calibration = \"shares\" chooses";
}

}  // namespace

fs::path data_file(const fs::path& folder, const std::string& name) {
  if (std::error_code absent; fs::exists(folder / name, absent)) return folder / name;
  const auto present = files_in(folder);
  const auto with_suffixes = [&](const Suffixes& suffixes) {
    std::vector<std::string> files;
    for (const std::string& suffix : suffixes) {
      const auto found = present.find(fs::path(name).stem().string() + suffix);
      if (found != present.end()) files.push_back(found->second);
    }
    return files;
  };
  if (const auto text = with_suffixes(csv_suffixes); !text.empty()) return text[0];
  const auto readable = with_suffixes(readable_suffixes);
  if (readable.size() > 1) throw InputError(fmt::format("{} could each be {}; keep one", listed(readable), name));
  if (!readable.empty()) return readable[0];
  // The reader will name the format, which helps more than to hear that the file is missing.
  const auto others = with_suffixes(refused_suffixes);
  return others.empty() ? folder / name : fs::path(others[0]);
}

fs::path flows_file(const fs::path& folder, const DataOptions& options) {
  return options.trade_file.empty() ? data_file(folder, "trade.csv") : options.trade_file;
}

namespace data_files {

void UnreadTables::add_to(DataSet& set) const {
  std::ranges::copy(warnings, std::back_inserter(set.warnings));
  std::ranges::copy(notes, std::back_inserter(set.notes));
}

UnreadTables unread_tables(const fs::path& folder, const std::vector<std::string>& read, const DataOptions& options) {
  std::vector<std::string> looked_for = read;
  if (options.trade_file.empty()) looked_for.emplace_back("trade.csv");
  // `calibrate` writes the first five beside the data, and the business-cycle models read the last.
  std::set<fs::path> known{"fit.csv",        "tariff_fit.csv", "parameters.csv", "trade_costs.csv",
                           "adjustment.csv", "regions.csv",    "gravity.csv"};
  for (const std::string& name : looked_for) known.insert(data_file(folder, name).filename());
  UnreadTables unread;
  std::vector<std::string> others;
  for (const auto& [name, file] : files_in(folder)) {
    const auto is_this = [&, &file = file](const fs::path& named) {
      std::error_code absent;
      return fs::equivalent(containing_file(named), file, absent);
    };
    if (!is_table(name) || known.contains(file.filename()) || std::ranges::any_of(options.named_files, is_this))
      continue;
    if (const std::string kind = kind_meant_by(name); kind.empty()) {
      others.push_back(file.filename());
    } else {
      unread.warnings.push_back(
          fmt::format("{}: this table is not read; {}", file.string(), how_to_have_it_read(kind, looked_for)));
    }
  }
  if (!others.empty()) unread.notes.push_back("in the folder, but no part of the economy: " + listed(others, 6));
  return unread;
}

}  // namespace data_files
}  // namespace dyntrade

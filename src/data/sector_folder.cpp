#include "data/sector_folder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "data/parts/sector_merging.hpp"
#include "data/reading/data_checks.hpp"
#include "data/reading/data_files.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {
namespace {

using data_files::Reading;

std::optional<DataFile> file_if_present(const std::filesystem::path& folder, const std::string& name,
                                        const DataOptions& options) {
  std::error_code absent;
  const std::filesystem::path file = data_file(folder, name);
  return std::filesystem::exists(file, absent) ? std::optional(open_table(file, options.year)) : std::nullopt;
}

/// Without a countries.csv, the countries are those that another file has.
void list_countries_of(const std::string& file, const std::vector<data_files::NamedCountry>& countries,
                       Reading& reading) {
  CsvWriter csv({"iso", "name"});
  std::set<std::string> seen;
  for (const auto& [code, name] : countries) {
    if (!code.empty() && !data_files::is_world_total(code) && seen.insert(code).second)
      csv.add(code).add(name).end_row();
  }
  if (seen.empty()) throw InputError(file + ": it names no country; add a row for each");
  reading.has_own_list = false;
  read_countries({file, csv.take()}, reading);
}

data_files::TradeFile open_with_countries(SectorFiles& files, Reading& reading) {
  if (files.countries) {
    read_countries(std::move(*files.countries), reading);
  } else if (files.gross_output) {
    list_countries_of(files.gross_output->name, data_files::countries_in_output(*files.gross_output, reading.options),
                      reading);
  }
  data_files::TradeFile trade = open_trade(std::move(files.trade), reading);
  if (!files.countries && !files.gross_output)
    list_countries_of(reading.trade_file, countries_in_trade(trade, reading), reading);
  if (files.regions) read_regions(std::move(*files.regions), reading);
  pool_the_rest(trade, reading);
  return trade;
}

/// A map that the flows do not use is for files of tariffs, so it must lead to the sectors of the data.
void check_product_map(Reading& reading) {
  if (!reading.products || reading.used_product_map || reading.sectors.sectors() == 1) return;
  for (const std::string& code : reading.products->sectors) {
    if (reading.sector_index.contains(upper_case(code))) continue;
    return reading.faults.add(reading.options.place("products"),
                              fmt::format("{} is no sector of the data, and {} has no column of products; name that "
                                          "column in economy.columns.product, "
                                          "or add sectors up with economy.merge_sectors",
                                          in_quotes(code), reading.trade_file));
  }
}

void add_up_sectors(Reading& reading) {
  Table& total = reading.world.flows;
  std::ranges::fill(total.values(), 0.0);
  for (const Table& flows : reading.sectors.flows) {
    std::ranges::transform(total.values(), flows.values(), total.values().begin(), std::plus{});
  }
}

/// Without a column of sectors, the flows are read as for the one-sector model.
void adopt_single_sector(Reading& reading) {
  if (reading.sectors.sectors() > 1) {
    reading.faults.add(reading.trade_file,
                       "sectors.csv lists several sectors, but this file has no column 'sector'; add it");
  }
  derive_home_sales(reading);
  reading.sectors.flows[0] = reading.world.flows;
}

/// By sector, its place once those of SectorOptions::merge are added up. `codes` gets the code of each place.
std::vector<int> sector_groups(Reading& reading, const SectorOptions& options, std::vector<std::string>& codes) {
  const SectorData& data = reading.sectors;
  std::vector<std::string> code_of = data.code;
  std::vector<bool> merged(data.sectors());
  for (const auto& [code, members] : options.merge) {
    const auto fault = [&, place = reading.options.place("merge_sectors." + code)](const std::string& text) {
      reading.faults.add(place, text);
    };
    if (members.empty()) fault("the list is empty; name the sectors");
    if (reading.sector_index.contains(upper_case(code)) && std::ranges::count(members, upper_case(code)) == 0) {
      fault(in_quotes(code) + " is already the code of another sector; choose a new one");
    }
    for (const std::string& member : members) {
      const auto found = reading.sector_index.find(member);
      if (found == reading.sector_index.end()) {
        fault(fmt::format("{} is no sector of the data; the nearest is {}", in_quotes(member),
                          nearest(member, data.code)));
      } else if (merged[found->second]) {
        fault(in_quotes(member) + " is merged twice; list it once");
      } else {
        merged[found->second] = true;
        code_of[found->second] = code;
      }
    }
  }
  std::vector<int> group_of;
  for (const std::string& code : code_of) {
    group_of.push_back(static_cast<int>(std::ranges::find(codes, code) - codes.begin()));
    if (group_of.back() == std::ssize(codes)) codes.push_back(code);
  }
  return group_of;
}

void merge_as_asked(Reading& reading, const SectorOptions& options) {
  const std::vector<int> membership = region_memberships(reading);
  std::vector<std::string> codes;
  const std::vector<int> group_of = sector_groups(reading, options, codes);
  reading.faults.throw_if_any();
  DataDetail& detail = reading.detail;
  detail.countries = {reading.world.iso, reading.world.name, reading.members, reading.sectors.code};
  detail.group_of = group_of;
  detail.region_of = merge_regions(reading, membership);
  reading.sectors = merge_table(std::move(reading.sectors), detail);
  reading.sectors.code = codes;
}

void rename_countries_and_sectors(Reading& reading) {
  std::vector<std::string> codes;
  for (int s = 0; s < reading.sectors.sectors(); ++s) {
    codes.push_back(upper_case(reading.sectors.code[s]));
    if (reading.options.names.contains(codes.back())) reading.sectors.name[s] = reading.options.names.at(codes.back());
  }
  rename_countries(reading, codes);
}

/// A mistake of units in one of two files would otherwise be taken for accounts that do not balance.
void check_uses_against_trade(Reading& reading, const std::string& uses_file) {
  const SectorData& data = reading.sectors;
  const auto total = [](std::span<const double> values) { return std::reduce(values.begin(), values.end()); };
  for (int i = 0; i < reading.world.countries(); ++i) {
    const double final_use = total(data.consumption.row(i)) + total(data.investment.row(i));
    const double ratio = (final_use + total(data.inputs[i].values())) / total(reading.world.flows.row(i));
    if (final_use == 0) {
      reading.faults.add(uses_file,
                         reading.world.iso[i] + " has no final use; add its rows for the user 'consumption'");
    } else if (ratio < 0.2 || ratio > 5) {
      reading.faults.add(
          uses_file, fmt::format("the uses of {} are {:.2g} times its purchases in {}; give both files the same units",
                                 reading.world.iso[i], ratio, reading.trade_file));
    }
  }
}

/// Where no file lists the sectors, a slip in one row's code makes a sector of its own.
void warn_of_lone_sectors(Reading& reading) {
  std::vector<std::string> lone;
  for (int s = 0; s < reading.sectors.sectors(); ++s) {
    const auto is_positive = [](double flow) { return flow > 0; };
    if (std::ranges::count_if(reading.sectors.flows[s].values(), is_positive) == 1)
      lone.push_back(in_quotes(reading.sectors.code[s]));
  }
  if (lone.empty() || reading.world.countries() == 1) return;
  reading.warnings.push_back(fmt::format(
      "only one flow is of the sector {}; check its spelling, or list the sectors in sectors.csv", listed(lone)));
}

void warn_of_doubtful_cells(Reading& reading) {
  warn_of_negative_cells(reading);
  const std::span<const double> all_flows = reading.world.flows.values();
  const std::vector<double> exports = data_files::exports_of(reading.world.flows);
  const double traded = std::reduce(exports.begin(), exports.end()) / std::reduce(all_flows.begin(), all_flows.end());
  if (traded < 0.005 && exports.size() > 1 && (!reading.gross_output.empty() || !reading.output_file.empty())) {
    reading.warnings.push_back(
        fmt::format("only {:.2g}% of gross output is traded; if {} is in other units, set economy.trade_scale",
                    100 * traded, reading.trade_file));
  }
  double revenue = 0, taxed = 0;
  for (int s = 0; s < reading.sectors.sectors(); ++s) {
    const auto flows = reading.sectors.flows[s].values(), rates = reading.sectors.tariffs[s].values();
    for (std::size_t k = 0; k < flows.size(); ++k) {
      revenue += flows[k] * rates[k];
      taxed += rates[k] > 0 ? flows[k] : 0;
    }
  }
  if (revenue > 0.75 * taxed) {
    reading.warnings.push_back(
        fmt::format("the tariffs in force average {:.0f}% where they are levied; if they are in per cent, put a % in "
                    "the column's header",
                    100 * revenue / taxed));
  }
}

}  // namespace

SectorFiles read_sector_files(const std::filesystem::path& source, const SectorOptions& sector_options,
                              const DataOptions& options) {
  SectorFiles files;
  if (std::error_code absent; std::filesystem::is_directory(source, absent)) {
    const auto if_present = [&](const char* name) { return file_if_present(source, name, options); };
    files = {.trade = open_table(flows_file(source, options), options.year),
             .countries = if_present("countries.csv"),
             .sectors = if_present("sectors.csv"),
             .uses = if_present("use.csv"),
             .gross_output = if_present("gross_output.csv")};
    if (std::filesystem::is_regular_file(source / "regions.csv", absent))
      files.regions = open_table(source / "regions.csv");
  } else {
    files.trade = open_table(source, options.year);
  }
  if (!sector_options.deficits_file.empty()) files.deficits = open_table(sector_options.deficits_file, options.year);
  if (!sector_options.tariffs_file.empty()) files.tariffs = open_table(sector_options.tariffs_file, options.year);
  return files;
}

DataSet parse_sector_files(SectorFiles files, const DataOptions& options, const SectorOptions& sector_options) {
  Reading reading{.options = options, .with_prices = false};
  const std::string uses_file = files.uses ? files.uses->name : files.trade.name;
  data_files::TradeFile trade = open_with_countries(files, reading);
  if (files.sectors) read_sectors(std::move(*files.sectors), reading);
  read_trade(std::move(trade), reading);
  if (reading.has_flows && reading.sectors.code.empty())
    reading.faults.add(reading.trade_file, "no flows; add a row for each");
  if (!reading.has_flows || reading.sectors.code.empty()) reading.faults.throw_if_any();
  if (files.gross_output) read_gross_output(std::move(*files.gross_output), reading);
  if (!files.sectors) warn_of_lone_sectors(reading);
  if (!reading.has_sector_column) adopt_single_sector(reading);
  if (files.uses) read_uses(std::move(*files.uses), reading);
  check_options_were_used(reading);
  check_product_map(reading);
  reading.faults.throw_if_any();

  if (files.tariffs) read_tariffs_in_force(std::move(*files.tariffs), reading);
  if (files.deficits) read_deficits(std::move(*files.deficits), reading);
  if (sector_options.no_deficits) reading.sectors.deficits.assign(reading.world.countries(), 0.0);
  add_up_sectors(reading);
  if (!reading.regions.empty() || !sector_options.merge.empty()) merge_as_asked(reading, sector_options);
  if (reading.has_sector_column) raise_output_to_exports(reading);
  if (reading.faults.empty()) check_connected(reading.world, reading.places, reading.trade_file, reading.faults);
  check_home_sales(reading);
  if (!reading.sectors.inputs.empty() && reading.faults.empty()) check_uses_against_trade(reading, uses_file);
  rename_countries_and_sectors(reading);
  reading.faults.throw_if_any();
  warn_of_doubtful_cells(reading);
  reading.world.sectors = std::make_shared<const SectorData>(std::move(reading.sectors));
  return {.world = std::move(reading.world),
          .warnings = std::move(reading.warnings),
          .members = std::move(reading.members),
          .notes = notes_of(reading),
          .detail = std::move(reading.detail)};
}

bool has_prices(const std::filesystem::path& source, const DataOptions& options) {
  std::optional<DataFile> countries = file_if_present(source, "countries.csv", options);
  return countries && data_files::has_prices(std::move(*countries), options);
}

}  // namespace dyntrade

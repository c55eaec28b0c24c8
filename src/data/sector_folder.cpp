#include "data/sector_folder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "base/text.hpp"
#include "data/data_checks.hpp"
#include "data/data_files.hpp"
#include "data/sector_merging.hpp"
#include "files/gzip.hpp"

namespace dyntrade {
namespace {

using data_files::Reading;

DataFile whole_file(const std::filesystem::path& file) { return {file.string(), read_table_bytes(file)}; }

std::optional<DataFile> file_if_present(const std::filesystem::path& folder, const std::string& name) {
  std::error_code absent;
  const std::filesystem::path file = data_file(folder, name);
  return std::filesystem::exists(file, absent) ? std::optional(whole_file(file)) : std::nullopt;
}

void add_up_sectors(Reading& reading) {
  Table& total = reading.world.flows = Table(reading.world.countries(), reading.world.countries());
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
  reading.sectors = merge_table(reading.sectors, merge_regions(reading, membership), group_of);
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

void warn_of_doubtful_cells(Reading& reading) {
  if (!reading.negative_cells.empty()) {
    reading.warnings.push_back(fmt::format("{} negative values, which add up to {:.6g}, are taken as zero: {}",
                                           reading.negative_cells.size(), reading.negative_total,
                                           listed(reading.negative_cells, 3)));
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

SectorFiles read_sector_files(const std::filesystem::path& source, const SectorOptions& options) {
  SectorFiles files;
  if (std::error_code absent; std::filesystem::is_directory(source, absent)) {
    files = {whole_file(data_file(source, "trade.csv")), file_if_present(source, "countries.csv"),
             file_if_present(source, "sectors.csv"), file_if_present(source, "use.csv"),
             file_if_present(source, "regions.csv")};
  } else {
    files.trade = whole_file(source);
  }
  if (!options.deficits_file.empty()) files.deficits = whole_file(options.deficits_file);
  if (!options.tariffs_file.empty()) files.tariffs = whole_file(options.tariffs_file);
  return files;
}

DataSet parse_sector_files(SectorFiles files, const DataOptions& options, const SectorOptions& sector_options) {
  Reading reading{.options = options, .with_prices = false};
  const std::string uses_file = files.uses ? files.uses->name : "";
  if (!files.countries)
    files.countries = {files.trade.name + " (its countries)", data_files::countries_in_trade(files.trade, options)};
  read_countries(std::move(*files.countries), reading);
  if (files.regions) read_regions(std::move(*files.regions), reading);
  if (files.sectors) read_sectors(std::move(*files.sectors), reading);
  read_trade(std::move(files.trade), reading);
  if (reading.has_flows && reading.sectors.code.empty())
    reading.faults.add(reading.trade_file, "no flows; add a row for each");
  if (!reading.has_flows || reading.sectors.code.empty()) reading.faults.throw_if_any();
  if (!reading.has_sector_column) adopt_single_sector(reading);
  if (files.uses) read_uses(std::move(*files.uses), reading);
  check_options_were_used(reading);
  reading.faults.throw_if_any();

  if (files.tariffs) read_tariffs_in_force(std::move(*files.tariffs), reading);
  if (files.deficits) read_deficits(std::move(*files.deficits), reading);
  if (sector_options.no_deficits) reading.sectors.deficits.assign(reading.world.countries(), 0.0);
  add_up_sectors(reading);
  if (!options.merge.empty() || !sector_options.merge.empty()) merge_as_asked(reading, sector_options);
  if (reading.faults.empty()) check_connected(reading.world, reading.places, reading.trade_file, reading.faults);
  check_home_sales(reading);
  if (files.uses && reading.faults.empty()) check_uses_against_trade(reading, uses_file);
  rename_countries_and_sectors(reading);
  reading.faults.throw_if_any();
  warn_of_doubtful_cells(reading);
  reading.world.sectors = std::make_shared<const SectorData>(std::move(reading.sectors));
  return {std::move(reading.world), std::move(reading.warnings), std::move(reading.members)};
}

bool has_prices(const std::filesystem::path& source, const DataOptions& options) {
  std::optional<DataFile> countries = file_if_present(source, "countries.csv");
  return countries && data_files::has_prices(std::move(*countries), options);
}

}  // namespace dyntrade

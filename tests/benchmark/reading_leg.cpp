// Publishers' files at their real sizes, with invented numbers, beside the plain file of a million routes; and the
// memory that reading a large folder takes, beside that of its tables.

#include <algorithm>
#include <fstream>
#include <random>

#include <sys/resource.h>

#include "base/format.hpp"
#include "benchmark.hpp"
#include "data/countries/iso_countries.hpp"
#include "data/sector_folder.hpp"
#include "support/synthetic_world.hpp"

namespace dyntrade::benchmark {
namespace {

/// The numbers and codes of the first `count` countries.
std::vector<std::pair<int, std::string>> numbered_countries(std::size_t count) {
  std::vector<std::pair<int, std::string>> countries;
  for (int number = 4; number < 900 && countries.size() < count; ++number) {
    const IsoCountry* country = find_iso_country(std::to_string(number));
    const auto is_same = [&](const auto& other) { return other.second == country->code; };
    if (country != nullptr && std::ranges::none_of(countries, is_same)) countries.emplace_back(number, country->code);
  }
  return countries;
}

/// 226 countries and 5,000 products in 11 million rows, with a map to 20 sectors.
void write_baci(const std::filesystem::path& folder) {
  const auto countries = numbered_countries(226);
  std::mt19937 random(1);
  std::string output = "country,sector,value\n", map = "product,sector\n";
  for (int sector = 0; sector < 20; ++sector) {
    map += fmt::format("{:02}-{:02},S{}\n", 5 * sector, 5 * sector + 4, sector);
    for (const auto& country : countries) output += fmt::format("{},S{},5e6\n", country.second, sector);
  }
  std::filesystem::create_directories(folder);
  test::write_text(folder / "gross_output.csv", output);
  test::write_text(folder / "products.csv", map);
  std::ofstream file(folder / "trade.csv");
  file << "t,i,j,k,v,q\n";
  for (const auto& [i, exporter] : countries) {
    for (const auto& [j, importer] : countries) {
      for (auto k = random() % 45; k < 5000 && i != j; k += 1 + random() % 45) {
        file << fmt::format("2022,{},{},{:02}{:04},{:.3f},{:.3f}\n", i, j, 1 + k / 52, 1000 + 10 * (k % 52),
                            1e-3 * (1 + random() % 999'999), 1e-3 * (random() % 99'999));
      }
    }
  }
}

/// 81 countries, 50 industries and 6 final uses, in 18 million cells.
void write_icio(const std::filesystem::path& path) {
  const auto countries = numbered_countries(81);
  std::vector<std::string> industries, users;
  for (const auto& [number, code] : countries) {
    for (int s = 0; s < 50; ++s) industries.push_back(fmt::format("{}_C{}", code, s));
    for (const char* use : {"HFCE", "NPISH", "GGFC", "GFCF", "INVNT", "DPABR"}) users.push_back(code + '_' + use);
  }
  users.insert(users.begin(), industries.begin(), industries.end());
  std::mt19937 random(2);
  std::ofstream file(path);
  file << "V1";
  for (const std::string& user : users) file << ',' << user;
  for (const std::string& industry : industries) {
    file << '\n' << industry;
    for (std::size_t k = 0; k < users.size(); ++k) {
      const double scale = (users[k].starts_with(industry.substr(0, 3)) ? 300 : 1) * (k < industries.size() ? 1 : 10);
      file << fmt::format(",{:.4f}", scale * 1e-4 * (1 + random() % 9999));
    }
  }
}

double processor_seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/// The time of a command and its peak megabytes.
std::function<Sample()> measured(const std::vector<std::string>& command, const std::filesystem::path& folder = {}) {
  return [=] {
    const double before = processor_seconds_of_children();
    const test::Finished finished = succeed(command, folder);
    return Sample{processor_seconds_of_children() - before, finished.peak_megabytes};
  };
}

std::vector<std::string> worker_command(const char* job) {
  return {std::filesystem::read_symlink("/proc/self/exe"), "--worker", job, "0", "0", "0", "1", "1"};
}

void measure_folders() {
  std::vector<std::vector<std::string>> rows{
      {"countries", "sectors", "files, MB", "seconds", "tables, MB", "added to the peak, MB", "times the tables"}};
  for (const auto& [countries, sectors] : {std::pair{2000, 0}, {200, 110}}) {
    const test::Scratch scratch;
    write_world(scratch.path(), {.countries = countries, .sectors = sectors});
    const std::vector<Sample> samples =
        medians_of(3, {measured(worker_command("idle")), measured(worker_command("read"), scratch.path())});
    std::uintmax_t bytes = 0;
    for (const auto& file : std::filesystem::directory_iterator(scratch / "world")) bytes += file.file_size();
    const double tables = 8e-6 * countries * (countries * (1 + 2 * sectors) + sectors * (sectors + 2));
    const double added = samples[1][1] - samples[0][1];
    rows.push_back({std::to_string(countries), std::to_string(std::max(sectors, 1)), std::to_string(bytes / 1'000'000),
                    fmt::format("{:.2f}", samples[1][0]), fmt::format("{:.0f}", tables), fmt::format("{:.0f}", added),
                    fmt::format("{:.2f}", added / tables)});
  }
  print_table("Reading a folder and nothing else (the peak above an idle process; medians of 3)", rows);
}

}  // namespace

void write_sector_folder(const std::filesystem::path& folder, int countries, int sectors) {
  const WorldData world = synthetic_sector_world(countries, sectors, 2022);
  const SectorData& data = *world.sectors;
  std::filesystem::create_directories(folder);
  std::ofstream trade(folder / "trade.csv"), uses(folder / "use.csv");
  trade << "exporter,importer,sector,value,tariff\n";
  uses << "country,sector,user,value\n";
  for (int s = 0; s < sectors; ++s) {
    for (int i = 0; i < countries; ++i) {
      for (int j = 0; j < countries; ++j) {
        trade << fmt::format("{},{},{},{},{}\n", world.iso[j], world.iso[i], data.code[s], data.flows[s](i, j),
                             data.tariffs[s](i, j));
      }
      const auto add_use = [&](std::string_view user, double value) {
        uses << fmt::format("{},{},{},{}\n", world.iso[i], data.code[s], user, value);
      };
      for (int user = 0; user < sectors; ++user) add_use(data.code[user], data.inputs[i](user, s));
      add_use("consumption", data.consumption(i, s));
      add_use("investment", data.investment(i, s));
    }
  }
}

Sample read_folder(const std::filesystem::path& folder) {
  const WorldData world =
      (has_prices(folder, {}) ? read_data_folder(folder) : parse_sector_files(read_sector_files(folder, {}))).world;
  return {1.0 * world.countries()};
}

void reading_leg() {
  measure_folders();
  const test::Scratch scratch;
  write_world(scratch.path(), {.countries = 1000});
  write_baci(scratch / "baci");
  write_icio(scratch / "icio.csv");
  const auto checking = [](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"check", "--data"});
    return measured(test::dyntrade_command(arguments));
  };
  const std::vector<Sample> samples =
      medians_of(3, {checking({scratch / "world"}), checking({scratch / "baci"}),
                     checking({scratch / "baci", "--set", "economy.products=" + scratch / "baci/products.csv"}),
                     checking({scratch / "icio.csv"})});
  std::vector<std::vector<std::string>> rows{{"`check` on", "file, MB", "seconds", "times the first", "peak, MB"}};
  for (const auto& [title, file] : {std::pair{"a million routes", "world/trade.csv"},
                                    {"a year of BACI, as one sector", "baci/trade.csv"},
                                    {"the same in 20 sectors", "baci/trade.csv"},
                                    {"an ICIO matrix", "icio.csv"}}) {
    const Sample& sample = samples[rows.size() - 1];
    rows.push_back({title, fmt::format("{}", std::filesystem::file_size(scratch / file) / 1'000'000),
                    fmt::format("{:.2f}", sample[0]), fmt::format("{:.1f}", sample[0] / samples[0][0]),
                    fmt::format("{:.0f}", sample[1])});
  }
  print_table("Reading (processor time of whole processes, medians of 3)", rows);
}

}  // namespace dyntrade::benchmark

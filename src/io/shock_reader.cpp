#include "io/shock_reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "io/data_files.hpp"
#include "io/limits.hpp"
#include "io/scenario_keys.hpp"
#include "model/error.hpp"

namespace dyntrade {
namespace {

struct KindKey {
  const char* name;
  ShockKind kind;
};

constexpr std::array<KindKey, 8> kind_keys{{{"cut", ShockKind::cut},
                                            {"trade_to_gdp", ShockKind::cut},
                                            {"tariff", ShockKind::tariff},
                                            {"autarky", ShockKind::autarky_each},
                                            {"productivity_consumption", ShockKind::productivity_consumption},
                                            {"productivity_investment", ShockKind::productivity_investment},
                                            {"productivity_intermediates", ShockKind::productivity_intermediates},
                                            {"population", ShockKind::population}}};

class ShockReader {
 public:
  ShockReader(const std::string& name, Settings& settings, CountryNames& names, Faults& faults)
      : table_("shock." + name), settings_(settings), names_(names), faults_(faults), shock_{.name = name} {}

  Shock read(const RouteFiles& files) {
    const std::string size_key = read_kind();
    if (size_key.empty()) return shock_;
    const Value& size = settings_.at(key(size_key)).value;
    if (size_key == "trade_to_gdp") {
      shock_.trade_to_gdp = size.number();
    } else {
      shock_.size = size.number();
    }
    if (size_key == "autarky" && size.text() == "bloc") shock_.kind = ShockKind::autarky_bloc;

    if (!shock_.on_routes()) {
      refuse({"importers", "exporters", "between"},
             fmt::format("{} acts on countries, not routes; use countries", size_key));
      read_countries();
    } else if (size.is_text()) {
      refuse({"importers", "exporters", "between", "countries"}, "the file lists the routes already; remove this key");
      read_route_file(size_key, files);
    } else {
      refuse({"countries"}, fmt::format("{} acts on routes; use importers, exporters or between", size_key));
      read_routes();
    }
    read_timing();
    return shock_;
  }

 private:
  std::string key(const std::string& name) const { return table_ + "." + name; }
  bool has(const std::string& name) const { return settings_.has(key(name)); }
  void fault(const std::string& name, const std::string& text) { faults_.add(settings_.place(key(name)), text); }

  void refuse(const std::vector<std::string>& keys, const std::string& why) {
    for (const std::string& name : keys) {
      if (has(name)) fault(name, why);
    }
  }

  /// Returns the key that gives the size, or nothing after a fault.
  std::string read_kind() {
    std::vector<std::string> all;
    std::vector<std::string> given;
    for (const auto& [name, kind] : kind_keys) {
      all.emplace_back(name);
      if (!has(name)) continue;
      given.emplace_back(name);
      shock_.kind = kind;
    }
    // The default scenario's cut gives way to whatever --set puts in its place.
    if (given.size() == 2 && given[0] == "cut" && settings_.at(key("cut")).origin.place == Origin{}.place) {
      settings_.erase(key("cut"));
      return given[1];
    }
    if (given.size() == 1) return given[0];
    faults_.add(settings_.place(table_),
                given.empty() ? "it does not say what changes; give it one of " + listed(all)
                              : fmt::format("it has {} together; give each a [shock.NAME] of its own", listed(given)));
    return "";
  }

  void read_countries() {
    if (has("countries")) shock_.countries = names_.of_key(key("countries"));
    const bool everyone = !has("countries") || shock_.countries.size() == names_.iso().size();
    if (shock_.kind == ShockKind::autarky_bloc && everyone) {
      fault("autarky", "a bloc of all countries closes no border; list its members in countries, or use \"each\"");
    }
  }

  void read_routes() {
    if (has("between")) {
      refuse({"importers", "exporters"}, "between sets both ends of the routes already; keep one of the two");
      shock_.importers = shock_.exporters = names_.of_key(key("between"));
    } else {
      if (has("importers")) shock_.importers = names_.of_key(key("importers"));
      if (has("exporters")) shock_.exporters = names_.of_key(key("exporters"));
    }
    if (shock_.importers.size() == 1 && shock_.importers == shock_.exporters) {
      fault(has("between") ? "between" : "exporters",
            fmt::format("that leaves only the home sales of {}, which are never shocked; name a second country",
                        names_.iso()[shock_.importers[0]]));
    }
  }

  void read_route_file(const std::string& size_key, const RouteFiles& files) {
    const long faults_before = faults_.count();
    const CsvTable table = files(
        key(size_key), {data_files::importer_column(), data_files::exporter_column(), {"value", {size_key, "rate"}}});
    if (!table.find("importer") || !table.find("exporter") || !table.find("value")) return;
    const Range& range = scenario_keys().find(key(size_key))->range;
    const std::vector<std::string>& iso = names_.iso();
    std::vector<int> first_lines(iso.size() * iso.size());
    const int importers = table.column("importer");
    const int exporters = table.column("exporter");
    const int values = table.column("value");
    // A repeated row of groups has a fault for each of its routes, which could go on for very long.
    constexpr long most_faults = 1000;
    for (int row = 0; row < table.rows() && faults_.count() < most_faults; ++row) {
      const std::string place = table.place(row);
      const double size = table.number(row, values, faults_);
      if (!std::isnan(size) && !range.contains(size)) {
        faults_.add(place, fmt::format("the {} is {}; it must be a share {}, such as 0.25 for 25%", size_key, size,
                                       range.describe()));
      }
      const std::vector<int> buyers = names_.of_name(std::string(table.text(row, importers)), place);
      const std::vector<int> sellers = names_.of_name(std::string(table.text(row, exporters)), place);
      if (buyers.size() == 1 && buyers == sellers && size != 0)
        faults_.add(place, "home sales are never shocked; delete the row");
      for (const int importer : buyers) {
        for (const int exporter : sellers) {
          if (importer == exporter) continue;
          if (const int line = std::exchange(first_lines[importer * iso.size() + exporter], table.line(row));
              line != 0) {
            faults_.add(place, fmt::format("the route from {} to {} is repeated from line {}; keep one", iso[exporter],
                                           iso[importer], line));
          }
          shock_.routes.push_back({importer, exporter, size});
        }
      }
    }
    if (shock_.routes.empty() && faults_.count() == faults_before)
      faults_.add(table.name(), "no routes; add a row for each");
    std::ranges::sort(shock_.routes, {},
                      [](const RouteShock& route) { return std::pair(route.importer, route.exporter); });
  }

  void read_timing() {
    shock_.start = settings_.integer(key("start"));
    shock_.phase_in = settings_.integer(key("phase_in"));
    shock_.announced = settings_.integer(key("announced"));
    if (has("end")) shock_.end = settings_.integer(key("end"));
    if (shock_.announced > shock_.start) {
      fault("announced", fmt::format("year {} is after the start in year {}; announce it earlier, or start it later",
                                     shock_.announced, shock_.start));
    }
    if (shock_.end && *shock_.end < shock_.start) {
      fault("end", fmt::format("year {} is before the start in year {}; end is the last year in force", *shock_.end,
                               shock_.start));
    }
    if (shock_.closes_borders() && shock_.phase_in > 1) {
      fault("phase_in", "a border is either open or closed; remove the key, or phase in a negative cut instead");
    }
  }

  std::string table_;
  Settings& settings_;
  CountryNames& names_;
  Faults& faults_;
  Shock shock_;
};

}  // namespace

std::vector<Shock> read_shocks(Settings& settings, CountryNames& names, const RouteFiles& files, Faults& faults) {
  const std::vector<std::string> tables = settings.children("shock");
  if (tables.size() > limits::shocks) {
    throw InputError(fmt::format("{}: {} shocks are more than the limit of {}; put routes in a CSV file instead",
                                 settings.place("shock"), tables.size(), limits::shocks));
  }
  std::vector<Shock> shocks;
  shocks.reserve(tables.size());
  for (const std::string& name : tables) shocks.push_back(ShockReader(name, settings, names, faults).read(files));
  return shocks;
}

}  // namespace dyntrade

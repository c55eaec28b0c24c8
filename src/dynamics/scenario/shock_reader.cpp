#include "dynamics/scenario/shock_reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "dynamics/scenario/scenario_keys.hpp"

namespace dyntrade {
namespace {

struct KindKey {
  const char* name;
  ShockKind kind;
};

constexpr std::array<KindKey, 18> kind_keys{{{"cut", ShockKind::cut},
                                             {"cost", ShockKind::cost},
                                             {"gravity_effect", ShockKind::gravity_effect},
                                             {"trade_to_gdp", ShockKind::cut},
                                             {"tariff", ShockKind::tariff},
                                             {"tariff_level", ShockKind::tariff_level},
                                             {"tariff_total", ShockKind::tariff_total},
                                             {"tariff_at_least", ShockKind::tariff_at_least},
                                             {"tariff_at_most", ShockKind::tariff_at_most},
                                             {"export_tax", ShockKind::export_tax},
                                             {"embargo", ShockKind::embargo},
                                             {"suspend", ShockKind::suspend},
                                             {"autarky", ShockKind::autarky_each},
                                             {"productivity", ShockKind::productivity},
                                             {"productivity_consumption", ShockKind::productivity_consumption},
                                             {"productivity_investment", ShockKind::productivity_investment},
                                             {"productivity_intermediates", ShockKind::productivity_intermediates},
                                             {"population", ShockKind::population}}};

class ShockReader {
 public:
  ShockReader(const std::string& name, Settings& settings, const RouteContext& context, CountryNames& economy,
              const ModelScope& scope)
      : table_("shock." + name),
        settings_(settings),
        context_(context),
        names_(context.names),
        economy_(economy),
        scope_(scope),
        faults_(context.faults),
        shock_{.name = name} {}

  /// Nothing after some faults, and for `embargo = false`.
  std::optional<WrittenShock> read(const RouteFiles& files) {
    const std::string size_key = read_kind();
    if (size_key.empty()) return {};
    const Value size = settings_.at(key(size_key)).value;
    if (size_key == "trade_to_gdp") {
      shock_.trade_to_gdp = size.number();
    } else if (size_key == "suspend") {
      shock_.suspended = settings_.texts(key(size_key));
    } else if (size_key == "embargo") {
      shock_.size = 1;
    } else {
      shock_.size = size.number();
    }
    if (size_key == "autarky" && size.text() == "bloc") shock_.kind = ShockKind::autarky_bloc;

    read_sectors(size_key);
    if (!shock_.on_routes()) {
      refuse({"importers", "exporters", "between"},
             fmt::format("{} acts on countries, not routes; use countries", size_key));
      read_countries();
    } else if (size.is_text()) {
      refuse({"importers", "exporters", "between", "countries"}, "the file lists the routes already; remove this key");
      return read_from_file(size_key, files);
    } else {
      refuse({"countries"}, fmt::format("{} acts on routes; use importers, exporters or between", size_key));
      read_routes();
    }
    for (const char* name : {"columns", "where"}) {
      if (!settings_.children(key(name)).empty()) fault(name, "this shock has no file of routes; remove the key");
    }
    read_timing();
    check_announcement(shock_.start);
    warn_of_per_cent(size_key, shock_.size, "write " + fmt::format("{:g}", shock_.size / 100));
    if (size_key == "embargo" && !size.boolean()) return {};
    return WrittenShock{shock_, std::nullopt, key(size_key), settings_.place(key(size_key))};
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
    if (given.size() == 2 && given[0] == "cut" && !settings_.is_given(key("cut"))) {
      settings_.erase(key("cut"));
      return given[1];
    }
    if (given.size() == 1) return given[0];
    faults_.add(settings_.place(table_),
                given.empty() ? "it does not say what changes; give it one of " + listed(all)
                              : fmt::format("it has {} together; give each a [shock.NAME] of its own", listed(given)));
    return "";
  }

  void read_sectors(const std::string& size_key) {
    const long faults_before = faults_.count();
    for (const auto& [name, why] : scope_.refused_shock_keys) refuse({name}, why);
    if (faults_.count() > faults_before) return;
    if (!shock_.on_routes() && shock_.kind != ShockKind::productivity) {
      refuse({"sectors"}, size_key + " acts on whole countries; remove this key");
    } else if (has("sectors")) {
      shock_.sectors = (shock_.on_routes() ? names_ : economy_).sectors_of_key(key("sectors"));
    }
  }

  void read_countries() {
    if (has("countries")) shock_.countries = economy_.of_key(key("countries"));
    const bool everyone = !has("countries") || shock_.countries.size() == economy_.iso().size();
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

  std::optional<WrittenShock> read_from_file(const std::string& size_key, const RouteFiles& files) {
    const long faults_before = faults_.count();
    read_timing();
    // The model checks the rate that results.
    const bool changes_rate = shock_.kind == ShockKind::tariff && scope_.has_tariffs_in_force;
    const Range range = changes_rate ? Range::any() : scenario_keys().find(key(size_key))->range;
    RouteFile file = read_route_file(files(key(size_key)), size_key, range, context_);
    if (file.has_dates && shock_.phase_in > 1)
      fault("phase_in", "the file has dates of its own; give it a row for each step instead");
    if ((file.has_dates || file.in_per_cent) &&
        settings_.at("economy.cost_floor").origin.kind == Origin::Kind::earlier_release) {
      fault(size_key,
            "the release that began this folder ignored the file's dates or its per cent, so what it saved is wrong; "
            "start afresh with another --out");
    }
    if (faults_.count() > faults_before) return {};

    const auto has_sector = [&](int sector) {
      return sector == RouteShock::every_sector || shock_.sectors.empty() ||
             std::ranges::count(shock_.sectors, sector) > 0;
    };
    int start = RouteRow::for_ever;
    for (const RouteRow& row : file.rows) {
      if (row.end >= shock_.start && std::ranges::any_of(row.sectors, has_sector))
        start = std::min(start, std::max(row.start, shock_.start));
    }
    check_announcement(start);
    // A long file of real tariffs has a few that are prohibitive, so the largest hundredth of its rates is let pass.
    std::vector<double> sizes;
    for (const RouteRow& row : file.rows) {
      if (row.size != 0) sizes.push_back(row.size);
    }
    std::ranges::sort(sizes, std::greater{});
    if (!file.in_per_cent && !sizes.empty())
      warn_of_per_cent(size_key, sizes[sizes.size() / 100], "put a % in the column's header");
    return WrittenShock{shock_, std::move(file), key(size_key), settings_.place(key(size_key))};
  }

  /// A rise of 340% is allowed, but it is more often 3.4% written as 3.4. No one means 1000% by
  /// 1000, though: a cost or tax of that size is there to stop trade.
  void warn_of_per_cent(const std::string& size_key, double size, const std::string& mend) {
    constexpr double largest_likely = 1.5, prohibitive = 999;
    if (size <= largest_likely || shock_.kind == ShockKind::gravity_effect) return;
    if (size >= prohibitive && shock_.on_routes()) return;
    const char* to_close = shock_.kind == ShockKind::cost ? "; to close the routes, write embargo = true" : "";
    context_.warnings.push_back(
        fmt::format("{}: {} means {:g}%; for {}%, {}{}", key(size_key), size, 100 * size, size, mend, to_close));
  }

  int year(const std::string& name) {
    if (!has(name)) settings_.set(key(name), context_.calendar.first_year(), Origin::by_default());
    return context_.calendar.model_year(settings_.integer(key(name)), settings_.place(key(name)));
  }

  void read_timing() {
    const long faults_before = faults_.count();
    shock_.start = year("start");
    shock_.phase_in = settings_.integer(key("phase_in"));
    shock_.announced = year("announced");
    if (has("end")) shock_.end = year("end");
    years_are_valid_ = faults_.count() == faults_before;
    if (years_are_valid_ && shock_.end && *shock_.end < shock_.start) {
      fault("end", fmt::format("year {} is before the start in year {}; end is the last year in force",
                               settings_.integer(key("end")), settings_.integer(key("start"))));
    }
    if ((shock_.closes_borders() || shock_.kind == ShockKind::embargo) && shock_.phase_in > 1) {
      fault("phase_in", fmt::format("a {} is either open or closed; remove the key, or phase in a higher cost instead",
                                    shock_.on_routes() ? "route" : "border"));
    }
  }

  void check_announcement(int start) {
    if (!years_are_valid_ || shock_.announced <= start) return;
    fault("announced", fmt::format("year {} is after the start in year {}; announce it earlier, or start it later",
                                   settings_.integer(key("announced")), context_.calendar.written_year(start)));
  }

  std::string table_;
  Settings& settings_;
  const RouteContext& context_;
  CountryNames& names_;
  CountryNames& economy_;
  const ModelScope& scope_;
  Faults& faults_;
  Shock shock_;
  bool years_are_valid_ = true;
};

void check_pause(const WrittenShock& pause, const std::vector<WrittenShock>& shocks,
                 const std::vector<std::string>& tables, Faults& faults) {
  if (pause.shock.suspended.empty()) faults.add(pause.place, "the list is empty; name the shocks to switch off");
  for (const std::string& name : pause.shock.suspended) {
    const auto target = std::ranges::find(shocks, name, [](const WrittenShock& one) { return one.shock.name; });
    if (std::ranges::count(tables, name) == 0) {
      faults.add(pause.place, fmt::format("there is no [shock.NAME] with the name {}; name one of {}", in_quotes(name),
                                          listed(tables)));
    } else if (target != shocks.end() && (!target->shock.on_routes() || target->shock.kind == ShockKind::suspend)) {
      faults.add(
          pause.place,
          fmt::format("only a tax, a trade cost or an embargo on routes can be suspended; give shock.{} an end instead",
                      name));
    }
  }
}

}  // namespace

std::vector<WrittenShock> read_shocks(Settings& settings, const RouteFiles& files, const RouteContext& context,
                                      CountryNames& economy, const ModelScope& scope) {
  const std::vector<std::string> tables = settings.children("shock");
  if (tables.size() > limits::shocks) {
    throw InputError(fmt::format("{}: {} shocks are more than the limit of {}; put routes in a CSV file instead",
                                 settings.place("shock"), tables.size(), limits::shocks));
  }
  std::vector<WrittenShock> shocks;
  for (const std::string& name : tables) {
    if (auto shock = ShockReader(name, settings, context, economy, scope).read(files))
      shocks.push_back(std::move(*shock));
  }
  for (const WrittenShock& shock : shocks) {
    if (shock.shock.kind == ShockKind::suspend) check_pause(shock, shocks, tables, context.faults);
  }
  if (tables.size() > 1 && settings.has("shock.global.cut") && !settings.is_given("shock.global.cut")) {
    context.warnings.emplace_back(
        "the default cut of 55% in trade costs stays in force beside your shock, and the gains include it; for your "
        "shock alone, name it global (as in --set shock.global.tariff=0.25), or put it in a scenario file");
  }
  return shocks;
}

}  // namespace dyntrade

#include "sectors/model/parameter_checks.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/model/sector_economy.hpp"
#include "dynamics/model/sector_parameters.hpp"

namespace dyntrade::sectors {
namespace {

/// Such as "USA C29", for each sector with output where `holds(country, sector)`.
std::vector<std::string> cells_where(const Economy& economy, const std::function<bool(int, int)>& holds) {
  std::vector<std::string> cells;
  for (int i = 0; i < economy.countries(); ++i) {
    for (int s = 0; s < economy.sector_count(); ++s) {
      if (economy.sectors->output(i, s) > 0 && holds(i, s))
        cells.push_back(economy.iso[i] + " " + economy.sector_code[s]);
    }
  }
  return cells;
}

void check_capital_friction(const Parameters& p, std::vector<KeyFault>& faults) {
  std::vector<std::string> needs;
  if (p.investment != Investment::euler) needs.emplace_back("model.investment = \"euler\"");
  if (p.mu >= 1) needs.emplace_back("model.mu below 1");
  if (!p.frictions.capital || needs.empty()) return;
  faults.push_back(
      {"model.frictions",
       fmt::format("capital can be tied to its sector only if each sector chooses its investment and pays a cost of "
                   "adjustment; set {}, as the presets adjustment and imbalances do, or leave \"capital\" out",
                   needs.size() > 1 ? needs[0] + " and " + needs[1] : needs[0])});
}

void check_negative_value_added(const Parameters& p, const Economy& economy, std::vector<KeyFault>& faults) {
  const auto refuse = [&](const char* key, const char* why, const char* mend, const std::function<bool(int)>& in) {
    const std::vector<std::string> cells =
        cells_where(economy, [&](int i, int s) { return in(s) && economy.sectors->value_added_shares(i, s) < 0; });
    if (cells.empty()) return;
    faults.push_back({key, fmt::format("value added is negative in {}, and {}; correct the table, add those sectors to "
                                       "others with economy.merge_sectors, or {}",
                                       listed(cells), why, mend)});
  };
  refuse("model.frictions", "no sector can hold negative capital or employment", "keep only \"sourcing\"",
         [&](int /*sector*/) { return p.frictions.capital || p.frictions.labour; });
  refuse("model.elasticity.value_added", "a CES price index needs positive shares", "leave this key at 1",
         [&](int /*sector*/) { return p.elasticity_value_added != 1; });
  refuse("model.resource_share", "no resource can earn a negative rent", "give them no resource share",
         [&](int sector) { return p.resource_share_in(sector) > 0; });
}

void check_labour_shares(const Parameters& p, const Economy& economy, std::vector<KeyFault>& faults) {
  const auto highest = std::ranges::max_element(economy.capital_shares);
  std::vector<std::string> without_labour;
  for (int s = 0; s < economy.sector_count(); ++s) {
    // 1 − 0.33 − 0.67 is not quite zero in floating point.
    if (p.resource_share_in(s) > 0 && 1 - *highest - p.resource_share_in(s) < 1e-9)
      without_labour.push_back(economy.sector_code[s]);
  }
  if (without_labour.empty()) return;
  faults.push_back(
      {"model.resource_share",
       fmt::format("it comes out of labour's share of value added, and leaves labour nothing in {}; keep "
                   "it below {:.6g}, which is 1 less capital's share in {}",
                   listed(without_labour), 1 - *highest, economy.iso[highest - economy.capital_shares.begin()])});
}

}  // namespace

void check_sector_lists(const Parameters& parameters, int sectors) {
  for (const SectorParameter& parameter : sector_parameters()) {
    const std::vector<double>& values = parameters.*parameter.member;
    if (!values.empty() && std::ssize(values) != sectors) {
      throw InputError(fmt::format("Parameters::{} has {} values; give it none, or one for each of the {} sectors",
                                   parameter.name, values.size(), sectors));
    }
    for (const double value : values) {
      if (parameter.range.contains(value)) continue;
      throw InputError(fmt::format("model.{} holds {}; each must be a number {}", parameter.name, value,
                                   parameter.range.describe()));
    }
  }
}

std::vector<KeyFault> meaningless_parameters(const Parameters& parameters, const Economy& economy) {
  std::vector<KeyFault> faults;
  check_capital_friction(parameters, faults);
  check_negative_value_added(parameters, economy, faults);
  check_labour_shares(parameters, economy, faults);
  return faults;
}

std::vector<IdleKey> idle_keys(const Parameters& p, const Economy& economy) {
  const SectorEconomy& benchmark = *economy.sectors;
  const Parameters usual;
  std::vector<IdleKey> idle;
  const auto add = [&](const std::string& key, auto Parameters::*member, bool is_idle, std::string_view why) {
    if (is_idle && std::ranges::count(idle, key, &IdleKey::key) == 0)
      idle.push_back({key, p.*member != usual.*member, fmt::format("{} has no effect {}", key, why)});
  };
  constexpr std::string_view needs_sourcing = "unless model.frictions has \"sourcing\"",
                             needs_labour = "unless model.frictions has \"labour\"",
                             needs_inputs = "on data in which no sector uses inputs",
                             needs_sectors = "on data with one sector",
                             needs_delay = "where all purchases may change suppliers each year",
                             needs_gap = "where model.short_run_theta is at least every sector's trade elasticity";
  const bool is_one_sector = benchmark.sectors() == 1;
  const bool lacks_inputs =
      cells_where(economy, [&](int i, int s) { return benchmark.value_added_shares(i, s) != 1; }).empty();
  const bool lacks_gap = p.short_run_theta >= std::ranges::max(benchmark.theta);
  bool all_switch = true;
  for (int s = 0; s < benchmark.sectors(); ++s) all_switch = all_switch && p.switching_in(s) == 1;

  add("model.frictions", &Parameters::frictions, p.frictions.any() && !p.frictions.sourcing && is_one_sector,
      "on data with one sector, unless it has \"sourcing\"");
  add("model.frictions", &Parameters::frictions, p.frictions.sourcing && (lacks_gap || all_switch),
      fmt::format("on buyers {}", lacks_gap ? needs_gap : needs_delay));
  add("model.switching", &Parameters::switching, !p.frictions.sourcing, needs_sourcing);
  add("model.switching", &Parameters::switching, lacks_gap, needs_gap);
  add("model.switching", &Parameters::switching,
      !p.sector_switching.empty() && std::ranges::count(p.sector_switching, p.switching) == 0,
      "where model.sector_switching covers every sector");
  add("model.sector_switching", &Parameters::sector_switching, !p.frictions.sourcing, needs_sourcing);
  add("model.sector_switching", &Parameters::sector_switching, lacks_gap, needs_gap);
  add("model.short_run_theta", &Parameters::short_run_theta, !p.frictions.sourcing, needs_sourcing);
  add("model.short_run_theta", &Parameters::short_run_theta, all_switch, needs_delay);
  add("model.labour_turnover", &Parameters::labour_turnover, !p.frictions.labour, needs_labour);
  add("model.labour_turnover", &Parameters::labour_turnover, is_one_sector, needs_sectors);
  add("model.labour_mu", &Parameters::labour_mu, !p.frictions.labour, needs_labour);
  add("model.labour_mu", &Parameters::labour_mu, is_one_sector, needs_sectors);
  add("model.elasticity.inputs", &Parameters::elasticity_inputs, lacks_inputs, needs_inputs);
  add("model.elasticity.inputs", &Parameters::elasticity_inputs, is_one_sector, needs_sectors);
  add("model.elasticity.value_added", &Parameters::elasticity_value_added, lacks_inputs, needs_inputs);
  add("model.elasticity.final", &Parameters::elasticity_final, is_one_sector, needs_sectors);
  add("economy.deficit_rule", &Parameters::deficit_rule,
      std::ranges::all_of(benchmark.transfers, [](double transfer) { return std::abs(transfer) < 1e-12; }),
      "where no country has a lasting deficit");
  return idle;
}

std::string note_on_frictions(const Parameters& parameters, int sectors) {
  const Frictions& frictions = parameters.frictions;
  std::vector<std::string> at_once;
  if (!frictions.sourcing) at_once.emplace_back("buyers change suppliers");
  if (!frictions.capital && sectors > 1) at_once.emplace_back("capital moves between sectors");
  if (!frictions.labour && sectors > 1) at_once.emplace_back("workers change sectors");
  if (at_once.empty()) return "";
  const std::string last = at_once.back();
  at_once.pop_back();
  const bool allows_all = parameters.investment == Investment::euler && parameters.mu < 1;
  return fmt::format(
      "In this run {}{} at once, so {} early years are long-run answers. For a short run, set model.frictions = {}.",
      at_once.empty() ? "" : listed(at_once) + " and ", last, frictions.any() ? "in that respect its" : "its",
      allows_all     ? "\"all\""
      : sectors == 1 ? "\"sourcing\""
                     : "\"all\", which needs model.investment = \"euler\" and model.mu below 1");
}

}  // namespace dyntrade::sectors

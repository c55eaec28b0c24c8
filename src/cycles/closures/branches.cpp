#include "cycles/closures/branches.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "cycles/closures/steady_states.hpp"

namespace dyntrade::cycles::closures {
namespace {

/// Coarser than a single run's, since the figures need a thousand scans. Close pairs are still refined.
constexpr double scan_step = 0.1;

Economy drawn_economy(Version version, Preferences preferences) {
  Economy economy = published_economy(version, preferences);
  if (version == Version::four) economy.alpha_i = inferred_alpha_i;
  return economy;
}

/// Adds a row for each steady state after the leading cells, and returns their number. One too lopsided for the scan
/// is drawn at the edge, with no ln q.
double add_steady_states(ReportTable& table, const std::vector<Cell>& leading, const Economy& economy) {
  const SteadyStates found = find_steady_states(economy, Closure::autarky, scan_step);
  const std::size_t before = table.rows.size();
  const auto add = [&](double share, double log_q, bool slopes_up) {
    std::vector<Cell> cells = leading;
    cells.insert(cells.end(), {share, log_q, std::string(slopes_up ? "up" : "down")});
    table.add_row(std::move(cells));
  };
  if (found.corner[0]) add(0, undefined, false);
  for (const SteadyState& steady : found.interior) add(1 / (1 + 1 / steady.q()), steady.log_q, steady.slope > 0);
  if (found.corner[1]) add(1, undefined, false);
  return static_cast<double>(table.rows.size() - before);
}

ReportTable branch_table(const char* name, const char* title, const char* panel, const char* parameter) {
  return {name, title, {"preferences", panel, parameter, "q_share", "log_q", "slope"}, 4, false};
}

}  // namespace

void add_branches(Report& report) {
  ReportTable figure2 = branch_table("figure2", "Figure 2: steady states by the elasticity", "model", "elasticity");
  ReportTable figure3 =
      branch_table("figure3", "Figure 3: steady states of model IV by the cost of distribution", "elasticity", "eta");
  ReportTable claims = comparison_table("branches", "Figures 2 and 3: numbers of steady states that the text states");
  for (const Preferences preferences : {Preferences::cobb_douglas, Preferences::separable}) {
    const std::string label = preferences == Preferences::separable ? "AS" : "CD";
    for (const Version version : {Version::one, Version::two, Version::three, Version::four, Version::five}) {
      Economy economy = drawn_economy(version, preferences);
      std::vector<double> counts;
      for (int hundredths = 5; hundredths <= 110; ++hundredths) {
        economy.elasticity = hundredths / 100.0;
        counts.push_back(
            add_steady_states(figure2, {label, std::string(name_of(version)), economy.elasticity}, economy));
      }
      const std::string name = fmt::format("{}, {}", name_of(version), label);
      add_comparison(claims, name, "most", version == Version::four ? 5 : 3, std::ranges::max(counts), 0);
      add_comparison(claims, name, "at elasticity 1.1", 1, counts.back(), 0);
    }
    Economy economy = drawn_economy(Version::four, preferences);
    for (const double elasticity : {0.3, 0.85, 1.2}) {
      economy.elasticity = elasticity;
      std::vector<double> counts;
      for (int step = 0; step <= 80; ++step) {
        economy.eta = step / 40.0;
        counts.push_back(add_steady_states(figure3, {label, elasticity, economy.eta}, economy));
      }
      const std::string name = fmt::format("IV, {}, elasticity {}", label, elasticity);
      if (elasticity < 0.5)
        add_comparison(claims, name, "several at eta = 0 (1 for yes)", 1, counts.front() > 1 ? 1 : 0, 0);
      add_comparison(claims, name, "several at eta = 2 (1 for yes)", 1, counts.back() > 1 ? 1 : 0, 0);
    }
  }
  report.tables.insert(report.tables.end(), {claims, figure2, figure3});
}

}  // namespace dyntrade::cycles::closures

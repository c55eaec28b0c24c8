#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "data/world_data.hpp"
#include "dynamics/solve/solution.hpp"
#include "growth/rss2017/published.hpp"
#include "parallel/communicator.hpp"

namespace dyntrade::rss2017 {

/// The year at which the paper stops reading model 5's path, and calls it the steady state.
inline constexpr int last_year_read = 85;

/// Model 5's dynamic gain as the paper appears to sum it.
inline constexpr std::string_view apparent_column = "imbalances_apparent";
inline constexpr std::string_view apparent_sum_note =
    "The paper appears to sum model 5's path to year 85 and the balanced-trade steady state after it, which forgives "
    "all debts. That is our inference; the paper does not say so.";

/// The column of Table F.1 that one of ours is compared with.
inline std::string_view published_name(std::string_view column) {
  return column == apparent_column ? "imbalances_dynamic" : column;
}

struct SolvedPreset {
  Solution solution;
  /// As TOML.
  std::string scenario;
};

/// The paper's experiment on one economy, under all five presets. Paths are on rank 0 alone.
struct EconomyRun {
  /// "rebuilt" or "fitted".
  std::string key;
  /// Says what the economy is, wherever its numbers appear.
  std::string label;
  std::shared_ptr<const WorldData> data;
  std::map<std::string, SolvedPreset> presets;
  /// The cut that takes world trade to 100% of GDP under `baseline`.
  double cut_for_trade_target = 0;
  std::vector<std::string> warnings;

  const Solution& solution(const std::string& preset) const { return presets.at(preset).solution; }
  int country(const std::string& iso) const;
  /// By country, the gains of `apparent_column`.
  std::vector<double> apparent_gains() const;
  /// Our figures for the countries and columns of `like`, in its order.
  GainTable gain_table(const GainTable& like) const;
};

/// Collective. `data` is a folder or a built-in name; it must hold the countries of `table_f1` and no others,
/// which rank 0 alone need pass.
EconomyRun run_economy(const Communicator& ranks, const std::string& key, const std::string& data,
                       const GainTable& table_f1);

}  // namespace dyntrade::rss2017

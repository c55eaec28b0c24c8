#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "growth/rss2017/economy_run.hpp"

namespace dyntrade::rss2017 {

/// What the built-in `paper2017b` was fitted to: one column of Table F.1, and one figure of the text.
inline constexpr std::string_view fitted_column = "fixed_rate_steady";
inline constexpr std::string_view fitted_fact = "trade_before";

struct EconomyResults {
  EconomyRun run;
  /// Table F.1's columns, then model 5's true long run and its apparent sum.
  GainTable gains;
  /// By PublishedValue::key; a fact that has no meaning for this economy is absent.
  std::map<std::string, double> facts;

  /// NaN where it is absent.
  double fact(const std::string& key) const;
};

struct Reproduction {
  Published published;
  /// Rebuilt, then fitted.
  std::array<EconomyResults, 2> economies;
  /// Where the calibration's fit comes from.
  std::string fit_note;
  /// Figure 1's points as CSV; empty without observations.
  std::string figure1;
  std::vector<std::string> warnings;
};

/// Collective; rank 0 gets the results. `observations` stand in for the built-in benchmark as the rebuilt economy.
Reproduction reproduce(const Communicator& ranks, const std::optional<std::filesystem::path>& observations);

/// The tables for the terminal.
std::string reproduction_text(const Reproduction& reproduction);

/// All of the files or none; docs/reproduction.md lists them. Not collective.
void write_reproduction(const std::filesystem::path& folder, const Reproduction& reproduction);

}  // namespace dyntrade::rss2017

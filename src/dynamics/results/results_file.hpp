#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/solve/solution.hpp"
#include "files/atomic_file.hpp"

namespace dyntrade {

struct WelfareColumn {
  std::string_view name;
  std::vector<double> Welfare::*values;
  std::string_view description;
};

/// Every member of Welfare, under the name that the result files give it.
inline constexpr std::array<WelfareColumn, 4> welfare_columns{{
    {"dynamic_gain", &Welfare::dynamic_gain, "Gain in consumption per head, the transition included, in per cent"},
    {"steady_state_gain", &Welfare::steady_state_gain, "Gain in consumption per head in the long run, in per cent"},
    {"static_gain", &Welfare::static_gain, "Gain in real income per head with capital held fixed, in per cent"},
    {"half_life", &Welfare::half_life, "Years until capital has covered half its way; NaN where it never does"},
}};

/// The costs and borders that some years share. Tables are [importer, exporter]. With sectors they are
/// [sector × importer, exporter], and `iceberg` is the cost relative to the benchmark.
struct RouteRegime {
  Table iceberg, tariff;
  /// By country, the group within which it can trade.
  std::vector<int> bloc;
  /// Like `tariff`, and empty in results whose shocks have no export tax.
  Table export_tax;
};

/// Fundamentals as [year, country] tables.
struct YearlyFundamentals {
  Table population, technology, productivity_consumption, productivity_investment;
};

/// The solution's decompose_gains, and collective like it. Only a run with an export tax has that last column.
Table sources_of_gains(const Solution& solution);

/// What a results.h5 holds; docs/outputs.md has the layout.
struct StoredResults {
  Solution solution;
  /// As TOML.
  std::string scenario;
  YearlyFundamentals fundamentals;
  std::vector<RouteRegime> regimes;
  std::vector<int> regime_of_year;
  /// [country, sector], and empty without the labour friction.
  Table worker_gains;
  /// Whether the values are those that were written; absent where the file has no checksum.
  std::optional<bool> checksum_matches;
};

/// Collective over the holders of the paths, the first of which writes. `sources` are sources_of_gains.
void stage_results_file(StagedFiles& files, const std::filesystem::path& target, const Solution& solution,
                        const std::string& scenario, const Table& sources);

/// Not collective. Throws InputError unless every part is there and the shapes and indices agree.
StoredResults read_results(const std::filesystem::path& file);

}  // namespace dyntrade

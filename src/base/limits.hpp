#pragma once

#include <cstddef>

/// Bounds on what the program accepts, far above real use. docs/data.md lists them.
namespace dyntrade::limits {

inline constexpr int countries = 5000;
inline constexpr int sectors = 1000;
/// Importers × exporters × sectors.
inline constexpr long sector_routes = 200'000'000;
inline constexpr int years = 100'000;
inline constexpr long sweep_cases = 10'000'000;
inline constexpr int shocks = 1000;
/// The unpacked size of a table that is held in memory, and of one that is added up as it is read.
inline constexpr std::size_t csv_bytes = std::size_t{1} << 30;
inline constexpr std::size_t streamed_bytes = std::size_t{32} << 30;
inline constexpr std::size_t line_bytes = std::size_t{32} << 20;
/// The different product codes in a file.
inline constexpr int products = 100'000;
inline constexpr std::size_t csv_columns = 20'000;
inline constexpr std::size_t scenario_bytes = std::size_t{4} << 20;
/// Of tables and lists in a scenario, and of groups within groups.
inline constexpr int nesting = 32;

}  // namespace dyntrade::limits

#pragma once

#include <string>
#include <vector>

#include "cycles/engine/moments.hpp"
#include "cycles/report/cycles_model.hpp"
#include "cycles/report/path_tables.hpp"

/// Keys that mean the same in every model, each group with its reader.
namespace dyntrade::cycles {

/// [moments]. `default_filter` is "hodrick-prescott", "baxter-king" or "none".
void add_filter_keys(std::vector<Key>& keys, const std::string& default_filter);
Filter read_filter(const Settings& settings);
/// Such as "Hodrick-Prescott filter, smoothing 1600", for a table's title.
std::string describe_filter(const Settings& settings);

/// responses.periods and [simulation].
void add_path_keys(std::vector<Key>& keys);
/// With Detail::statistics there are no paths.
PathOptions read_paths(const Settings& settings, Detail detail = Detail::everything);

/// [solver].
void add_solver_keys(std::vector<Key>& keys);
FirstOrderOptions read_solver(const Settings& settings);

}  // namespace dyntrade::cycles

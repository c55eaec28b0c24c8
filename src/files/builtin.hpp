#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dyntrade {

/// The `inputs` folder that ships with the program. It is the first of: $DYNTRADE_INPUTS, the folder given to
/// use_builtin_folder, ../share/dyntrade/inputs from the executable, and the source tree's. Throws InputError if none
/// exists.
std::filesystem::path builtin_folder();

/// For a program of the user's, which is not installed beside ours.
void use_builtin_folder(const std::filesystem::path& folder);

/// The folders in it that hold a countries.csv, sorted; none where it cannot be found.
std::vector<std::string> builtin_data_sets();

}  // namespace dyntrade

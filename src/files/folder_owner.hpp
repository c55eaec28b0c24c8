#pragma once

#include <filesystem>
#include <string_view>

namespace dyntrade {

/// Call before the work of `command`: "solve", "sweep" or "cycles". Their files share names, so one would replace
/// some of another's and leave the rest. Throws unless the folder can be written to and holds no other's results.
void check_folder_for(std::string_view command, const std::filesystem::path& folder);

}  // namespace dyntrade

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace dyntrade {

/// A table's bytes, unpacked where the file is compressed with gzip. The limit on a CSV file's size holds for the
/// unpacked bytes. Throws InputError. Not collective.
std::string read_table_bytes(const std::filesystem::path& file);

/// The same bytes on every run, since no date is stored.
std::string gzip(std::string_view bytes);

}  // namespace dyntrade

#pragma once

#include "files/csv_reader.hpp"

namespace dyntrade {

/// Finds a file's delimiter and header in its first records: by the names of `columns`, or else by the shape of the
/// rows. The header's line is 0 for a file without any record.
CsvLayout find_layout(std::string_view text, const std::vector<CsvColumn>& columns);

/// A header that the user has stated becomes its column's only alias.
void use_stated_headers(std::vector<CsvColumn>& columns, const CsvOptions& options);

}  // namespace dyntrade

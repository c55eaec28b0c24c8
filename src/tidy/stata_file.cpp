#include "tidy/stata_file.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "base/error.hpp"
#include "base/format.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_READSTAT
#include <readstat.h>

namespace dyntrade::tidy {
namespace {

constexpr std::size_t longest_stata_label = 80;

void require_written(readstat_error_t status) {
  if (status != READSTAT_OK)
    throw SystemError(fmt::format("ReadStat could not write a Stata file: {}", readstat_error_message(status)));
}

std::size_t widest(const std::vector<std::string>& texts) {
  return std::ranges::max(texts, {}, &std::string::size).size();
}

}  // namespace

std::string stata_file(const LongTable& table) {
  const std::unique_ptr<readstat_writer_t, decltype(&readstat_writer_free)> owner(readstat_writer_init(),
                                                                                  readstat_writer_free);
  readstat_writer_t* writer = owner.get();
  readstat_set_data_writer(writer, [](const void* data, std::size_t size, void* bytes) -> ssize_t {
    try {
      static_cast<std::string*>(bytes)->append(static_cast<const char*>(data), size);
    } catch (const std::bad_alloc&) {
      return -1;  // No exception may cross the library's C code.
    }
    return static_cast<ssize_t>(size);
  });
  require_written(readstat_writer_set_file_format_version(writer, 118));
  const auto declare = [&](const std::string& name, const std::string& label, readstat_type_t type,
                           std::size_t width = 0) {
    readstat_variable_t* variable = readstat_add_variable(writer, name.c_str(), type, width);
    readstat_variable_set_label(variable, label.substr(0, longest_stata_label).c_str());
    return variable;
  };
  const auto* year = declare("year", "Year", READSTAT_TYPE_INT32);
  const auto* iso = declare("iso", "Code of the country or group", READSTAT_TYPE_STRING, widest(table.iso));
  const auto* sector =
      table.sectors.empty() ? nullptr : declare("sector", "Sector code", READSTAT_TYPE_STRING, widest(table.sectors));
  std::vector<const readstat_variable_t*> numbers;
  numbers.reserve(table.variables.size());
  for (const Variable& variable : table.variables)
    numbers.push_back(declare(variable.name, variable.label, READSTAT_TYPE_DOUBLE));

  std::string bytes;
  require_written(readstat_begin_writing_dta(writer, &bytes, std::ssize(table.years) * table.rows_a_year()));
  for (int row = 0; row < std::ssize(table.years); ++row) {
    for (int cell = 0; cell < table.rows_a_year(); ++cell) {
      require_written(readstat_begin_row(writer));
      require_written(readstat_insert_int32_value(writer, year, table.years[row]));
      require_written(readstat_insert_string_value(writer, iso, table.iso_of(cell).c_str()));
      if (sector != nullptr)
        require_written(readstat_insert_string_value(writer, sector, table.sector_of(cell).c_str()));
      for (std::size_t k = 0; k < numbers.size(); ++k) {
        const double value = table.variables[k].values(row, cell);
        require_written(std::isfinite(value) ? readstat_insert_double_value(writer, numbers[k], value)
                                             : readstat_insert_missing_value(writer, numbers[k]));
      }
      require_written(readstat_end_row(writer));
    }
  }
  require_written(readstat_end_writing(writer));
  return bytes;
}

}  // namespace dyntrade::tidy

#else

std::string dyntrade::tidy::stata_file(const LongTable& /*table*/) {
  throw InputError(
      "this build cannot write Stata files, because it was made without the library ReadStat; install "
      "libreadstat-dev and build again, or export csv and read that with Stata's `import delimited`");
}

#endif

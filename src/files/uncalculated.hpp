#pragma once

#include <string_view>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {

/// A workbook's formula that was never calculated is read as this text and the name of its cell. It is then neither
/// empty nor a number, and does no harm in a title or in a column that nothing reads.
inline constexpr std::string_view uncalculated_mark = "#UNCALCULATED_FORMULA_IN_";

/// Throws InputError for such a cell.
inline void require_calculated(std::string_view cell, const std::string& file, int line) {
  if (!cell.starts_with(uncalculated_mark)) return;
  throw InputError(
      fmt::format("{}:{}: the formula in {} has never been calculated; recalculate the workbook in Excel or "
                  "LibreOffice and save it, or write values in place of formulas",
                  file, line, cell.substr(uncalculated_mark.size())));
}

}  // namespace dyntrade

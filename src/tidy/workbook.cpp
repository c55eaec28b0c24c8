#include "tidy/workbook.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text_table.hpp"
#include "optional_libraries.inc"

#if DYNTRADE_HAS_XLSXWRITER
#include <xlsxwriter.h>

namespace dyntrade::tidy {
namespace {

struct CellFormats {
  lxw_format *heading, *number;
};

lxw_error write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, const Cell& cell, CellFormats formats) {
  if (const auto* text = std::get_if<std::string>(&cell))
    return worksheet_write_string(sheet, row, column, text->c_str(), row == 0 ? formats.heading : nullptr);
  if (const auto* whole = std::get_if<int>(&cell)) return worksheet_write_number(sheet, row, column, *whole, nullptr);
  const double number = std::get<double>(cell);
  return std::isfinite(number) ? worksheet_write_number(sheet, row, column, number, formats.number) : LXW_NO_ERROR;
}

lxw_error write_sheet(lxw_workbook* book, const Sheet& sheet, CellFormats formats) {
  lxw_worksheet* cells = workbook_add_worksheet(book, sheet.name.c_str());
  if (cells == nullptr) return LXW_ERROR_MEMORY_MALLOC_FAILED;
  worksheet_freeze_panes(cells, 1, 0);
  std::vector<int> widths;
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
    constexpr int narrowest = 12;
    widths.resize(std::max(widths.size(), sheet.rows[row].size()), narrowest);
    for (std::size_t column = 0; column < sheet.rows[row].size(); ++column) {
      const Cell& cell = sheet.rows[row][column];
      if (const auto* text = std::get_if<std::string>(&cell))
        widths[column] = std::max(widths[column], display_width(*text));
      if (const lxw_error error = write_cell(cells, row, column, cell, formats); error != LXW_NO_ERROR) return error;
    }
  }
  constexpr int widest = 120;
  for (std::size_t column = 0; column < widths.size(); ++column)
    worksheet_set_column(cells, column, column, std::min(widths[column], widest) + 2, nullptr);
  return LXW_NO_ERROR;
}

}  // namespace

bool stage_workbook(StagedFiles& files, const std::filesystem::path& target, const std::vector<Sheet>& sheets) {
  files.add(target, "");
  const std::filesystem::path& staged = files.staged(target);
  // The library's scratch files go to the one folder that is known to be writable.
  std::string folder = std::filesystem::absolute(staged).parent_path().string();
  lxw_workbook_options options{};
  options.tmpdir = folder.data();
  lxw_workbook* book = workbook_new_opt(staged.c_str(), &options);
  if (book == nullptr) throw std::bad_alloc();
  const CellFormats formats{workbook_add_format(book), workbook_add_format(book)};
  format_set_bold(formats.heading);
  format_set_num_format(formats.number, "#,##0.000");
  lxw_error error = LXW_NO_ERROR;
  for (const Sheet& sheet : sheets) {
    if (error == LXW_NO_ERROR) error = write_sheet(book, sheet, formats);
  }
  // Closing also frees the workbook, so it follows a fault too.
  if (const lxw_error closing = workbook_close(book); error == LXW_NO_ERROR) error = closing;
  if (error != LXW_NO_ERROR)
    throw SystemError(fmt::format("could not write {}: {}", target.string(), lxw_strerror(error)));
  files.trim(target, std::filesystem::file_size(staged));
  return true;
}

}  // namespace dyntrade::tidy

#else

bool dyntrade::tidy::stage_workbook(StagedFiles& files, const std::filesystem::path& target,
                                    const std::vector<Sheet>& /*sheets*/) {
  files.remove(target);
  return false;
}

#endif

#include <algorithm>
#include <cctype>
#include <map>

#include "base/text.hpp"
#include "data/published/layouts.hpp"

namespace dyntrade::published {
namespace {

bool is_letters(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](unsigned char letter) { return std::isalpha(letter) != 0; });
}

/// ICIO divides China and Mexico into kinds of firms, as CN1 and CN2.
std::string whole_country(const std::string& code) {
  const bool is_part = code.size() == 3 && is_digits(code.substr(2));
  return is_part && code.starts_with("CN") ? "CHN" : is_part && code.starts_with("MX") ? "MEX" : code;
}

/// As in vAUS12. R's version of the file has no v.
MatrixColumn wiod_variable(std::string_view name) {
  if (name.size() > 4 && is_letters(name.substr(0, 4)) && upper_case(name).starts_with('V')) name.remove_prefix(1);
  if (name.size() < 4 || !is_letters(name.substr(0, 3)) || !is_digits(name.substr(3))) return {};
  return {upper_case(name.substr(0, 3)), std::string(plain_number(name.substr(3)))};
}

/// The release of 2013 may give its final uses no code, but only these numbers.
std::string wiod_final_use(const std::string& number) {
  static const std::map<std::string, std::string> codes{
      {"37", "CONS_h"}, {"38", "CONS_np"}, {"39", "CONS_g"}, {"41", "GFCF"}, {"42", "INVEN"}};
  return codes.contains(number) ? codes.at(number) : "";
}

/// Four rows head each column: its code, its description, its country, and its number, as in c12. Any of them may end
/// before the others do.
MatrixLayout wiod_workbook(std::span<const CsvRecord> records) {
  const std::span<const CsvRecord> headers = records.last(4);
  MatrixLayout layout{MatrixLayout::Kind::wiod_workbook};
  layout.columns.resize(std::ranges::max(headers, {}, &CsvRecord::width).width);
  constexpr int labels = 4;
  for (int c = labels; c < std::ssize(layout.columns); ++c) {
    const auto field = [&](int row) { return c < headers[row].width ? headers[row].fields[c] : ""; };
    const std::string code = field(0), country = upper_case(field(2)), number = lower_case(field(3));
    if (country == "TOT" || plain_header(field(1)) == "totaloutput") {
      layout.total = c;
    } else if (number.starts_with('c') && is_digits(number.substr(1))) {
      layout.columns[c] = {country, number.substr(1), code.empty() ? wiod_final_use(number.substr(1)) : code};
    }
  }
  return layout;
}

}  // namespace

std::optional<int> final_use(std::string_view code) {
  const std::string plain = plain_header(code);
  if (plain == "gfcf") return SummedFlows::Use::investment;
  // Inventories are not capital in the model, so they count with consumption.
  for (const char* name : {"hfce", "npish", "nps", "ggfc", "invnt", "inv", "dpabr", "dirp", "p33", "nonres", "consh",
                           "consnp", "consg", "inven"}) {
    if (plain == name) return SummedFlows::Use::consumption;
  }
  return std::nullopt;
}

MatrixColumn icio_label(std::string_view label) {
  const std::size_t gap = label.find('_');
  if (gap == std::string_view::npos || gap == 0 || gap + 1 == label.size()) return {};
  std::string country = upper_case(label.substr(0, gap)), user = upper_case(label.substr(gap + 1));
  // The edition of 2016 writes HFCE_AUS.
  if (final_use(country) && !final_use(user)) std::swap(country, user);
  return {whole_country(country), user, user};
}

bool is_figaro(const std::vector<std::string>& header) {
  // Its final uses have the codes of the national accounts. Its flat file has a row for each cell of the matrix.
  const auto is_its_own = [](const std::string& field) {
    const std::string upper = upper_case(field);
    return upper.ends_with("_P3_S14") || upper.ends_with("_P51G") || upper == "ICIOIROW" || upper == "ICIOICOL";
  };
  return std::ranges::count_if(header, is_its_own) >= 2;
}

std::optional<MatrixLayout> matrix_layout(std::span<const CsvRecord> records) {
  const std::span<const std::string> header = std::span(records.back().fields).first(records.back().width);
  const auto has = [&](std::string_view name) { return std::ranges::count(header, name, plain_header) > 0; };
  const auto with_columns = [&](MatrixLayout::Kind kind, const auto& heading) {
    MatrixLayout layout{kind};
    std::ranges::transform(header, std::back_inserter(layout.columns), heading);
    return layout;
  };
  const auto has_final_use = [](const MatrixLayout& layout) {
    return std::ranges::any_of(layout.columns,
                               [](const MatrixColumn& column) { return final_use(column.code).has_value(); });
  };
  if (has("industrycode") && has("country") && has("rnr"))
    return with_columns(MatrixLayout::Kind::wiod_stata, wiod_variable);
  if (records.size() >= 4 && has("c1")) {
    const MatrixLayout workbook = wiod_workbook(records);
    if (has_final_use(workbook)) return workbook;
  }
  const MatrixLayout icio = with_columns(MatrixLayout::Kind::icio, icio_label);
  const auto labelled =
      std::ranges::count_if(icio.columns, [](const MatrixColumn& column) { return !column.country.empty(); });
  // A list of flows may have a column such as exporter_gfcf, but it has one of values beside it.
  const bool is_icio =
      has_final_use(icio) && labelled >= std::max(4, records.back().filled - 3) && !has("value") && !has("trade");
  return is_icio ? std::optional(icio) : std::nullopt;
}

}  // namespace dyntrade::published

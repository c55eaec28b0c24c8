#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/published/products.hpp"

namespace dyntrade::published {
namespace {

/// One code, or those of a range such as 01-05 or 87.01-87.05. Empty for a faulty range. Codes of the Harmonized System
/// have an even number of digits, so `is_harmonized` restores a leading zero.
std::vector<std::string> prefixes_in(std::string text, bool is_harmonized) {
  if (text.ends_with('*')) text.pop_back();
  constexpr std::string_view en_dash = "–";
  if (const std::size_t dash = text.find(en_dash); dash != std::string::npos) text.replace(dash, en_dash.size(), "-");
  const std::vector<std::string> ends = split(text, '-');
  std::string first(trimmed(ends.front())), last(trimmed(ends.back()));
  const std::size_t point = first.find('.');
  const bool is_dotted = ends.size() == 2 && is_dotted_code(first) && is_dotted_code(last);
  if (is_dotted) {
    if (last.find('.') != point || last.size() != first.size()) return {};
    first.erase(point, 1);
    last.erase(point, 1);
  }
  constexpr std::size_t longest_number = 9;
  if (ends.size() > 2 || !is_digits(first) || !is_digits(last) || std::max(first.size(), last.size()) > longest_number)
    return is_dotted ? std::vector<std::string>() : std::vector{upper_case(text)};
  const int from = std::stoi(first), to = std::stoi(last);
  const std::size_t digits = is_harmonized && !is_dotted ? last.size() + last.size() % 2 : first.size();
  std::vector<std::string> prefixes;
  for (int number = from; number <= to && to - from < limits::products; ++number) {
    prefixes.push_back(fmt::format("{:0{}}", number, digits));
    if (is_dotted) prefixes.back().insert(point, ".");
  }
  return prefixes;
}

/// Whether an unread column divides products among sectors, to judge by its header or by its numbers.
bool holds_weights(const CsvTable& table, int column) {
  const std::string header = plain_header(table.header()[column]);
  const bool is_named = std::ranges::any_of(
      std::initializer_list<std::string_view>{"weight", "wgt", "share", "frac", "proportion", "percent", "pct"},
      [&](std::string_view word) { return header.find(word) != std::string::npos; });
  bool is_one_throughout = true, is_within_one = true, has_fraction = false;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.text(row, column);
    if (is_missing_value(cell)) continue;
    const NumberText number = read_number(without_per_cent_sign(cell));
    if (!number.is_number()) return is_named;
    const double value =
        (number.with_point ? *number.with_point : *number.with_comma) / (cell.ends_with('%') ? 100 : 1);
    is_one_throughout = is_one_throughout && value == 1;
    is_within_one = is_within_one && value >= 0 && value <= 1;
    has_fraction = has_fraction || (value > 0 && value < 1);
  }
  return !is_one_throughout && (is_named || (is_within_one && has_fraction));
}

void refuse_weights(const CsvTable& table) {
  for (const int column : table.unread_columns()) {
    if (!holds_weights(table, column)) continue;
    throw InputError(
        fmt::format("{}: the column {} looks like weights, but a product cannot be divided among sectors; give each "
                    "code one sector, with longer codes where they differ, and delete that column",
                    table.header_place(), in_quotes(table.header()[column])));
  }
}

}  // namespace

ProductMap read_product_map(TableFile file, const CsvOptions& options, std::vector<std::string>& warnings) {
  const std::string name = file.name;
  const CsvTable table = CsvTable::read(
      std::move(file),
      {{"product",
        {"prefix", "code", "product_code", "hs", "hs2", "hs4", "hs6", "chapter", "sitc", "industry_id", "k"}},
       {"sector", {"sector_code"}}},
      options);
  refuse_weights(table);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const int products = table.column("product"), sectors = table.column("sector");
  const std::string header = plain_header(table.header()[products]);
  const bool is_harmonized = header == "hs2" || header == "chapter" || header == "hs4" || header == "hs6";
  ProductMap map{name};
  Faults faults;
  for (int row = 0; row < table.rows() && std::ssize(map.sector_by_prefix) <= limits::products; ++row) {
    const std::string_view sector = table.text(row, sectors);
    const std::vector<std::string> prefixes = prefixes_in(std::string(table.text(row, products)), is_harmonized);
    if (sector.empty() || prefixes.empty() || prefixes[0].empty()) {
      faults.add(table.place(row),
                 "this row cannot be used; give a code or a rising range such as 01-05, and a sector or 'none'");
      continue;
    }
    int index = ProductMap::none;
    if (lower_case(sector) != "none") {
      index = static_cast<int>(std::ranges::find(map.sectors, upper_case(sector), upper_case) - map.sectors.begin());
      if (index == std::ssize(map.sectors)) map.sectors.emplace_back(sector);
    }
    for (const std::string& prefix : prefixes) {
      std::size_t& narrowest = map.breadth.try_emplace(prefix, prefixes.size()).first->second;
      int& its_sector = map.sector_by_prefix.try_emplace(prefix, index).first->second;
      if (prefixes.size() < narrowest) its_sector = index;
      narrowest = std::min(narrowest, prefixes.size());
      if (its_sector == index || prefixes.size() > narrowest) continue;
      faults.add(table.place(row), in_quotes(prefix) + " has another sector in an earlier row; give each code one");
      break;
    }
  }
  if (std::ssize(map.sector_by_prefix) > limits::products || std::ssize(map.sectors) > limits::sectors) {
    faults.add(name, fmt::format("it has more than the limit of {} codes or {} sectors; use shorter codes",
                                 limits::products, limits::sectors));
  }
  if (map.sectors.empty() && faults.empty()) faults.add(name, "no sectors; add a row for each code");
  faults.throw_if_any();
  return map;
}

}  // namespace dyntrade::published

#include "files/row_filter.hpp"

#include "base/format.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade {
namespace {

bool meets(std::string_view cell, std::string_view value) {
  if (value.ends_with('*')) return cell.starts_with(value.substr(0, value.size() - 1));
  return plain_number(cell) == plain_number(value);
}

}  // namespace

RowFilter::RowFilter(const RowConditions& conditions, const std::vector<std::string>& header, const std::string& place,
                     Faults& faults) {
  for (const auto& [name, values] : conditions) {
    const auto column = std::ranges::find(header, plain_header(name), plain_header);
    if (column == header.end()) {
      faults.add(place, fmt::format("no column {} to choose rows by; name one of {} under 'where'", in_quotes(name),
                                    listed(header, 40)));
      continue;
    }
    Condition& condition = conditions_.emplace_back(Condition{static_cast<int>(column - header.begin()), *column});
    for (const std::string& value : values) condition.values.push_back(upper_case(trimmed(value)));
    condition.was_met.resize(values.size());
  }
}

bool RowFilter::Condition::admits(std::string_view cell) {
  constexpr std::size_t most_seen = 8;
  if (seen.size() < most_seen && std::ranges::count(seen, cell) == 0) seen.emplace_back(cell);
  const std::string upper = upper_case(cell);
  bool admitted = false;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (meets(upper, values[k])) was_met[k] = admitted = true;
  }
  return admitted;
}

void RowFilter::report(const std::string& file, Faults& faults, std::vector<std::string>& warnings) const {
  std::string reasons;
  for (const Condition& condition : conditions_) {
    std::vector<std::string> unmet;
    for (std::size_t k = 0; k < condition.values.size(); ++k) {
      if (!condition.was_met[k]) unmet.push_back(in_quotes(condition.values[k]));
    }
    if (unmet.empty()) continue;
    reasons += fmt::format(" No row has {} in the column {}, whose values include {}.", listed(unmet),
                           in_quotes(condition.header), in_quotes(listed(condition.seen)));
  }
  if (!conditions_.empty() && !kept_any_) {
    faults.add(file, fmt::format("the conditions under 'where' leave no row.{} Widen them", reasons));
  } else if (!reasons.empty()) {
    warnings.push_back(fmt::format("{}: check the conditions under 'where'.{}", file, reasons));
  }
}

}  // namespace dyntrade

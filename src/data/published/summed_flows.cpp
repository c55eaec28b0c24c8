#include "data/published/summed_flows.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/published/layouts.hpp"

namespace dyntrade::published {

std::optional<SummedFlows> read_published(const Request& request) {
  std::string head;
  try {
    head = CsvTable::head(request.file, request.csv);
  } catch (const InputError&) {
    return std::nullopt;  // The reader of plain tables reports it, beside the faults of the other files.
  }
  for (const char delimiter : csv_delimiters) {
    const std::vector<CsvRecord> records = first_records(head, delimiter);
    for (std::size_t k = 0; k < records.size(); ++k) {
      if (records[k].filled < 3) continue;
      if (const std::optional<ListLayout> list = list_layout(records[k].fields, request))
        return read_list(request, {delimiter, records[k].line}, *list);
      if (const std::optional<MatrixLayout> matrix = matrix_layout(std::span(records).first(k + 1)))
        return read_matrix(request, {delimiter, records[k].line}, *matrix);
      if (is_figaro(records[k].fields)) {
        throw InputError(fmt::format(
            "{}:{}: this is an input-output matrix in the layout of Eurostat's FIGARO, which is not read; use the "
            "OECD's ICIO or WIOD, or write it as a folder with trade.csv and use.csv",
            request.file.name, records[k].line));
      }
    }
  }
  return std::nullopt;
}

int CountryNumbers::number(std::string_view text, const CsvTable& table, int line) {
  if (const auto found = by_text_.find(std::string(text)); found != by_text_.end()) return found->second;
  std::vector<SummedFlows::Country>& countries = result_.countries;
  const auto [entry, is_new] = by_code_.try_emplace(data_files::country_code(text), countries.size());
  if (is_new) countries.push_back({entry->first, line});
  if (countries.size() > limits::countries) {
    throw InputError(fmt::format("{}: it has more than the limit of {} countries; add small ones up into regions",
                                 table.name(), limits::countries));
  }
  return by_text_[std::string(text)] = entry->second;
}

bool YearChoice::takes(std::string_view year) {
  constexpr std::size_t most_remembered = 200;
  if (chosen_.empty()) chosen_ = year;
  if (year != last_ && (met_.size() < most_remembered || year == chosen_)) met_.insert(last_ = year);
  return year == chosen_;
}

void YearChoice::check(const std::string& file, bool at_end) const {
  const std::vector<std::string> years(met_.begin(), met_.end());
  if (!is_stated_ && years.size() > 1) {
    throw InputError(fmt::format("{}: the file holds several years, among them {}; choose one with economy.year", file,
                                 listed(years)));
  }
  if (at_end && !years.empty() && !met_.contains(chosen_)) {
    throw InputError(
        fmt::format("{}: no row is of {}; set economy.year to one of {}", file, chosen_, listed(years, 40)));
  }
}

}  // namespace dyntrade::published

#include "files/csv_reader.hpp"

#include <algorithm>

#include "files/csv_layout.hpp"
#include "files/csv_parser.hpp"
#include "files/csv_survey.hpp"

namespace dyntrade {

CsvTable CsvTable::read(const std::filesystem::path& file, const std::vector<CsvColumn>& columns,
                        const CsvOptions& options, Faults* faults) {
  TableFile opened = open_table(file);
  opened.name = file.string();
  return read(std::move(opened), columns, options, faults);
}

CsvTable CsvTable::read(TableFile file, const std::vector<CsvColumn>& columns, const CsvOptions& options,
                        Faults* faults) {
  TableFile text = as_text(std::move(file));
  CsvTable table = parse(std::move(text.bytes), text.name, columns, options, faults);
  table.warnings_.insert(table.warnings_.begin(), text.warnings.begin(), text.warnings.end());
  return table;
}

CsvTable CsvTable::parse(std::string bytes, const std::string& name, const std::vector<CsvColumn>& columns,
                         const CsvOptions& options, Faults* faults) {
  std::vector<CsvColumn> wanted = columns;
  use_stated_headers(wanted, options);
  TextDecoder decoder(name, options.encoding);
  const std::string text = decoder.take_lines(bytes, true);
  CsvTable table(name, options);
  Faults own;
  Faults& found = faults != nullptr ? *faults : own;
  CsvParser parser(table, find_layout(text, wanted), found);
  parser.take(text, true);
  CsvSurvey survey(wanted);
  survey.look_at(table);
  survey.conclude(table, parser, decoder, found);
  own.throw_if_any();
  return table;
}

void CsvTable::stream(const TableFile& file, const CsvLayout& layout, const CsvOptions& options, Faults& faults,
                      const std::function<void(const CsvTable&)>& use) {
  CsvTable table(file.name, options);
  table.warnings_ = file.warnings;
  TextDecoder decoder(file.name, options.encoding);
  CsvParser parser(table, layout, faults);
  stream_text(file, decoder, {}, [&](std::string_view text, bool at_end) {
    const std::size_t used = parser.take(text, at_end);
    table.settle_open_decimal_marks(layout.delimiter);
    if (at_end) parser.finish(decoder);
    use(table);
    return used;
  });
}

/// A mark that earlier rows have settled holds for the rest of the file.
void CsvTable::settle_open_decimal_marks(char delimiter) {
  const std::vector<char> earlier = decimal_marks_;
  if (!earlier.empty() && std::ranges::count(earlier, 0) == 0) return;
  DecimalVotes votes;
  votes.count(*this);
  votes.settle(*this, delimiter);
  for (std::size_t c = 0; c < earlier.size(); ++c) {
    if (earlier[c] != 0) decimal_marks_[c] = earlier[c];
  }
}

std::string CsvTable::head(const TableFile& file, const CsvOptions& options) {
  TextDecoder decoder(file.name, options.encoding);
  std::string start;
  stream_text(file, decoder, {}, [&](std::string_view text, bool) {
    start = text;
    return std::nullopt;
  });
  return start;
}

}  // namespace dyntrade

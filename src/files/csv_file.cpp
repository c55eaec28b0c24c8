#include "files/csv_file.hpp"

#include <limits>
#include <utility>

#include "base/error.hpp"
#include "files/csv_layout.hpp"
#include "files/csv_parser.hpp"
#include "files/csv_survey.hpp"

namespace dyntrade {
namespace {

/// The first piece has all the records among which a header is sought. A quote that never closes makes one piece of
/// the rest of the file, so that its fault has a line.
void stream_pieces(const TableFile& file, TextDecoder& decoder, std::size_t piece_bytes, const PieceSink& use) {
  bool has_started = false;
  stream_text(file, decoder,
              {.bytes = piece_bytes, .longest_row = std::numeric_limits<std::size_t>::max(), .is_limited = true},
              [&](std::string_view text, bool at_end) {
                has_started = has_started || at_end || has_first_records(text);
                return has_started ? use(text, at_end) : 0;
              });
}

}  // namespace

CsvFile::CsvFile(const TableFile& file, std::vector<CsvColumn> columns, const CsvOptions& options, Faults& faults,
                 std::size_t piece_bytes)
    : file_(file), piece_bytes_(piece_bytes) {
  use_stated_headers(columns, options);
  const Faults earlier = faults;
  do {
    table_ = CsvTable(file.name, options);
    table_.warnings_ = file.warnings;
    faults = earlier;
  } while (!survey(columns, faults));
}

bool CsvFile::survey(const std::vector<CsvColumn>& columns, Faults& faults) {
  TextDecoder decoder(file_.name, table_.options_.encoding, is_in_stated_encoding_);
  std::optional<CsvParser> parser;
  CsvSurvey survey(columns);
  bool is_done = false;
  rows_ = 0;
  stream_pieces(file_, decoder, piece_bytes_, [&](std::string_view text, bool at_end) -> std::optional<std::size_t> {
    // Earlier lines that passed for UTF-8 did so by chance.
    if (decoder.has_used_encoding() && !std::exchange(is_in_stated_encoding_, true)) return std::nullopt;
    is_one_piece_ = !parser && at_end;
    if (!parser) parser.emplace(table_, layout_ = find_layout(text, columns), faults, may_have_row_names_);
    const std::size_t used = parser->take(text, at_end);
    if (parser->misjudged_row_names()) {
      may_have_row_names_ = false;
      return std::nullopt;
    }
    survey.look_at(table_);
    rows_ += table_.rows();
    is_done = at_end;
    return used;
  });
  if (is_done) survey.conclude(table_, *parser, decoder, faults);
  if (!is_one_piece_) free_rows();
  return is_done;
}

bool CsvFile::any_piece(const std::function<bool()>& visit) {
  if (is_one_piece_) return visit();
  const auto changed = [&] {
    return InputError(file_.name + ": the file changed while it was being read; try again once it is written");
  };
  const std::vector<std::string> header = table_.header();
  TextDecoder decoder(file_.name, table_.options_.encoding, is_in_stated_encoding_);
  Faults known;
  CsvParser parser(table_, layout_, known, may_have_row_names_);
  long rows = 0;
  bool found = false;
  stream_pieces(file_, decoder, piece_bytes_, [&](std::string_view text, bool at_end) {
    const std::size_t used = parser.take(text, at_end);
    rows += table_.rows();
    if (table_.header() != header || (at_end && rows != rows_)) throw changed();
    found = visit();
    return found ? std::nullopt : std::optional(used);
  });
  free_rows();
  return found;
}

void CsvFile::free_rows() {
  std::string().swap(table_.text_);
  table_.cells_ = std::vector<CsvTable::Cell>();
  table_.lines_ = std::vector<int>();
}

}  // namespace dyntrade

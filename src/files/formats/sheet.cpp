// The cells of one sheet of a workbook, as the text of a CSV file.

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "files/formats/workbook_xml.hpp"
#include "files/uncalculated.hpp"

#if DYNTRADE_HAS_EXPAT
namespace dyntrade::formats {
namespace {

constexpr long most_rows = 1L << 20U, most_columns = 1L << 14U;

/// Rows and columns count from 1, and 0 stands for one that is not stated.
struct Position {
  long row = 0, column = 0;

  /// From a name such as C12.
  static Position named(std::string_view name) {
    Position position;
    for (; !name.empty() && name[0] >= 'A' && name[0] <= 'Z' && position.column <= most_columns; name.remove_prefix(1))
      position.column = 26 * position.column + (name[0] - 'A' + 1);
    position.row = std::max(whole_number(name), 0L);
    return position;
  }
  std::string letters() const {
    std::string text;
    for (long rest = column; rest > 0; rest = (rest - 1) / 26)
      text.insert(0, 1, static_cast<char>('A' + (rest - 1) % 26));
    return text;
  }
  std::string name() const { return letters() + std::to_string(row); }
};

struct SheetCell {
  std::string text;
  bool is_number = false;
};

/// Cells that are shown as one. The file gives the value to the first alone.
struct MergedCells {
  Position first, last;
  SheetCell value;
  bool is_repeated = false;
};

/// Counts the places that a warning is about.
struct Places {
  long count = 0;
  std::string first;

  void add(const std::string& place) {
    if (count++ == 0) first = place;
  }
  std::string text() const { return count == 1 ? first : fmt::format("{} and {} more", first, count - 1); }
};

/// What is known of a sheet only once all of it has been read.
struct SheetLayout {
  /// In the order of their first rows.
  std::vector<MergedCells> merged;
  /// By column: whether any of its cells has a value of its own.
  std::vector<bool> has_values = std::vector<bool>(most_columns + 1);
  long last_column = 0;
  bool has_uncalculated_formulas = false;
};

class SheetReader {
 public:
  SheetReader(const TableFile& file, const Workbook& book, SheetLayout known)
      : file_(file), book_(book), xml_{file}, known_(std::move(known)) {}

  TableFile read() {
    xml_.on_start = [this](const Element& element) { start(element); };
    xml_.on_end = [this](std::string_view name) {
      if (name == "c") end_cell();
      if (name == "row") end_row();
    };
    xml_.read(file_.member, limits::streamed_bytes);
    writer_.flush();
    return {.name = file_.name, .bytes = std::move(text_), .warnings = warnings()};
  }

  SheetLayout layout_found() && {
    std::ranges::sort(found_.merged, {}, [](const MergedCells& cells) { return cells.first.row; });
    return std::move(found_);
  }

 private:
  void start(const Element& element) {
    if (element.name == "c") return start_cell(element);
    if (element.name == "f") has_formula_ = true;
    if (element.name == "row") start_row(element);
    if (element.name == "mergeCell") note_merged_cells(element["ref"]);
    if (element.name == "col" && is_true(element["hidden"])) {
      const long last = std::min(whole_number(element["max"]), most_columns);
      for (long column = std::max(whole_number(element["min"]), 1L); column <= last; ++column)
        is_hidden_[column] = true;
    }
  }

  void start_row(const Element& element) {
    const long number = whole_number(element["r"]);
    if (number > most_rows) refuse_workbook(file_, "it has more rows than Excel allows");
    for (++at_.row; at_.row < number; ++at_.row) end_row();
    at_.column = 0;
    row_is_hidden_ = is_true(element["hidden"]);
  }

  void start_cell(const Element& element) {
    const long stated = Position::named(element["r"]).column;
    if (stated > 0 && stated <= at_.column) refuse_workbook(file_, "its cells are out of order");
    at_.column = std::max(stated, at_.column + 1);
    if (at_.column > most_columns) refuse_workbook(file_, "it has more columns than Excel allows");
    type_ = element["t"];
    const long style = std::max(whole_number(element["s"]), 0L);
    shown_ = style < std::ssize(book_.styles) ? book_.styles[style] : Shown::plain;
    has_formula_ = false;
    xml_.text.clear();
  }

  void note_merged_cells(std::string_view range) {
    const Position first = Position::named(range.substr(0, range.find(':')));
    const Position last = Position::named(range.substr(range.find(':') + 1));
    if (first.row < 1 || first.column < 1 || last.row < first.row || last.column < first.column ||
        last.column > most_columns || std::ssize(found_.merged) > 16 * most_rows)
      refuse_workbook(file_, "its merged cells are out of range");
    found_.merged.push_back({first, last});
  }

  /// A program that cannot calculate stores nothing beside a formula, or 0 and a request that Excel calculate it.
  bool is_uncalculated() const {
    if (!has_formula_) return false;
    return book_.needs_calculation ? xml_.text.empty() || xml_.text == "0" : xml_.text.empty() && type_ != "str";
  }

  void end_cell() {
    if (is_uncalculated()) {
      found_.has_uncalculated_formulas = true;
      // One to the right of the table has no header, and would only make its row too long.
      if (at_.column <= known_.last_column) put({std::string(uncalculated_mark) + at_.name()});
      return;
    }
    if (has_formula_ && book_.needs_calculation) stale_formulas_.add(at_.name());
    if (xml_.text.empty()) return;
    SheetCell cell = shown_cell();
    if (!cell.is_number && trimmed(cell.text).empty()) return;
    if (type_ == "e") errors_.add(fmt::format("{} ({})", at_.name(), cell.text));
    if (is_hidden_[at_.column]) hidden_.add("column " + at_.letters());
    is_hidden_[at_.column] = false;
    found_.has_values[at_.column] = true;
    found_.last_column = std::max(found_.last_column, at_.column);
    put(std::move(cell));
  }

  void put(SheetCell cell) {
    row_.resize(std::max<std::size_t>(at_.column, 1));
    row_.back() = std::move(cell);
  }

  SheetCell shown_cell() const {
    const std::string& text = xml_.text;
    if (type_ == "s") {
      const long index = whole_number(text);
      if (index < 0 || index >= std::ssize(book_.texts)) refuse_workbook(file_, "a cell's text is missing");
      return {book_.texts[index]};
    }
    if (type_ == "b") return {text == "1" ? "TRUE" : "FALSE"};
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_number = (type_.empty() || type_ == "n") && error == std::errc() && end == text.data() + text.size();
    if (!is_number) return {unescaped(text)};
    if (shown_ == Shown::per_cent) return {fmt::format("{:.15g}%", 100 * number), true};
    if (shown_ == Shown::plain) return {fmt::format("{}", number), true};
    constexpr double days_from_1900_to_1970 = 25569, days_from_1904_to_1970 = 24107;
    const std::string date =
        date_text(number - (book_.starts_in_1904 ? days_from_1904_to_1970 : days_from_1900_to_1970));
    return {shown_ == Shown::year ? date.substr(0, date.find('-')) : date};
  }

  /// LibreOffice keeps what the other cells held before they were merged, and does not show it.
  void clear_covered(MergedCells& cells) {
    row_.resize(std::max<std::size_t>(row_.size(), cells.last.column));
    const bool starts_here = cells.first.row == at_.row;
    if (starts_here) cells.value = row_[cells.first.column - 1];
    for (long column = cells.first.column + (starts_here ? 1 : 0); column <= cells.last.column; ++column) {
      const std::string text = std::exchange(row_[column - 1], {}).text;
      if (!text.empty() && text != cells.value.text) covered_.add(Position{at_.row, column}.name());
    }
  }

  /// A column with no values of its own only makes its neighbour wider, and stays empty.
  void spread(MergedCells& cells) {
    bool is_copied = cells.first.row < at_.row;
    row_[cells.first.column - 1] = cells.value;
    for (long column = cells.first.column + 1; column <= cells.last.column; ++column) {
      if (!known_.has_values[column]) continue;
      row_[column - 1] = cells.value;
      is_copied = true;
    }
    // An amount may have been meant as the total of the cells, but a code cannot.
    if (is_copied && cells.value.is_number && !std::exchange(cells.is_repeated, true))
      repeated_.add(cells.first.name() + ':' + cells.last.name());
  }

  /// Gives the value of merged cells to each of them. A row that holds nothing else is only the lower part of a tall
  /// one, and a title or a note stays a single cell.
  void fill_merged_cells() {
    std::erase_if(open_, [&](const MergedCells& cells) { return cells.last.row < at_.row; });
    const bool continues_above =
        std::ranges::any_of(open_, [](const MergedCells& cells) { return !cells.value.text.empty(); });
    for (; next_merged_ < known_.merged.size() && known_.merged[next_merged_].first.row <= at_.row; ++next_merged_)
      open_.push_back(known_.merged[next_merged_]);
    if (row_.empty() || open_.empty()) return;
    long width = 0;
    for (MergedCells& cells : open_) {
      if ((width += cells.last.column - cells.first.column + 1) > most_columns)
        refuse_workbook(file_, "its merged cells overlap");
      clear_covered(cells);
    }
    const auto filled = std::ranges::count_if(row_, [](const SheetCell& cell) { return !cell.text.empty(); });
    for (MergedCells& cells : open_) {
      if (!cells.value.text.empty() && filled >= (continues_above ? 1 : 2)) spread(cells);
    }
    while (!row_.empty() && row_.back().text.empty()) row_.pop_back();
  }

  void end_row() {
    fill_merged_cells();
    if (row_is_hidden_ && !row_.empty()) hidden_.add(fmt::format("row {}", at_.row));
    for (const SheetCell& cell : row_) cell.is_number ? writer_.add_number(cell.text) : writer_.add_text(cell.text);
    row_.clear();
    writer_.end_row(xml_.share_done);
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    const auto warn = [&](const Places& places, std::string_view what, std::string_view mend) {
      if (places.count > 0) all.push_back(fmt::format("{}: {}: {}; {}", file_.name, what, places.text(), mend));
    };
    warn(hidden_, "hidden cells are read like any others", "delete those that should not count");
    warn(errors_, "some cells hold errors", "correct their formulas");
    warn(repeated_, "a number in merged cells counts once for each of them", "unmerge them if it is their total");
    warn(covered_, "values that merged cells cover are not read", "unmerge the cells if these should count");
    warn(stale_formulas_, "the values stored for formulas may be out of date", "recalculate the workbook and save it");
    return all;
  }

  const TableFile& file_;
  const Workbook& book_;
  XmlReader xml_;
  std::string text_;
  BlockSink keep_text_ = [this](std::string_view block, double) {
    require_within_limit(text_.size() + block.size(), file_.name);
    text_ += block;
    return true;
  };
  CellWriter writer_{keep_text_};

  /// From an earlier reading, and from this one.
  SheetLayout known_, found_;
  /// The merged cells that reach into the row being read.
  std::vector<MergedCells> open_;
  std::size_t next_merged_ = 0;
  /// By column, until a warning has counted it.
  std::vector<bool> is_hidden_ = std::vector<bool>(most_columns + 1);
  Places hidden_, errors_, repeated_, covered_, stale_formulas_;

  /// The row being read, up to its last cell that holds something.
  std::vector<SheetCell> row_;
  bool row_is_hidden_ = false;
  /// The cell being read.
  Position at_;
  std::string type_;
  Shown shown_ = Shown::plain;
  bool has_formula_ = false;
};

}  // namespace

TableFile sheet_as_text(const TableFile& file) {
  const Workbook book(file);
  SheetReader reader(file, book, {});
  TableFile text = reader.read();
  SheetLayout layout = std::move(reader).layout_found();
  if (layout.merged.empty() && !layout.has_uncalculated_formulas) return text;
  // A sheet of formulas alone must not pass for an empty one.
  if (layout.last_column == 0) layout.last_column = most_columns;
  return SheetReader(file, book, std::move(layout)).read();
}

}  // namespace dyntrade::formats
#else
dyntrade::TableFile dyntrade::formats::sheet_as_text(const TableFile& file) {
  refuse_for_lack_of("Expat", "an Excel workbook", file.name);
}
#endif

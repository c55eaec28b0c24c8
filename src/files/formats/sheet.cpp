// The cells of one sheet of a workbook, as the text of a CSV file.

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "files/formats/workbook_xml.hpp"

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

class SheetReader {
 public:
  /// `merged` is in the order of the first rows.
  SheetReader(const TableFile& file, const Workbook& book, std::vector<MergedCells> merged)
      : file_(file), book_(book), xml_{file}, merged_(std::move(merged)) {}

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

  /// The file lists these after the rows, so they are known only once it has been read.
  std::vector<MergedCells> merged_cells_found() && {
    std::ranges::sort(found_, {}, [](const MergedCells& cells) { return cells.first.row; });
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
        last.column > most_columns || std::ssize(found_) > 16 * most_rows)
      refuse_workbook(file_, "its merged cells are out of range");
    found_.push_back({first, last});
  }

  /// A program that cannot calculate stores nothing beside a formula, or 0 and a request that Excel calculate it.
  void check_formula() {
    const bool is_blank = xml_.text.empty() || xml_.text == "0";
    if (book_.needs_calculation ? is_blank : xml_.text.empty() && type_ != "str") {
      throw InputError(fmt::format(
          "{}:{}: the formula in {} has never been calculated; recalculate the workbook in Excel or LibreOffice and "
          "save it, or write values in place of formulas",
          file_.name, at_.row, at_.name()));
    }
    if (book_.needs_calculation) stale_formulas_.add(at_.name());
  }

  void end_cell() {
    if (has_formula_) check_formula();
    if (xml_.text.empty()) return;
    SheetCell cell = shown_cell();
    if (!cell.is_number && trimmed(cell.text).empty()) return;
    if (type_ == "e") errors_.add(fmt::format("{} ({})", at_.name(), cell.text));
    if (is_hidden_[at_.column]) hidden_.add("column " + at_.letters());
    is_hidden_[at_.column] = false;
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

  /// Gives the value of merged cells to each of them. A row that holds nothing else is only the lower part of a tall
  /// one, and a title or a note stays a single cell.
  void fill_merged_cells() {
    std::erase_if(open_, [&](const MergedCells& cells) { return cells.last.row < at_.row; });
    for (; next_merged_ < merged_.size() && merged_[next_merged_].first.row <= at_.row; ++next_merged_)
      open_.push_back(merged_[next_merged_]);
    if (row_.empty() || open_.empty()) return;
    long width = 0;
    for (MergedCells& cells : open_) {
      if ((width += cells.last.column - cells.first.column + 1) > most_columns)
        refuse_workbook(file_, "its merged cells overlap");
      row_.resize(std::max<std::size_t>(row_.size(), cells.last.column));
      // LibreOffice keeps what the covered cells held, and does not show it.
      std::fill(row_.begin() + cells.first.column - (cells.first.row == at_.row ? 0 : 1),
                row_.begin() + cells.last.column, SheetCell{});
    }
    const auto filled = std::ranges::count_if(row_, [](const SheetCell& cell) { return !cell.text.empty(); });
    const bool continues_above =
        std::ranges::any_of(open_, [](const MergedCells& cells) { return !cells.value.text.empty(); });
    for (MergedCells& cells : open_) {
      if (cells.first.row == at_.row) cells.value = row_[cells.first.column - 1];
      if (cells.value.text.empty() || filled < (continues_above ? 1 : 2)) continue;
      std::fill(row_.begin() + cells.first.column - 1, row_.begin() + cells.last.column, cells.value);
      // An amount may have been meant as the total of the cells, but a code cannot.
      const bool is_copied = cells.first.row < at_.row || cells.first.column < cells.last.column;
      if (is_copied && cells.value.is_number && !std::exchange(cells.is_repeated, true))
        repeated_.add(cells.first.name() + ':' + cells.last.name());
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

  std::vector<MergedCells> merged_, open_, found_;
  std::size_t next_merged_ = 0;
  /// By column, until a warning has counted it.
  std::vector<bool> is_hidden_ = std::vector<bool>(most_columns + 1);
  Places hidden_, errors_, repeated_, stale_formulas_;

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
  std::vector<MergedCells> merged = std::move(reader).merged_cells_found();
  return merged.empty() ? std::move(text) : SheetReader(file, book, std::move(merged)).read();
}

}  // namespace dyntrade::formats
#else
dyntrade::TableFile dyntrade::formats::sheet_as_text(const TableFile& file) {
  refuse_for_lack_of("Expat", "an Excel workbook", file.name);
}
#endif

#include "files/csv_file.hpp"

#include <random>

#include "base/format.hpp"
#include "files/formats/formats.hpp"
#include "files/gzip.hpp"
#include "support/samples.hpp"

namespace dyntrade::test {
namespace {

const std::vector<CsvColumn> flow_columns{
    {"iso"}, {"value"}, {.name = "year", .aliases = {"period", "yr"}, .required = false, .is_tallied = true}};

/// As many copies of `row` as fill several pieces.
std::string many(const std::string& row) {
  std::string rows;
  while (rows.size() < 2 * formats::block_bytes) rows += row;
  return rows;
}

/// All that a reader can learn from a table, with the faults of its numbers.
class Account {
 public:
  void add_row(const CsvTable& table, int row) {
    text_ += std::to_string(table.line(row));
    for (int c = 0; c < table.columns(); ++c) (text_ += '|') += table.text(row, c);
    if (const auto value = table.find("value")) text_ += fmt::format("={}\n", table.number(row, *value, faults));
  }
  std::string close(const CsvTable& table) {
    for (const auto& [year, line] : table.tally("year")) text_ += fmt::format("{} from {}\n", year, line);
    for (int c = 0; c < table.columns(); ++c) text_ += table.header()[c] + (table.has_per_cent_sign(c) ? "%," : ",");
    return text_ + listed(table.warnings()) + faults.text();
  }

  Faults faults;

 private:
  std::string text_;
};

std::string in_pieces(const std::string& bytes, const CsvOptions& options = {}) {
  const TableFile source{"t", bytes};
  Account account;
  CsvFile file(source, flow_columns, options, account.faults, formats::block_bytes);
  int most_held = 0, rows = 0;
  file.for_each_row([&](int row) {
    account.add_row(file.table(), row);
    most_held = std::max(most_held, file.table().rows());
    ++rows;
  });
  CHECK(most_held < rows);
  return account.close(file.table());
}

std::string held_whole(const std::string& bytes, const CsvOptions& options = {}) {
  Account account;
  const CsvTable table = CsvTable::parse(bytes, "t", flow_columns, options, &account.faults);
  for (int row = 0; row < table.rows(); ++row) account.add_row(table, row);
  return account.close(table);
}

const std::string long_name(200, 'x');

}  // namespace

TEST_CASE("the last row of a large file can change how its first is read", "[formats]") {
  const auto check = [](const std::string& bytes, const std::string& start, const std::string& part = "",
                        const CsvOptions& options = {}) {
    const std::string found = in_pieces(bytes, options);
    CHECK(found.substr(0, start.size()) == start);
    CHECK(found.find(part) != std::string::npos);
    CHECK((found == held_whole(bytes, options)));
  };
  const std::string open = "iso;value\nA;1.234\n" + many(long_name + ";7\n");
  check(open + "B;0,5\n", "2|A|1.234=1234\n");
  check(open + "B;0.5\n", "2|A|1.234=1.234\n");
  check(open, "2|A|1.234=nan\n", "no other number settles it");
  check(open + "B;0,5\n", "2|A|1.234=1234\n", "despite", {.decimal_mark = '.'});
  check(open + "B;0.5%\n", "2|A|1.234=1.234\n", "value%,");
  check(open + "\"B;5\nC;6\n", "2|A|", "a quoted field does not end");
  check(open + "Source: our own\n", "2|A|", "skipped as a note");
  check(open + "\xE9;0.5\n", "2|A|", "read as Windows-1252");

  const std::string two_years = "iso,value,period,yr\n" + many(long_name + ",1,2011,2011\n");
  check(two_years + "B,1,2012,2012\n", "2|x", "2011 from 2\n2012 from");
  check(two_years + "B,1,2012,2013\n", "2|x", "could both be 'year'");

  const std::string named = "iso,value\n\"1\",A,2\n" + many("\"2\"," + long_name + ",3\n");
  check(named, "2|1|A|2=2\n");
  const std::string unnamed = named + many(long_name + ",4\n");
  check(unnamed, "", "t:2: the header has 2 fields and this row has 3");

  // The first name would pass for UTF-8, but the last shows that the stated encoding is in use.
  const std::string accented = "iso,value\n\xC3\xA9,1\n" + many(long_name + ",2\n");
  check(accented, "2|é|", "", {.encoding = "latin1"});
  check(accented + "\xE9,3\n", "2|Ã©|", "|é|3", {.encoding = "latin1"});
}

TEST_CASE("a damaged file reads the same in pieces as it does whole", "[formats]") {
  std::mt19937 random(3);
  const std::array<std::string, 12> damage{"\"", "\"\"", ",", ";",        "\n",   "\r\n",
                                           " ",  ".",    "%", "\n# a,\"", "\xE9", "\n\n"};
  for (int trial = 0; trial < 12; ++trial) {
    std::string text = "A title\niso,value,year\n";
    while (text.size() < 3 * formats::block_bytes) {
      // Many line ends lie within quotes, so some pieces end there too.
      const std::string name = random() % 2 == 0 ? "\"a\n\"\"" + long_name + "\n\"" : long_name;
      std::string row = fmt::format("{},{}.{},{}\n", name, random() % 2000, random() % 2000, 2010 + random() % 2);
      if (random() % 20 == 0) row.insert(random() % 2 == 0 ? 0 : row.size() - random() % 12, damage[random() % 12]);
      text += row;
    }
    CAPTURE(trial);
    const CsvOptions options{.where = trial % 3 == 0 ? RowConditions{{"year", {"2011", "2020"}}} : RowConditions{}};
    CHECK((in_pieces(trial % 4 == 0 ? gzip(text) : text, options) == held_whole(text, options)));
  }
}

TEST_CASE("a file that changes between two readings is refused", "[formats]") {
  const std::string rows = many(long_name + ",1\n");
  for (const std::string& later : {"iso\n" + rows, "iso,value\n" + rows + "B,2\n"}) {
    TableFile source{"t", "iso,value\n" + rows};
    Faults faults;
    CsvFile file(source, flow_columns, {}, faults, formats::block_bytes);
    source.bytes = later;
    check_refused([&] { file.for_each_row([](int) {}); }, {"t: the file changed"});
  }
}

TEST_CASE("the quick test of a number's decimal marks agrees with reading it", "[formats]") {
  std::mt19937 random(9);
  const std::string_view letters = "00112233445566778899..,,-e :/";
  for (int trial = 0; trial < 20'000; ++trial) {
    std::string text(random() % 14, ' ');
    for (char& letter : text) letter = letters[random() % letters.size()];
    const NumberText number = read_number(text);
    const DecimalMarks marks = possible_marks(text);
    if (marks.point != number.with_point.has_value() || marks.comma != number.with_comma.has_value()) FAIL(text);
  }
  CHECK(read_number("1234567890123.5").with_point == 1234567890123.5);
  for (const char* text : {"1234567:", "123/5678", "12345678:"}) CHECK_FALSE(read_number(text).is_number());
}

}  // namespace dyntrade::test

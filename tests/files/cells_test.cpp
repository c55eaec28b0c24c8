// What workbooks, Stata files and archives can hold that a CSV file cannot.

#include "files/gzip.hpp"
#include "optional_libraries.inc"
#include "support/samples.hpp"
#include "support/stored_zip.hpp"

namespace dyntrade::test {
namespace {

[[maybe_unused]] TableFile text_of(const std::string& bytes, const std::string& inner = "") {
  return as_text(open_table(TableFile{"t", bytes}, inner));
}

[[maybe_unused]] std::string sample_bytes(const std::string& name) {
  return read_text(source_folder() / "tests/files/samples" / name);
}

#if DYNTRADE_HAS_LIBARCHIVE && DYNTRADE_HAS_EXPAT
/// Cells that start with '<' are XML, those that start with a digit are numbers, and the others are texts.
std::string rows_xml(const std::vector<std::vector<std::string>>& rows) {
  std::string xml;
  for (const std::vector<std::string>& row : rows) {
    xml += "<row>";
    for (const std::string& cell : row) {
      xml += cell.empty()                       ? "<c/>"
             : cell[0] == '<'                   ? cell
             : cell[0] >= '0' && cell[0] <= '9' ? "<c><v>" + cell + "</v></c>"
                                                : "<c t=\"inlineStr\"><is><t>" + cell + "</t></is></c>";
    }
    xml += "</row>";
  }
  return xml;
}

TableFile sheet_of(const std::string& xml, const std::string& settings = "", const std::string& styles = "<s/>") {
  return text_of(workbook("<w>" + xml + "</w>", "<t/>", styles, settings));
}

TEST_CASE("a formula that was never calculated is refused where it is read", "[formats]") {
  const std::string unsure = R"(<calcPr fullCalcOnLoad="1"/>)", formula = "<c><f>A2</f><v/></c>";
  const auto with = [](const std::string& cell) { return rows_xml({{"a", "b"}, {"1", cell}}); };
  const auto read = [](const std::string& rows, const std::string& settings = "") {
    CsvTable::read(sheet_of(rows, settings), {{"a"}, {"b", {}, false}});
  };
  check_refused([&] { read(with("<c><f>A2</f><v>0</v></c>"), unsure); }, {"t:2", "B2", "never been calculated"});
  check_refused([&] { read(with(formula)); }, {"B2", "never been calculated"});
  check_refused([&] { read(with(R"(<c><f t="shared" si="0"/></c>)")); }, {"B2"});
  check_refused([&] { read(with(R"(<c t="str"><f>A2</f><v/></c>)"), unsure); }, {"B2"});
  check_refused([&] { read(rows_xml({{"a", formula}, {"1", "2"}})); }, {"B1", "never been calculated"});
  const TableFile chosen_by_formula = sheet_of(rows_xml({{"a", "b"}, {"1", "X"}, {"2", formula}}));
  check_refused([&] { CsvTable::read(chosen_by_formula, {{"a"}}, {.where = {{"b", {"X"}}}}); }, {"B3"});
  const CsvTable beside = CsvTable::read(
      sheet_of(rows_xml({{formula}, {"a", "b", "note"}, {"1", "2", formula, "", formula}})), {{"a"}, {"b"}});
  CHECK(beside.number(0, 1) == 2);
  CHECK(beside.warnings().empty());
  CHECK(sheet_of(with("<c><f>A2-1</f><v>0</v></c>")).bytes == "a,b\n1,0\n");
  CHECK(sheet_of(with(R"(<c t="str"><f>""</f><v/></c>)")).bytes == "a,b\n1,\n");
  check_mentions(listed(sheet_of(with("<c><f>A2</f><v>7</v></c>"), unsure).warnings), {"out of date", "B2"});
}

TEST_CASE("merged cells each hold the value that they show", "[formats]") {
  const auto merged = [](std::initializer_list<std::string> ranges) {
    std::string xml;
    for (const std::string& range : ranges) xml += "<mergeCell ref=\"" + range + "\"/>";
    return xml;
  };
  const std::string rows = rows_xml({{"A title"},
                                     {"iso", "sector", "start", "end"},
                                     {},
                                     {"CAN", "STEEL", "2", "4"},
                                     {"MEX", "covered", "3"},
                                     {"DEU", "", "5"},
                                     {"FRA", "", "6"}});
  const TableFile sheet =
      sheet_of(rows + merged({"C6:D6", "B4:B6", "A1:D1", "D4:D5", "A2:A3", "B2:B3", "C2:C3", "D2:D3"}));
  CHECK(sheet.bytes == "A title\niso,sector,start,end\n\nCAN,STEEL,2,4\nMEX,STEEL,3,4\nDEU,STEEL,5,5\nFRA,,6,\n");
  check_mentions(listed(sheet.warnings), {"D4:D5 and 1 more", "counts once for each"});
  const TableFile wide = sheet_of(rows_xml({{"iso", "", "value"}, {"CAN", "", "1"}}) + merged({"A1:B1", "C2:D2"}));
  CHECK(wide.bytes == "iso,,value\nCAN,,1\n");
  CHECK(wide.warnings.empty());
  CHECK(sheet_of(rows_xml({{"CAN", "1", "2"}, {"", "3"}}) + merged({"A1:A2", "B2:C2"})).bytes == "CAN,1,2\nCAN,3,3\n");
  check_mentions(listed(sheet.warnings), {"cover are not read: B5;"});
  CHECK(sheet_of(rows + merged({"B5:B6"})).warnings.empty());
  check_refused([&] { sheet_of(rows + merged({"B6:B4"})); }, {"damaged"});
}

TEST_CASE("a date is read as a date", "[formats]") {
  const auto shown = [](const std::string& format, const std::string& settings = "") {
    const std::string styles = "<s><numFmt numFmtId=\"164\" formatCode=\"" + format +
                               R"("/><cellXfs><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></s>)";
    return sheet_of(rows_xml({{"47118", R"(<c s="1"><v>47118</v></c>)"}}), settings, styles).bytes;
  };
  CHECK(shown("[$-409]d\\-mmm\\-yy;@") == "2028-12-31,2028-12-31\n");
  CHECK(shown("yyyy", R"(<workbookPr date1904="1"/>)") == "2033-01-01,2033\n");
  for (const char* format : {"General", "[Red]0.00E+00", "#,##0 &quot;days&quot;", "[$USD] 0", "\\$0\\m"})
    CHECK(shown(format) == "2028-12-31,47118\n");
}

TEST_CASE("spaces and escaped line ends in a sheet are no content", "[formats]") {
  CHECK(sheet_of(rows_xml({{"a", "b_x000D_"}, {"1", "2", "", " "}, {"3", "_x005F_x000D_"}})).bytes ==
        "a,b \n1,2\n3,_x000D_\n");
}

TEST_CASE("hidden cells, errors and unread sheets are reported", "[formats]") {
  const std::string rows = rows_xml({{"a", "b"}, {"1", R"(<c t="e"><f>1/0</f><v>#DIV/0!</v></c>)"}});
  const TableFile sheet =
      sheet_of(R"(<col min="2" max="9" hidden="1"/>)" + rows + R"(<row hidden="1"><c><v>3</v></c></row>)");
  CHECK(sheet.bytes == "a,b\n1,#DIV/0!\n3,\n");
  check_mentions(listed(CsvTable::read(sheet).warnings()), {"column B and 1 more", "B2 (#DIV/0!)"});

  const std::string book =
      workbook("<w>" + rows_xml({{"a"}}) + "</w>", "<t/>", "<s/>", R"(<sheet name="Old" state="hidden" r:id="a"/>)");
  check_mentions(listed(text_of(book).warnings), {"'One' is read", "'Old' (hidden)"});
  CHECK(text_of(book, "One").warnings.empty());
  CHECK(text_of(book, "Old").name == "t/Old");
}

TEST_CASE("a sheet's warnings reach the user, whichever table it holds", "[formats]") {
  const Scratch folder;
  const auto write_book = [&](const std::string& name, const std::vector<std::vector<std::string>>& rows) {
    write_text(folder / name,
               workbook(R"(<w><col min="1" max="1" hidden="1"/>)" + rows_xml(rows) + "</w>", "<t/>", "<s/>"));
  };
  write_book(
      "trade.xlsx",
      {{"exporter", "importer", "value"}, {"AA", "AA", "8"}, {"AA", "BB", "2"}, {"BB", "AA", "2"}, {"BB", "BB", "8"}});
  write_book("countries.xlsx", {{"iso", "name"}, {"AA", "A"}, {"BB", "B"}});
  write_book("rates.xlsx", {{"exporter", "importer", "value"}, {"AA", "BB", "0.1"}});
  write_text(folder / "s.toml", "economy.data = '.'\neconomy.tariffs = 'rates.xlsx'");
  check_mentions(run_dyntrade({"check", folder / "s.toml"}).err,
                 {"trade.xlsx: hidden cells", "countries.xlsx: hidden cells", "rates.xlsx: hidden cells"});
}
#endif

#if DYNTRADE_HAS_LIBARCHIVE
TEST_CASE("the members of an archive are known by their names in any script", "[formats]") {
  const std::string years = sample_bytes("umlauts.zip");
  CHECK(open_table(TableFile{"t", years}, {}, 2020).name == "t/Außenhandel_2020.csv");
  CHECK(text_of(years, "Außenhandel_2019.csv").bytes == "year\n2019\n");
  CHECK(text_of(years, "file2").bytes == "year\n2020\n");
  CHECK(text_of(stored_zip({{"donn\x82"
                             "es.csv",
                             "a"},
                            {"__MACOSX/._donn\x82"
                             "es.csv",
                             "b"}}))
            .name == "t/données.csv");
  CHECK(text_of(stored_zip({{"t.csv", "a"}, {"T.csv", "b"}}), "T.csv").bytes == "b");
  const TableFile twice = text_of(stored_zip({{"t.csv", "old"}, {"t.csv", "new"}}));
  CHECK(twice.bytes == "new");
  check_mentions(listed(twice.warnings), {"2 files named 't.csv'"});
  CHECK(text_of(stored_zip({{"DataJobID-1.csv", "a"}, {"[Content_Types].xml", "<?xml"}})).bytes == "a");
}

TEST_CASE("an archive from WITS is read as it comes", "[observations]") {
  const auto folder = observations("downloads");
  if (folder) CHECK(read_table_bytes(*folder / "3018440_37401536-B.ZIP").size() == 5569483);
}
#endif

#if DYNTRADE_HAS_READSTAT
TEST_CASE("a Stata file that is cut anywhere is never read in silence", "[formats]") {
  for (const char* name : {"stata114.dta", "stata118.dta"}) {
    const std::string bytes = sample_bytes(name);
    CHECK(text_of(bytes).warnings.empty());
    for (std::size_t length = bytes.size() - 200; length < bytes.size(); ++length) {
      CAPTURE(name, length);
      try {
        check_mentions(listed(text_of(bytes.substr(0, length)).warnings), {"labels of region are missing"});
      } catch (const InputError& error) {
        check_mentions(error.what(), {"Stata file cannot be read"});
      }
    }
  }
}

TEST_CASE("Stata's dates and long strings are read rightly or refused", "[formats]") {
  CHECK(text_of(sample_bytes("times118.dta")).bytes ==
        "text,td,tc,tm,tq,ty\nSTEEL,2028-12-31,2028-12-31,2028m12,2028q4,2028\n");
  check_refused([] { text_of(sample_bytes("times119.dta")); }, {"text holds long strings", "format 119"});
}
#endif

TEST_CASE("a line without an end is refused before it fills the memory", "[formats]") {
  const std::string mebibyte = gzip(std::string(1U << 20U, 'x'));
  std::string packed;
  for (int k = 0; k < 1500; ++k) packed += mebibyte;
  check_refused([&] { text_of(packed); }, {"limit of 32 MiB on a line"});
}

}  // namespace
}  // namespace dyntrade::test

#include <random>

#include "base/text.hpp"
#include "files/gzip.hpp"
#include "optional_libraries.inc"
#include "support/samples.hpp"
#include "support/stored_zip.hpp"

namespace dyntrade::test {
namespace {

std::filesystem::path sample(const std::string& name) { return source_folder() / "tests/files/samples" / name; }

std::string unpacked(const std::string& bytes) { return table_bytes(open_table(TableFile{"t", bytes})); }

/// The table of make_samples.py. A stated decimal comma is for files of text, and must not touch its 1.234.
[[maybe_unused]] void check_is_the_table(const std::string& name) {
  CAPTURE(name);
  const CsvTable table = CsvTable::read(sample(name), {{"iso"}, {"value"}}, {.decimal_mark = ','});
  REQUIRE(table.header() == std::vector<std::string>{"iso", "name", "number", "value", "share", "region"});
  REQUIRE(table.rows() == 3);
  CHECK(table.text(0, 1) == "The \"States\"");
  CHECK(table.text(1, 1) == "Côte d'Ivoire, Rep.");
  CHECK(table.text(2, 0) == "NA");
  CHECK(table.text(1, 2) == "384");
  CHECK(table.number(0, 3) == 1.234);
  CHECK(table.number(1, 3) == 1e-9);
  CHECK(table.text(2, 3).empty());
  CHECK(table.number(0, 4) == 0.1);
  CHECK(table.text(2, 5) == "Africa");
}

/// Each row as its line and its cells.
std::string rows_of(const CsvTable& table) {
  std::string text;
  for (int row = 0; row < table.rows(); ++row) {
    text += std::to_string(table.line(row)) + ' ' + std::string(table.text(row, 0)) + ' ' +
            std::to_string(table.number(row, 1)) + '\n';
  }
  return text;
}

}  // namespace

TEST_CASE("gzip files are unpacked whole, or refused", "[formats]") {
  std::mt19937 random(3);
  for (const std::size_t size : {0, 1, 65536, 300000}) {
    std::string text(size, 'a');
    for (char& letter : text) letter = static_cast<char>('a' + random() % 20);
    CHECK((unpacked(gzip(text)) == text));
    CHECK((unpacked(gzip(text) + gzip("more") + std::string(70000, '\0')) == text + "more"));
    CHECK((unpacked(gzip(gzip(text))) == text));
  }
  const std::string packed = gzip(sample_trade);
  for (std::size_t length = 2; length < packed.size(); ++length)
    check_refused([&] { unpacked(packed.substr(0, length)); }, {"cut short"});
  std::string damaged = packed;
  damaged[packed.size() - 6] ^= 1;
  check_refused([&] { unpacked(damaged); }, {"damaged"});
  check_refused([&] { unpacked(packed + "rubbish"); }, {"damaged"});
  check_refused([&] { unpacked(gzip(gzip(gzip(gzip(gzip("a")))))); }, {"several times"});
}

TEST_CASE("a format that we do not read is named", "[formats]") {
  check_refused([] { unpacked("PAR1\x15\x04"); }, {"Parquet", "does not read"});
  check_refused([] { unpacked(gzip("RDX3\nX\n")); }, {"R data file"});
  check_refused([] { unpacked("\n<!DOCTYPE html>"); }, {"web page"});
  const Scratch folder;
  write_text(folder / "countries.csv", sample_countries);
  write_text(folder / "Trade.xls", "\xD0\xCF\x11\xE0");
  check_refused([&] { read_data_folder(folder.path()); }, {"Trade.xls", "old .xls format"});
  write_text(folder / "trade.gz", gzip(sample_trade));
  CHECK(read_data_folder(folder.path()).world.flows(2, 0) == 1200);
  write_text(folder / "trade.dta", "");
  check_refused([&] { read_data_folder(folder.path()); }, {"trade.gz", "trade.dta", "keep one"});
  check_refused([&] { read_table_bytes(folder / "countries.csv/more"); }, {"no part 'more'"});
  check_refused([&] { read_table_bytes(folder / "absent/more.csv"); }, {"absent/more.csv", "cannot read it"});
}

TEST_CASE("Stata files are read, with their labels", "[formats]") {
#if DYNTRADE_HAS_READSTAT
  check_is_the_table("stata114.dta");
  check_is_the_table("stata118.dta");
  const std::string bytes = read_text(sample("stata118.dta"));
  CHECK(unpacked(gzip(bytes)) == unpacked(bytes));
  check_refused([&] { unpacked(bytes.substr(0, bytes.size() - 300)); }, {"Stata file cannot be read"});
#else
  check_refused([] { read_table_bytes(sample("stata118.dta")); }, {"built without ReadStat"});
#endif
}

TEST_CASE("a table in a zip archive is chosen by its name or its year", "[formats]") {
#if DYNTRADE_HAS_LIBARCHIVE
  CHECK(table_bytes(open_table(sample("years.zip"), 2020)) == "year,value\n2020,1\n");
  CHECK(read_table_bytes(sample("years.zip/data/flows_hs17_y2019_v202401.csv")) == "year,value\n2019,1\n");
  check_refused([] { open_table(sample("years.zip")); }, {"several tables", "economy.year", "years.zip/data/FLOWS"});
  check_refused([] { open_table(sample("years.zip"), 2021); }, {"Y2019", "Y2020"});
  check_refused([] { open_table(sample("years.zip/other.csv")); }, {"no part 'other.csv'"});
  std::string zip = stored_zip({{"__MACOSX/._t.csv", "x"}, {"t.csv", sample_trade}});
  CHECK(unpacked(zip) == sample_trade);
  check_refused([&] { unpacked(zip.substr(0, zip.size() - 30)); }, {"cut short"});
  check_refused([&] { unpacked(replaced(zip, "1200", "1300")); }, {"cannot be unpacked"});
  check_refused([] { unpacked(stored_zip({{"xl/workbook.bin", "x"}})); }, {".xlsb"});
  if (DYNTRADE_HAS_READSTAT) check_is_the_table("stata.zip");
#else
  check_refused([] { read_table_bytes(sample("years.zip")); }, {"built without libarchive"});
#endif
}

TEST_CASE("a workbook's sheet is read as it is shown", "[formats]") {
#if DYNTRADE_HAS_LIBARCHIVE && DYNTRADE_HAS_EXPAT
  check_is_the_table("book.xlsx");
  CHECK(CsvTable::read(sample("book.xlsx"), {{"iso"}}).line(2) == 6);
  CHECK(read_table_bytes(sample("rates.xlsx/Rates 2019")) == "importer,exporter,Tariff (%)\nUSA,CIV,3.4%\n");
  CHECK(table_bytes(open_table(sample("rates.xlsx"), 2020)).ends_with("25%\n"));
  check_refused([] { open_table(sample("rates.xlsx")); }, {"several tables", "rates.xlsx/Rates 2019"});

  const std::string texts = "<sst><si><r><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></si></sst>";
  const std::string styles = R"(<s><numFmt numFmtId="164" formatCode="0&quot;%&quot;"/><cellStyleXfs><xf numFmtId="9"/>
      </cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></s>)";
  const std::string sheet = R"(<x:w><x:row><x:c t="s"><x:v>0</x:v></x:c><x:c r="C1" t="inlineStr"><x:is><x:t>d;e</x:t>
      </x:is></x:c></x:row><x:row r="3"><x:c s="1"><x:f>1+2</x:f><x:v>3</x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c>
      </x:row></x:w>)";
  CHECK(unpacked(workbook(sheet, texts, styles)) == "ab,,\"d;e\"\n\n3,#N/A,\n");
  check_refused([&] { unpacked(workbook(replaced(sheet, ">0<", ">1<"), texts, styles)); }, {"text is missing"});
  check_refused([&] { unpacked(workbook(replaced(sheet, "C1", "A1"), texts, styles)); }, {"out of order"});
  check_refused([&] { unpacked(workbook(replaced(sheet, "</x:w>", ""), texts, styles)); }, {"damaged"});
#else
  check_refused([] { read_table_bytes(sample("book.xlsx")); }, {"built without"});
#endif
}

TEST_CASE("a table that is streamed has the rows of one that is held", "[formats]") {
  std::mt19937 random(5);
  // Most line ends lie within quotes, so the pieces end there too. Only the first rows show the decimal comma.
  std::string text = "A title\nname;value\nfirst;0,5\n";
  while (text.size() < 2'300'000) {
    text += "\"\xE9";
    for (auto lines = random() % 40; lines > 0; --lines) text += "\n" + std::string(random() % 80, 'x');
    text += "\";1." + std::to_string(100 + random() % 900) + "\n";
  }
  const std::string expected = rows_of(CsvTable::parse(text, "t", {{"name"}, {"value"}}));
  for (const auto& [line_end, zeros] : {std::pair{"\n", ""}, {"\r", ""}, {"\r\n", "after"}, {"\n", "before"}}) {
    CAPTURE(line_end, zeros);
    std::string bytes;
    for (const std::string& line : split(text, '\n')) bytes += line + line_end;
    if (*zeros != 0) {
      std::string wide(2 * bytes.size(), '\0');
      for (std::size_t k = 0; k < bytes.size(); ++k) wide[2 * k + (*zeros == 'b' ? 1 : 0)] = bytes[k];
      bytes = wide;
    }
    std::string found;
    int pieces = 0;
    Faults faults;
    CsvTable::stream({"t", bytes}, {';', 2}, {}, faults, [&](const CsvTable& table) {
      found += rows_of(table);
      ++pieces;
    });
    CHECK(faults.empty());
    CHECK(pieces > 2);
    CHECK((found == expected));
  }
}

TEST_CASE("rows can be chosen by any column", "[formats]") {
  const auto kept = [](const RowConditions& where) {
    return CsvTable::parse("Trade Flow,code\nImport,01\nExport,0102\nimport,87\n", "t.csv", {}, {.where = where});
  };
  CHECK(kept({{"trade_flow", {"IMPORT"}}}).rows() == 2);
  CHECK(kept({{"code", {"1", "87"}}}).rows() == 2);
  CHECK(kept({{"code", {"01*"}}, {"tradeflow", {"Export"}}}).line(0) == 3);
  check_mentions(listed(kept({{"code", {"87", "88"}}}).warnings()), {"No row has '88'"});
  check_refused([&] { kept({{"code", {"88"}}}); }, {"leave no row", "01, 0102, 87"});
  check_refused([&] { kept({{"product", {"87"}}}); }, {"t.csv:1", "no column 'product'"});
}

}  // namespace dyntrade::test

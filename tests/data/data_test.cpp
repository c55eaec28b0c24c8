#include <algorithm>
#include <random>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/reading/economy/regions.hpp"
#include "files/csv_file.hpp"
#include "fuzz/targets.hpp"
#include "optional_libraries.inc"
#include "support/samples.hpp"
#include "support/synthetic_world.hpp"

namespace dyntrade::test {
namespace {

const std::string& countries = sample_countries;
const std::string& trade = sample_trade;

/// The sample, worked out from its text.
void check_is_sample(const DataSet& set) {
  const WorldData& world = set.world;
  CHECK(world.iso == std::vector<std::string>{"USA", "NA", "CIV"});
  CHECK(world.name[2] == "Côte d'Ivoire");
  CHECK(world.population == std::vector{300.5, 2.25, 20.0});
  CHECK(world.gdp_ppp == std::vector{15000.25, 200.0, 400.0});
  CHECK(world.price_investment == std::vector{1.0, 0.75, 1.25});
  CHECK(std::vector(world.flows.values().begin(), world.flows.values().end()) ==
        std::vector<double>{3790, 30, 1100.25, 10.5, 70, 4, 1200, 0, 895.75});
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char letter : text) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

void refused(const std::string& countries_text, const std::string& trade_text, const std::vector<std::string>& parts,
             const DataOptions& options = {}) {
  check_refused([&] { parse(countries_text, trade_text, options); }, parts);
}

std::string warnings(const DataSet& set) { return listed(set.warnings); }

}  // namespace

TEST_CASE("files give the same data however they were saved", "[readers]") {
  using Change = std::function<std::string(std::string)>;
  const auto latin = [](const std::string& text) { return text == trade ? text : replaced(text, "ô", "\xF4"); };
  const auto german = [](const std::string& text) { return replaced(replaced(text, ",", ";"), ".", ","); };
  const auto quoted = [](const std::string& text) {
    const std::string all = '"' + replaced(replaced(text, ",", "\",\""), "\n", "\"\n\"");
    return all.substr(0, all.size() - 1);
  };
  const auto row_names = [](const std::string& text, const std::string& corner) {
    std::string result;
    int row = 0;
    for (const std::string& line : split(text, '\n')) {
      if (!line.empty()) result += (row++ == 0 ? corner : '"' + std::to_string(row) + "\",") + line + '\n';
    }
    return result;
  };
  const std::vector<Change> changes{
      [](auto text) { return text; },
      [](auto text) { return "\xEF\xBB\xBF" + text; },
      latin,
      [](auto text) { return "caf\xE9\n" + text; },
      [&](auto text) { return "\xFF\xFE" + utf16(latin(text), false); },
      [&](auto text) { return "\xFE\xFF" + utf16(latin(text), true); },
      [&](auto text) { return utf16(latin(text), false); },
      [](auto text) { return replaced(text, ",", "\t"); },
      [](auto text) { return replaced(text, ",", ";"); },
      german,
      [&](auto text) { return "sep=;\n" + german(text); },
      quoted,
      [&](auto text) { return replaced(quoted(text), ".", ","); },
      [](auto text) { return replaced(text, "\n", "\r\n"); },
      [](auto text) { return replaced(text, "\n", "\r"); },
      [](auto text) { return text.substr(0, text.size() - 1); },
      [](auto text) { return replaced(text, ",", " ,\xC2\xA0"); },
      [](auto text) { return replaced(upper_case(text.substr(0, 40)) + text.substr(40), "USA", "usa"); },
      [](auto text) { return "World data, 2011\nSource: \"our own\"; see notes\n,,\n" + text; },
      [](auto text) { return replaced(text, "\n", "\n\n,,\n"); },
      [](auto text) { return replaced(text, "\n", ",,\n"); },
      [](auto text) { return text + "\nSource: our own, revised\n"; },
      [&](auto text) { return row_names(text, "\"\","); },
      [&](auto text) { return row_names(text, ""); }};
  for (std::size_t k = 0; k < changes.size(); ++k) {
    CAPTURE(k);
    check_is_sample(parse(changes[k](countries), changes[k](trade)));
  }
  check_mentions(warnings(parse(latin(countries), trade)), {"countries.csv:4", "Windows-1252", "economy.encoding"});
  CHECK(parse(latin(countries), trade, {.csv = {.encoding = "windows-1251"}}).world.name[2] == "Cфte d'Ivoire");
  CHECK(parse(countries, trade).warnings.empty());
  CHECK(count_summary(parse(countries, trade).world) == "3 countries, 6 routes, 1 zero flow");
}

TEST_CASE("thousands separators are read, and an open decimal mark is refused", "[readers]") {
  const char* const narrow_space = "1\u202F100.25";
  for (const char* grouped : {"\"1,100.25\"", "1 100.25", "1'100.25", narrow_space, "1.10025E+03", "+1100.25"}) {
    check_is_sample(parse(countries, replaced(replaced(trade, "1100.25", grouped), "1200", "\"1,200\"")));
  }
  const std::string german =
      "exporter;importer;value\nUSA;NA;10,5\nUSA;CIV;1.200\nNA;USA;30\nCIV;USA;1.100,25\nCIV;NA;4\n";
  check_is_sample(parse(countries, german));

  const std::string open = "exporter;importer;value\nUSA;NA;10\nUSA;CIV;1.200\nNA;USA;30\nCIV;USA;1.100\n";
  refused(countries, open, {"trade.csv:3", "1.2 with a decimal point", "1200 with a decimal comma", "economy.decimal"});
  CHECK(parse(countries, open, {.csv = {.decimal_mark = ','}}).world.flows(2, 0) == 1200);
  CHECK(parse(countries, open, {.csv = {.decimal_mark = '.'}}).world.flows(2, 0) == 1.2);
  CHECK(parse(countries, replaced(open, ";", ",")).world.flows(2, 0) == 1.2);
  refused(countries, replaced(replaced(open, ";", ","), "1.200", "\"1,200\""), {"trade.csv:3", "economy.decimal"});
  refused(countries, replaced(trade, ",30", ",\"30,5\""), {"trade.csv:4", "decimal point"});
  refused(countries, replaced(replaced(open, "\n", ";8.1\n"), "value;8.1", "value;version"), {"economy.decimal"});
  refused(countries, replaced(trade, "1200", "1,200"), {"trade.csv:3", "double quotes"});
  refused(countries, replaced(trade, "1200", "12 00"), {"trade.csv:3", "not a number"});
  CHECK(read_number("12,34,567.5").with_point == 1234567.5);
}

TEST_CASE("flows come in any order, under other headers, or as a matrix", "[readers]") {
  for (const char* header : {"iso_o,iso_d,flow", "Origin,Destination,Trade Value"}) {
    check_is_sample(
        parse(replaced(countries, "iso,name", "ISO3,Country"), replaced(trade, "exporter,importer,value", header)));
  }
  check_is_sample(parse(
      countries,
      "value,importer,note,exporter\n4,NA,,CIV\n30,USA,\"a\nb\",NA\n1200,CIV,,USA\n10.5,NA,,USA\n1100.25,USA,,CIV\n"));
  const std::string comtrade = replaced(trade, "exporter,importer,value", "reporterISO,partnerISO,primaryValue");
  refused(countries, comtrade, {"trade.csv:1", "economy.columns.exporter", "economy.columns.importer"});
  check_is_sample(
      parse(countries, comtrade, {.csv = {.headers = {{"exporter", "reporterISO"}, {"importer", "partnerISO"}}}}));

  const std::string by_exporter = ",CIV,USA,NA\nUSA,1200,0,10.5\nNA,,30,NA\nCIV,,1100.25,4\n";
  const std::string by_importer = ",USA,NA,CIV\nUSA,0,30,1100.25\nNA,10.5,0,4\nCIV,1200,0,0\n";
  check_is_sample(parse(countries, "Flows in 2011\nexporter\\importer" + by_exporter));
  check_is_sample(parse(countries, "Importer" + by_importer));
  check_is_sample(parse(countries, by_importer, {.matrix_rows = MatrixRows::importers}));
  check_is_sample(parse(countries, by_exporter, {.matrix_rows = MatrixRows::exporters}));
  refused(countries, by_importer, {"trade.csv:1", "economy.matrix_rows"});
  refused(countries, "importer" + by_importer, {"against economy.matrix_rows"}, {.matrix_rows = MatrixRows::exporters});
  refused(countries, "importer" + by_importer + "Total,1,2,3\n", {"trade.csv:5", "world total"});
}

TEST_CASE("a table of unknown columns is found by its shape", "[readers]") {
  for (const char* text :
       {"a,b\n1.5,\"x; y\"\n2,\"x; y\"\n", "a,b\n1.5,x; y\n2,x; y\n", "Draws, 2011\na;b\n1,5;2,5\n2,5;3,5\n",
        "Title,\n\na,b\n1.5,x|y\n2,x|y\n", "a\tb\n1,5\tx, y\n2\tx, y\n"}) {
    CAPTURE(text);
    const CsvTable table = CsvTable::parse(text, "t.csv");
    REQUIRE(table.header() == std::vector<std::string>{"a", "b"});
    CHECK(table.rows() == 2);
    CHECK(table.number(0, 0) == 1.5);
  }
  CHECK(CsvTable::parse("a\n1.5\n", "t.csv").number(0, 0) == 1.5);
}

TEST_CASE("home sales may be rows", "[readers]") {
  const std::string home = "USA,USA,3790\nNA,NA,70\nCIV,CIV,895.75\n";
  const std::string without_output = replaced(countries, "gross_output", "other");
  check_is_sample(parse(without_output, trade + home));
  CHECK(parse(countries, trade + home).warnings.empty());
  check_is_sample(parse(countries, trade + "USA,USA,0\nNA,NA,NA\n"));
  refused(without_output, trade + "USA,USA,3790\n", {"gross_output", "NA, CIV"});
  check_mentions(warnings(parse(countries, trade + "USA,USA,700\n")), {"USA", "re-imports"});
}

TEST_CASE("a year is chosen, never guessed", "[readers]") {
  const std::string panel = replaced(replaced(trade, "\n", ",2011\n"), "value,2011", "value,Year") + "USA,NA,99,2010\n";
  refused(countries, panel, {"trade.csv:8", "2010, 2011", "economy.year"});
  check_is_sample(parse(countries, panel, {.year = 2011}));
  const std::string twice =
      replaced(replaced(replaced(panel, "Year", "refYear,period"), "2011", "2011,2011"), "2010", "2010,2010");
  check_is_sample(parse(countries, twice, {.year = 2011}));
  refused(countries, replaced(twice, "2010,2010", "2010,201001"), {"could both be 'year'"}, {.year = 2011});
  refused(countries, panel, {"no row is of 2012"}, {.year = 2012});
  refused(countries, panel + "NA,CIV,5,\n", {"trade.csv:9", "year is missing"}, {.year = 2011});
  refused(countries, trade, {"economy.year", "year column"}, {.year = 2011});
}

TEST_CASE("every fault is named at once, with its line", "[readers]") {
  refused(replaced(replaced(countries, "2.25", "NA"), "400", "-400") + "usa,Again,1,1,1,1,1,1\nWLD,World,1,1,1,1,1,1\n",
          replaced(replaced(trade, "10.5", "Inf"), ",30", ",-30") + "USA,CIV,5\nUSA,WLD,9\nNA,\"CIV,1\n",
          {"9 faults", "countries.csv:3: population is 'NA': a missing value", "countries.csv:4: gdp_ppp is '-400'",
           "countries.csv:5: 'USA' is repeated from line 2", "countries.csv:6: 'WLD' is a world total",
           "trade.csv:2: value is 'Inf': infinite", "trade.csv:4: value is '-30': negative",
           "trade.csv:8: the flow from USA to CIV is repeated from line 3", "trade.csv:9: 'WLD' is a world total",
           "trade.csv:10: a quoted field"});
  refused(replaced(countries, "CIV", "ROU"), replaced(trade, "CIV", "ROM"),
          {"Only here: 'ROM' (line 3)", "Only there: ROU"});
  refused(replaced(countries, "1.5,100", "1.5,30"), trade,
          {"countries.csv:3", "NA (Namibia)", "reach its gross output"});
  refused(replaced(countries, "population", "people"), replaced(trade, "value", "tonnes"),
          {"no column 'population'", "no column 'value'"});
  refused(countries, replaced(trade, "1200", "1e999"), {"trade.csv:3", "infinite"});
  refused(countries, replaced(trade, ",1200", ""), {"trade.csv:3", "3 fields and this row has 2"});
  std::string repeats = trade;
  for (int copy = 0; copy < 500; ++copy) repeats += "USA,NA,1\n";
  refused(countries, repeats + "NA,NA,-1\n", {"501 faults", "trade.csv:508", "480 more"});
  refused(countries, "NA,CIV,7\n" + replaced(trade, "NA,CIV,0\n", ""), {"trade.csv:1", "above the header"});
  refused(countries, "", {"trade.csv", "empty"});
  refused("PK\x03\x04", trade, {"countries.csv", "Excel"});
}

TEST_CASE("a world in which trade cannot balance is named", "[readers]") {
  refused(countries, replaced(trade, "NA,USA,30\n", ""), {"countries.csv:3", "NA has no exports"});
  refused(countries, replaced(trade, "USA,CIV,1200\n", ""), {"countries.csv:4", "CIV has no imports"});
  const std::string four = countries + "FRA,France,60,2000,1,1,1,900\n";
  const std::string pairs = "exporter,importer,value\nUSA,NA,9\nNA,USA,9\nCIV,FRA,90\nFRA,CIV,90\n";
  refused(four, pairs, {"separate blocs", "from (USA, NA) to (CIV, FRA)"});
  refused(four, pairs + "USA,FRA,1\n", {"from (CIV, FRA) to (USA, NA)"});
  CHECK(parse(four, pairs + "USA,FRA,1\nCIV,NA,1\n").world.countries() == 4);
  CHECK(parse(countries, trade, {.drop = {"NA", "CIV"}}).world.flows(0, 0) == 5000.5);
}

TEST_CASE("units that look mismatched are pointed out", "[readers]") {
  check_mentions(warnings(parse(countries, trade, {.trade_scale = 1e-3})), {"economy.trade_scale"});
  refused(countries, trade, {"most countries", "economy.trade_scale"}, {.trade_scale = 1e3});
  check_mentions(warnings(parse(replaced(countries, "2.25", "2250000"), trade)), {"countries.csv:3", "per head", "NA"});
}

TEST_CASE("countries can be dropped or merged", "[readers]") {
  const std::string gaps = replaced(countries, "2.25", "");
  const WorldData two = parse(gaps, trade + "USA,WLD,1210.5\n", {.drop = {"NA", "WLD"}}).world;
  CHECK(two.iso == std::vector<std::string>{"USA", "CIV"});
  CHECK(two.flows(0, 0) == 3800.5);
  CHECK(parse(gaps, trade + "USA,USA,3790\nCIV,CIV,895.75\n", {.drop = {"NA"}}).world.flows == two.flows);
  refused(countries, trade, {"'CIW' is no country of this data set", "CIV"}, {.drop = {"CIW"}});

  // Alone, Namibia would export more than it makes.
  const WorldData merged =
      parse(replaced(countries, "1.5,100", "1.5,20"), trade, {.merge = {{"AFR", {"CIV", "NA"}}}}).world;
  CHECK(merged.iso == std::vector<std::string>{"USA", "AFR"});
  CHECK(merged.population[1] == 22.25);
  CHECK(merged.price_consumption[1] == Approx((200 * 0.5 + 400 * 0.25) / 600));
  CHECK(merged.price_intermediates[1] == Approx(200 / (100 / 1.5 + 100 / 2.0)));
  CHECK(merged.flows(0, 1) == 1130.25);
  CHECK(merged.flows(1, 0) == 1210.5);
  CHECK(merged.flows(1, 1) == 2020 - 1130.25);
  refused(countries, trade, {"already the code"}, {.merge = {{"USA", {"CIV", "NA"}}}});
  refused(countries, trade, {"merged twice"}, {.merge = {{"A", {"CIV", "NA"}}, {"B", {"NA"}}}});
}

TEST_CASE("sizes past the limits are refused", "[readers]") {
  std::string many = countries;
  for (int i = 0; i < limits::countries; ++i) many += "C" + std::to_string(i) + ",x,1,1,1,1,1,1\n";
  refused(many, trade, {"5003 rows", "limit of 5000 countries"});
  refused(countries, "exporter,importer,value" + std::string(limits::csv_columns, ','), {"limit of 20000 columns"});
  const Scratch folder;
  write_sample(folder.path());
  std::filesystem::resize_file(folder / "trade.csv", 2 * limits::csv_bytes);
  check_refused([&] { read_data_folder(folder.path()); }, {"trade.csv", "2048.0 MiB", "limit is 1024 MiB"});
}

TEST_CASE("random data survive writing, shuffling and reading", "[readers]") {
  std::mt19937 random(7);
  for (int trial = 0; trial < 30; ++trial) {
    const int count = 1 + trial % 6;
    const auto draw = [&](int size) {
      std::vector<double> values(size);
      for (double& value : values) value = std::lognormal_distribution(0.0, 2.0)(random);
      return values;
    };
    WorldData world{{},          {},          draw(count), draw(count), draw(count),        draw(count),
                    draw(count), draw(count), {},          {},          Table(count, count)};
    std::ranges::copy(draw(count * count), world.flows.values().begin());
    for (int i = 0; i < count; ++i) {
      world.iso.push_back("C" + std::to_string(i));
      world.name.emplace_back(i % 2 == 0 ? "=1+1" : "Korea; \"Rep.\", of");
    }
    std::vector<std::string> lines = split(trade_csv(world), '\n');
    std::shuffle(lines.begin() + 1, lines.end(), random);
    std::string shuffled;
    for (const std::string& line : lines) shuffled += line + '\n';
    const WorldData read = parse(countries_csv(world), shuffled).world;
    CHECK(read.name == world.name);
    CHECK(read.gdp_nominal == world.gdp_nominal);
    CHECK(read.flows == parse(countries_csv(world), trade_csv(world)).world.flows);
    for (int k = 0; k < count * count; ++k)
      CHECK(read.flows.values()[k] == Approx(world.flows.values()[k]).epsilon(1e-9));
  }
}

TEST_CASE("a list or a matrix of many pieces is read whole, with its lines", "[readers]") {
  const WorldData world = synthetic_world(270, 1);
  const std::string list = trade_csv(world), names = countries_csv(world);
  REQUIRE(list.size() > 4 * CsvFile::usual_piece_bytes);
  const Table flows = parse(names, list).world.flows;
  std::string matrix = "importer";
  for (const std::string& code : world.iso) matrix += ',' + code;
  int wrong = 0;
  for (int i = 0; i < world.countries(); ++i) {
    matrix += '\n' + world.iso[i];
    for (int j = 0; j < world.countries(); ++j) {
      matrix += i == j ? "," : fmt::format(",{}", world.flows(i, j));
      wrong += i != j && flows(i, j) != world.flows(i, j) ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
  CHECK((parse(names, matrix).world.flows == flows));
  // The 270 × 269 routes end on line 72631, whose number needs three bytes.
  refused(names, list + "C0269,C0268,1\nC0000,C0001,1\n",
          {"trade.csv:72632: the flow from C0269 to C0268 is repeated from line 72631;",
           "trade.csv:72633: the flow from C0000 to C0001 is repeated from line 2;"});
}

TEST_CASE("merged flows are the sums of their members'", "[readers]") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const WorldData world = synthetic_world(12, trial);
    std::vector<int> region_of;
    int regions = 0;
    for (int i = 0; i < world.countries(); ++i)
      region_of.push_back(i == 0 || random() % (1 + trial % 5) == 0 ? regions++ : static_cast<int>(random() % regions));
    Table sums(regions, regions);
    for (int i = 0; i < world.countries(); ++i) {
      for (int j = 0; j < world.countries(); ++j) sums(region_of[i], region_of[j]) += world.flows(i, j);
    }
    CHECK(merge_countries(world, region_of).flows == sums);
  }
}

TEST_CASE("damaged files are read soundly or refused", "[readers]") {
  std::mt19937 random(11);
  const std::string alphabet = "\"',;\t\n\r .-e019[]{}=#\\\xC3\xFFNA";
  for (const auto& [name, target] : fuzz::targets) {
    if (name == "workbook" && !(DYNTRADE_HAS_LIBARCHIVE && DYNTRADE_HAS_EXPAT)) continue;
    int accepted = 0;
    int refusals = 0;
    for (const auto& seed : std::filesystem::directory_iterator(source_folder() / "tests/fuzz/seeds" / name)) {
      const std::string original = read_text(seed.path());
      for (int trial = 0; trial < 150; ++trial) {
        std::string text = original;
        for (int edit = 0; edit < trial % 4; ++edit) {
          text.replace(random() % text.size(), random() % 3, random() % 2, alphabet[random() % alphabet.size()]);
        }
        CAPTURE(text);
        ++(target(text) ? accepted : refusals);
      }
    }
    CAPTURE(name);
    CHECK(accepted > 50);
    CHECK(refusals > 50);
  }
}

}  // namespace dyntrade::test

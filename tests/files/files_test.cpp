#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "base/text_table.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "support/process.hpp"

namespace dyntrade::test {
namespace {

using Catch::Contains;

long files_in(const std::filesystem::path& folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

template <class Value>
std::string cell(Value value) {
  CsvWriter csv({"x"});
  csv.add(value).end_row();
  return csv.text().substr(2, csv.text().size() - 3);
}

TEST_CASE("Staged files change nothing until all are committed", "[files]") {
  const Scratch folder;
  write_text(folder / "first", "old");
  std::filesystem::create_directory(folder / "second");
  {
    StagedFiles files;
    files.add(folder / "first", "new");
    CHECK(read_text(folder / "first") == "old");
    CHECK_THROWS_AS(files.add(folder / "second", "new"), SystemError);
  }
  CHECK(read_text(folder / "first") == "old");
  CHECK(files_in(folder.path()) == 2);

  StagedFiles files;
  files.add(folder / "deep/er/third", "new");
  files.remove(folder / "first");
  files.commit();
  CHECK(read_text(folder / "deep/er/third") == "new");
  CHECK(!std::filesystem::exists(folder / "first"));
}

TEST_CASE("What a killed writer left is cleared away, unless it may still be in use", "[files]") {
  const Scratch folder;
  for (const char* name : {"file", ".file.partial-old", ".file.partial-new"}) write_text(folder / name, "x");
  std::filesystem::last_write_time(folder / ".file.partial-old",
                                   std::filesystem::file_time_type::clock::now() - std::chrono::hours(2));
  write_atomically(folder / "file", "y");
  CHECK(!std::filesystem::exists(folder / ".file.partial-old"));
  CHECK(std::filesystem::exists(folder / ".file.partial-new"));
}

TEST_CASE("CSV cells are quoted, exact and never formulas", "[files]") {
  CHECK(cell("Korea, \"South\"") == "\"Korea, \"\"South\"\"\"");
  CHECK(cell("two\nlines") == "\"two\nlines\"");
  CHECK(cell("=1+1") == "'=1+1");
  CHECK(cell("-1+1") == "'-1+1");
  CHECK(cell("@SUM(A1)") == "'@SUM(A1)");
  CHECK(cell("\t+1+1") == "\"'\t+1+1\"");
  CHECK(cell("-0.5") == "-0.5");
  CHECK(cell(std::nan("")).empty());
  CHECK(cell(-0.0) == "0");
  std::mt19937_64 random(1);
  for (int draw = 0; draw < 1000; ++draw) {
    const double value = std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), draw - 500);
    REQUIRE(std::stod(cell(value)) == value);
  }
  CHECK_THROWS_AS(CsvWriter({"a", "b"}).add(1).end_row(), std::logic_error);
}

TEST_CASE("Text tables line up whatever the script", "[files]") {
  TextTable table({"Name", "Gain,\n%"});
  table.add_row({"Côte", fixed(-0.001, 1)});
  table.add_row({"日本国", fixed(-12.34, 1)});
  table.add_row({"e\u0301\na", fixed(NAN, 1)});
  CHECK(table.text() ==
        "        Gain,\n"
        "Name        %\n"
        "------  -----\n"
        "Côte      0.0\n"
        "日本国  -12.3\n"
        "e\u0301 a         -\n");
}

TEST_CASE("HDF5 files read back, and others are refused in one message", "[files]") {
  const Scratch folder;
  Hdf5Writer writer("dyntrade sample", 2);
  writer.write("/a/b/table", Table(2, 3, 0.1));
  writer.write("/names", std::vector<std::string>{"Côte", ""});
  writer.attribute("/a", "count", 7);
  writer.save(folder / "sample.h5");

  const Hdf5Reader reader(folder / "sample.h5", "dyntrade sample", 2);
  CHECK(reader.table("/a/b/table") == Table(2, 3, 0.1));
  CHECK(reader.strings("/names") == std::vector<std::string>{"Côte", ""});
  CHECK(reader.integer_attribute("/a", "count") == 7);
  CHECK_THROWS_WITH(reader.table("/a/b/table", 3, 2), Contains("[2, 3], not [3, 2]"));
  CHECK_THROWS_WITH(reader.doubles("/names"), Contains("/names does not hold numbers"));
  CHECK_THROWS_WITH(reader.doubles("/x/y"), Contains("/x/y is missing"));
  CHECK_THROWS_WITH(Hdf5Reader(folder / "sample.h5", "dyntrade sample", 1), Contains("use a later dyntrade"));
  CHECK_THROWS_WITH(Hdf5Reader(folder / "sample.h5", "dyntrade other", 2), Contains("is a dyntrade sample file"));

  const std::string bytes = read_text(folder / "sample.h5");
  for (std::size_t length = 0; length < bytes.size(); length += 97) {
    write_text(folder / "short.h5", bytes.substr(0, length));
    REQUIRE_THROWS_AS(Hdf5Reader(folder / "short.h5", "dyntrade sample", 2), InputError);
  }
}

}  // namespace
}  // namespace dyntrade::test

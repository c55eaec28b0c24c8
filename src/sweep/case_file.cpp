#include "sweep/case_file.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <functional>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade {
namespace {

constexpr const char* format_name = "dyntrade sweep";
constexpr int format_version = 1;

std::string table_path(const SweepPlan& plan, const std::string& column) {
  return "/" + plan.layout.name + "/" + column;
}

template <class Member>
auto column_of(std::span<const CaseRecord> records, const Member& member) {
  std::vector<std::decay_t<std::invoke_result_t<Member, const CaseRecord&>>> column;
  column.reserve(records.size());
  for (const CaseRecord& record : records) column.push_back(std::invoke(member, record));
  return column;
}

void write_plan(Hdf5Writer& file, const SweepPlan& plan) {
  file.attribute("/", "case_count", plan.case_count);
  file.attribute("/", "table", plan.layout.name);
  file.attribute("/", "store_paths", plan.store_paths ? 1 : 0);
  file.attribute("/", "program_version", program_version());
  file.attribute("/", "commit", std::string(program_commit()));
  file.attribute("/", "command_line", command_line());
  if (!plan.begun_by.empty()) file.attribute("/", "begun_by", plan.begun_by);
  std::vector<std::string> keys;
  std::vector<int> numeric;
  for (const SweptKey& key : plan.keys) {
    keys.push_back(key.name);
    numeric.push_back(key.numeric ? 1 : 0);
  }
  file.write("/plan/keys", keys, "The swept keys; the last varies fastest");
  file.write("/plan/numeric", numeric, "By key: 1 where all its values are numbers");
  file.write("/plan/labels", plan.layout.labels, "The table's columns of text");
  file.write("/plan/columns", plan.layout.columns, "The table's columns of numbers");
  file.write_text("/plan/scenario", plan.scenario, "The sweep file, as TOML");
  plan.identity.write(file);
}

SweepPlan read_plan(const Hdf5Reader& file) {
  SweepPlan plan{
      .case_count = file.integer_attribute("/", "case_count"),
      .layout = {file.text_attribute("/", "table"), file.strings("/plan/labels"), file.strings("/plan/columns")},
      .store_paths = file.integer_attribute("/", "store_paths") != 0,
      .scenario = file.text("/plan/scenario"),
      .identity = Identity::read(file)};
  if (file.has_attribute("/", "begun_by")) plan.begun_by = file.text_attribute("/", "begun_by");
  if (plan.case_count < 1 || plan.case_count > limits::sweep_cases) file.refuse("case_count is out of range");
  // It becomes the name of a file.
  const auto plain = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  if (plan.layout.name.empty() || !std::ranges::all_of(plan.layout.name, plain)) file.refuse("table is no plain name");
  const std::vector<std::string> keys = file.strings("/plan/keys");
  file.require_shape("/plan/numeric", {keys.size()});
  const std::vector<int> numeric = file.integers("/plan/numeric");
  for (std::size_t k = 0; k < keys.size(); ++k) plan.keys.push_back({keys[k], numeric[k] != 0});
  return plan;
}

std::int64_t length(const Hdf5Reader& file, const std::string& path) {
  const std::vector<std::size_t> shape = file.shape(path);
  if (shape.size() != 1) file.refuse(path + " is not a list");
  return static_cast<std::int64_t>(shape[0]);
}

}  // namespace

std::string program_build() { return program_version() + " at commit " + program_commit(); }

CaseFileWriter::CaseFileWriter(const SweepPlan& plan) : plan_(plan), file_(format_name, format_version) {}

CaseFileWriter::CaseFileWriter(const SweepPlan& plan, StagedFiles& files, const std::filesystem::path& target)
    : plan_(plan), file_(format_name, format_version, files, target) {}

void CaseFileWriter::append(std::span<const CaseRecord> records) {
  append_cases(records);
  append_rows(records);
  for (const CaseRecord& record : records) add_paths(record.number, record.output.paths);
}

void CaseFileWriter::append_cases(std::span<const CaseRecord> records) {
  const auto rows = column_of(records, [](const CaseRecord& r) { return std::int64_t{r.output.values.rows()}; });
  std::vector<std::int64_t> first_rows;
  for (const std::int64_t count : rows) {
    first_rows.push_back(rows_);
    rows_ += count;
  }
  file_.append("/cases/case", column_of(records, &CaseRecord::number), "The case's number, counted from 0");
  file_.append("/cases/status", column_of(records, &CaseRecord::status_name), "converged, failed or invalid");
  file_.append("/cases/residual", column_of(records, [](const CaseRecord& r) { return r.output.residual; }),
               "The largest error left in any equation; NaN unless converged");
  file_.append("/cases/seconds", column_of(records, &CaseRecord::seconds), "Wall time of the case on its group");
  file_.append("/cases/reason", column_of(records, &CaseRecord::reason), "Why the case is failed or invalid");
  file_.append("/cases/warnings", column_of(records, &CaseRecord::warnings), "Its warnings, separated by ' | '");
  file_.append("/cases/notes", column_of(records, &CaseRecord::notes), "Its notes, separated by ' | '");
  file_.append("/cases/first_row", first_rows, "Where its rows of the table start");
  file_.append("/cases/rows", rows, "How many rows of the table it has");
  for (std::size_t k = 0; k < plan_.keys.size(); ++k) {
    const std::string path = "/keys/" + plan_.keys[k].name;
    const auto text = [k](const CaseRecord& r) { return r.key_values[k]; };
    const auto number = [k](const CaseRecord& r) { return std::strtod(r.key_values[k].c_str(), nullptr); };
    if (plan_.keys[k].numeric) {
      file_.append(path, column_of(records, number));
    } else {
      file_.append(path, column_of(records, text));
    }
  }
}

void CaseFileWriter::append_rows(std::span<const CaseRecord> records) {
  const auto width = std::ssize(plan_.layout.labels);
  std::vector<std::int64_t> cases;
  std::vector<std::int64_t> labels;
  std::vector<std::string> label;
  for (const CaseRecord& record : records) {
    for (int row = 0; row < record.output.values.rows(); ++row) {
      const auto first = record.output.labels.begin() + row * width;
      label.assign(first, first + width);
      cases.push_back(record.number);
      labels.push_back(label_index_.try_emplace(label, std::ssize(label_index_)).first->second);
    }
  }
  file_.append(table_path(plan_, "case"), cases, "The case that the row belongs to");
  file_.append(table_path(plan_, "label"), labels, "An index into the lists under /labels");
  for (int column = 0; column < std::ssize(plan_.layout.columns); ++column) {
    std::vector<double> values;
    values.reserve(cases.size());
    for (const CaseRecord& record : records) {
      const Table& table = record.output.values;
      for (int row = 0; row < table.rows(); ++row) values.push_back(table(row, column));
    }
    file_.append(table_path(plan_, plan_.layout.columns[column]), values);
  }
}

void CaseFileWriter::add_paths(std::int64_t number, std::span<const NamedArray> paths) {
  for (const NamedArray& array : paths) {
    const std::string path = fmt::format("/paths/{}/{}", number, array.name);
    if (array.texts.empty()) {
      file_.write(path, array.values);
    } else {
      file_.write(path, array.texts);
    }
  }
}

std::string_view CaseFileWriter::finish() {
  // A file with no case still has every list.
  append({});
  for (std::size_t column = 0; column < plan_.layout.labels.size(); ++column) {
    std::vector<std::string> texts(label_index_.size());
    for (const auto& [label, index] : label_index_) texts[index] = label[column];
    file_.write("/labels/" + plan_.layout.labels[column], texts);
  }
  write_plan(file_, plan_);
  return file_.finish();
}

CaseFileReader::CaseFileReader(const std::filesystem::path& file)
    : file_(file, format_name, format_version), plan_(read_plan(file_)), cases_(length(file_, "/cases/case")) {}

std::int64_t CaseFileReader::rows() const { return length(file_, table_path(plan_, "case")); }

std::int64_t CaseFileReader::number(std::int64_t position) const {
  const std::int64_t found = file_.integers("/cases/case", {position, 1})[0];
  if (found < 0 || found >= plan_.case_count) file_.refuse(fmt::format("the sweep has no case {}", found));
  return found;
}

std::int64_t CaseFileReader::position_of(std::int64_t wanted) const {
  std::int64_t low = 0;
  for (std::int64_t high = cases_; low < high;) {
    const std::int64_t middle = (low + high) / 2;
    if (number(middle) < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::vector<CaseRecord> CaseFileReader::read(std::int64_t begin, std::int64_t end, bool with_rows) const {
  const std::int64_t first = position_of(begin);
  const Hdf5Reader::Slice slice{first, position_of(end) - first};
  const auto numbers = file_.integers("/cases/case", slice);
  const auto statuses = file_.strings("/cases/status", slice);
  const auto residuals = file_.doubles("/cases/residual", slice);
  const auto seconds = file_.doubles("/cases/seconds", slice);
  const auto reasons = file_.strings("/cases/reason", slice);
  const auto warnings = file_.strings("/cases/warnings", slice);
  const auto notes =
      file_.has("/cases/notes") ? file_.strings("/cases/notes", slice) : std::vector<std::string>(numbers.size());
  std::vector<CaseRecord> records;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i] < (i == 0 ? begin : numbers[i - 1] + 1) || numbers[i] >= end) file_.refuse("cases are out of order");
    const auto* status = std::ranges::find(status_names, statuses[i]);
    if (status == status_names.end()) file_.refuse("/cases/status holds an unknown status");
    records.push_back({numbers[i], {}, static_cast<CaseStatus>(status - status_names.begin()), seconds[i], reasons[i]});
    records.back().output.residual = residuals[i];
    records.back().output.warnings = remarks_in(warnings[i]);
    records.back().output.notes = remarks_in(notes[i]);
  }
  for (const SweptKey& key : plan_.keys) {
    std::vector<std::string> texts;
    if (key.numeric) {
      for (const double value : file_.doubles("/keys/" + key.name, slice)) texts.push_back(plain_text(value));
    } else {
      texts = file_.strings("/keys/" + key.name, slice);
    }
    for (std::size_t i = 0; i < records.size(); ++i) records[i].key_values.push_back(texts[i]);
  }
  if (with_rows && !records.empty()) read_rows(slice, records);
  return records;
}

void CaseFileReader::read_rows(Hdf5Reader::Slice slice, std::span<CaseRecord> records) const {
  const auto counts = file_.integers("/cases/rows", slice);
  const std::int64_t most = std::min<std::int64_t>(rows(), std::numeric_limits<int>::max());
  Hdf5Reader::Slice table{file_.integers("/cases/first_row", {slice.first, 1})[0], 0};
  for (const std::int64_t count : counts) {
    if (count < 0 || count > most) file_.refuse("/cases/rows is out of range");
    table.count += count;
  }
  const auto owners = file_.integers(table_path(plan_, "case"), table);
  const auto indices = file_.integers(table_path(plan_, "label"), table);
  std::vector<std::vector<std::string>> labels;
  for (const std::string& name : plan_.layout.labels) labels.push_back(file_.strings("/labels/" + name));
  std::vector<std::vector<double>> columns;
  for (const std::string& name : plan_.layout.columns) columns.push_back(file_.doubles(table_path(plan_, name), table));

  std::size_t at = 0;
  for (std::size_t i = 0; i < records.size(); ++i) {
    CaseOutput& output = records[i].output;
    output.values = Table(static_cast<int>(counts[i]), static_cast<int>(columns.size()));
    output.labels.reserve(counts[i] * labels.size());
    for (int row = 0; row < output.values.rows(); ++row, ++at) {
      if (owners[at] != records[i].number) file_.refuse("the table's rows do not match the cases");
      for (const std::vector<std::string>& texts : labels) {
        if (indices[at] < 0 || indices[at] >= std::ssize(texts)) file_.refuse("a row has no label");
        output.labels.push_back(texts[indices[at]]);
      }
      for (int column = 0; column < output.values.columns(); ++column) output.values(row, column) = columns[column][at];
    }
  }
}

std::vector<NamedArray> CaseFileReader::paths(std::int64_t number) const {
  const std::string group = fmt::format("/paths/{}", number);
  std::vector<NamedArray> arrays;
  if (!file_.has(group)) return arrays;
  for (const std::string& name : file_.members(group)) {
    const std::string path = fmt::format("{}/{}", group, name);
    const bool is_text = file_.shape(path).size() == 1;
    arrays.push_back(is_text ? NamedArray{name, {}, file_.strings(path)} : NamedArray{name, file_.table(path)});
  }
  return arrays;
}

}  // namespace dyntrade

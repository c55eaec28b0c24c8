#include "cycles/report/report_file.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text_table.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "files/folder_owner.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade::cycles {
namespace {

namespace fs = std::filesystem;

constexpr const char* format = "dyntrade cycles";
constexpr int format_version = 1;
constexpr const char* results_name = "results.h5";
constexpr const char* summary_name = "summary.json";
constexpr const char* statistics_name = "statistics.csv";

bool holds_text(const ReportTable& table, std::size_t column) {
  return !table.rows.empty() && std::holds_alternative<std::string>(table.rows[0][column]);
}

/// A column of whole numbers, such as periods, is printed without decimals.
bool holds_counts(const ReportTable& table, std::size_t column) {
  return !holds_text(table, column) && std::ranges::all_of(table.rows, [&](const std::vector<Cell>& cells) {
    return std::get<double>(cells[column]) == std::round(std::get<double>(cells[column]));
  });
}

std::string table_text(const ReportTable& table) {
  std::size_t labels = 0;
  while (labels < table.columns.size() && holds_text(table, labels)) ++labels;
  std::vector<int> decimals;
  for (std::size_t j = 0; j < table.columns.size(); ++j)
    decimals.push_back(holds_counts(table, j) ? 0 : table.decimals);
  TextTable text(table.columns, static_cast<int>(labels));
  for (const auto& cells : table.rows) {
    std::vector<std::string> row;
    for (std::size_t j = 0; j < cells.size(); ++j) {
      const double* number = std::get_if<double>(&cells[j]);
      row.push_back(number != nullptr ? fixed(*number, decimals[j]) : std::get<std::string>(cells[j]));
    }
    text.add_row(std::move(row));
  }
  return table.title + "\n" + text.text();
}

std::string statistics_text(const std::vector<Statistic>& statistics) {
  TextTable text({"statistic", "meaning", "value"}, 2);
  for (const auto& [name, value, meaning] : statistics) {
    text.add_row({name, meaning, std::isnan(value) ? "-" : fmt::format("{:.6g}", value)});
  }
  return text.text();
}

ReportTable statistics_table(const Report& report) {
  ReportTable table{"statistics", "The headline numbers", {"name", "value", "meaning"}};
  for (const auto& [name, value, meaning] : report.statistics) table.add_row({name, value, meaning});
  return table;
}

std::string table_csv(const ReportTable& table) {
  CsvWriter csv(table.columns);
  for (const auto& cells : table.rows) {
    for (const Cell& cell : cells) std::visit([&](const auto& value) { csv.add(value); }, cell);
    csv.end_row();
  }
  return csv.text();
}

template <class Item>
std::vector<Item> column_of(const ReportTable& table, std::size_t column) {
  std::vector<Item> items;
  for (const auto& cells : table.rows) items.push_back(std::get<Item>(cells[column]));
  return items;
}

/// A column's name may come from the user's data, and HDF5 would take a slash in it for a group.
std::string column_path(const std::string& group, std::string column) {
  std::ranges::replace(column, '/', '_');
  return group + "/" + column;
}

void store_table(Hdf5Writer& file, const std::string& group, const ReportTable& table) {
  std::vector<int> is_text;
  for (std::size_t j = 0; j < table.columns.size(); ++j) {
    const std::string path = column_path(group, table.columns[j]);
    is_text.push_back(holds_text(table, j) ? 1 : 0);
    if (holds_text(table, j)) {
      file.write(path, column_of<std::string>(table, j));
    } else {
      file.write(path, column_of<double>(table, j));
    }
  }
  file.write(group + "/_columns", table.columns, "The columns, in order");
  file.write(group + "/_is_text", is_text, "1 for a column of labels, 0 for one of numbers");
  file.attribute(group, "description", table.title);
  file.attribute(group, "decimals", table.decimals);
  file.attribute(group, "printed", table.printed ? 1 : 0);
}

ReportTable load_table(const Hdf5Reader& file, const std::string& group, const std::string& name) {
  ReportTable table{name, file.text_attribute(group, "description"), file.strings(group + "/_columns"),
                    static_cast<int>(file.integer_attribute(group, "decimals")),
                    file.integer_attribute(group, "printed") != 0};
  file.require_shape(group + "/_is_text", {table.columns.size()});
  const std::vector<int> is_text = file.integers(group + "/_is_text");
  for (std::size_t j = 0; j < table.columns.size(); ++j) {
    const auto append = [&](const auto& items) {
      if (j == 0) table.rows.resize(items.size());
      if (items.size() != table.rows.size()) file.refuse("the columns of " + group + " differ in length");
      for (std::size_t i = 0; i < items.size(); ++i) table.rows[i].emplace_back(items[i]);
    };
    const std::string path = column_path(group, table.columns[j]);
    is_text[j] != 0 ? append(file.strings(path)) : append(file.doubles(path));
  }
  return table;
}

void stage_results(StagedFiles& files, const fs::path& target, const StoredReport& stored) {
  const Report& report = stored.report;
  Hdf5Writer file(format, format_version);
  file.attribute("/", "model", stored.model);
  file.attribute("/", "title", report.title);
  file.attribute("/", "converged", report.failure.empty() ? 1 : 0);
  file.attribute("/", "error", report.failure);
  file.attribute("/", "residual", report.residual);
  file.attribute("/", "solve_seconds", stored.solve_seconds);
  file.write_text("/scenario", stored.scenario, "The scenario with every default, as TOML");
  file.write("/notes", report.notes, "What was assumed, fitted or left unverified");
  file.write("/warnings", report.warnings, "As printed");
  store_table(file, "/statistics", statistics_table(report));
  std::vector<std::string> names;
  for (const ReportTable& table : report.tables) {
    names.push_back(table.name);
    store_table(file, "/tables/" + table.name, table);
  }
  file.write("/table_names", names, "The groups under /tables, in order");
  file.attribute("/provenance", "program_version", program_version());
  file.attribute("/provenance", "commit", std::string(program_commit()));
  file.attribute("/provenance", "command_line", command_line());
  file.attribute("/provenance", "hdf5_version", hdf5_version());
  files.add(target, file.finish());
}

std::string summary_json(const StoredReport& stored) {
  const Report& report = stored.report;
  nlohmann::ordered_json summary;
  summary["format_version"] = format_version;
  summary["program_version"] = program_version();
  summary["commit"] = program_commit();
  summary["command_line"] = command_line();
  summary["converged"] = report.failure.empty();
  summary["model"] = stored.model;
  if (report.failure.empty()) {
    summary["residual"] = report.residual;
    summary["solve_seconds"] = stored.solve_seconds;
    for (const Statistic& statistic : report.statistics) summary["statistics"][statistic.name] = statistic.value;
  } else {
    summary["error"] = report.failure;
  }
  summary["notes"] = report.notes;
  summary["warnings"] = report.warnings;
  return summary.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n';
}

struct EarlierRun {
  bool converged = false;
  std::vector<std::string> files;
};

/// Only the files that its results.h5 names are sure to be ours.
EarlierRun earlier_run(const fs::path& folder) {
  std::error_code ignored;
  if (!fs::exists(folder / results_name, ignored)) return {};
  const Hdf5Reader file(folder / results_name, format, format_version);
  EarlierRun run{file.integer_attribute("/", "converged") != 0, {summary_name, statistics_name}};
  for (const std::string& name : file.strings("/table_names")) run.files.push_back(fs::path(name + ".csv").filename());
  run.files.emplace_back(results_name);
  return run;
}

void set_aside(const fs::path& folder, const EarlierRun& run) {
  const fs::path previous = folder / "previous";
  try {
    fs::create_directories(previous);
    for (const std::string& name : earlier_run(previous).files) fs::remove(previous / name);
    for (const std::string& name : run.files) {
      if (fs::exists(folder / name)) fs::rename(folder / name, previous / name);
    }
  } catch (const fs::filesystem_error& fault) {
    throw SystemError(fmt::format("cannot move earlier results to {}: {}", previous.string(), fault.code().message()));
  }
}

}  // namespace

std::string report_text(const Report& report) {
  std::string text = report.title + "\n";
  for (const ReportTable& table : report.tables) {
    if (table.printed) text += "\n" + table_text(table);
  }
  if (!report.statistics.empty()) text += "\n" + statistics_text(report.statistics);
  if (!report.notes.empty()) text += "\n";
  for (const std::string& note : report.notes) text += "Note: " + note + "\n";
  return text;
}

void check_report_folder(const fs::path& folder) {
  check_folder_for("cycles", folder);
  try {
    earlier_run(folder);
  } catch (const InputError& fault) {
    throw InputError(fmt::format("--out: {} holds a {} that this run must not replace; choose another folder ({})",
                                 folder.string(), results_name, fault.what()));
  }
}

void write_report(const fs::path& folder, const StoredReport& stored) {
  StagedFiles files;
  std::vector<std::string> replaced{results_name, statistics_name};
  // The file that names the tables goes first and the summary last, so an interrupted commit passes for no run.
  stage_results(files, folder / results_name, stored);
  files.add(folder / statistics_name, table_csv(statistics_table(stored.report)));
  for (const ReportTable& table : stored.report.tables) {
    replaced.push_back(table.name + ".csv");
    files.add(folder / replaced.back(), table_csv(table));
  }
  files.add(folder / summary_name, summary_json(stored));
  const EarlierRun earlier = earlier_run(folder);
  if (earlier.converged && !stored.report.failure.empty()) set_aside(folder, earlier);
  for (const std::string& name : earlier.files) {
    if (std::ranges::find(replaced, name) == replaced.end()) files.remove(folder / name);
  }
  files.commit();
}

StoredReport read_report(const fs::path& results_file) {
  const Hdf5Reader file(results_file, format, format_version);
  StoredReport stored{file.text_attribute("/", "model"), file.text("/scenario"),
                      file.double_attribute("/", "solve_seconds")};
  Report& report = stored.report;
  report.title = file.text_attribute("/", "title");
  report.failure = file.text_attribute("/", "error");
  report.residual = file.double_attribute("/", "residual");
  report.notes = file.strings("/notes");
  report.warnings = file.strings("/warnings");
  const std::vector<double> values = file.doubles("/statistics/value");
  if (!values.empty()) {
    file.require_shape("/statistics/name", {values.size()});
    file.require_shape("/statistics/meaning", {values.size()});
    const auto names = file.strings("/statistics/name"), meanings = file.strings("/statistics/meaning");
    for (std::size_t k = 0; k < values.size(); ++k) report.statistics.push_back({names[k], values[k], meanings[k]});
  }
  for (const std::string& name : file.strings("/table_names")) {
    report.tables.push_back(load_table(file, "/tables/" + name, name));
  }
  return stored;
}

}  // namespace dyntrade::cycles

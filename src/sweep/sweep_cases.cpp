#include "sweep/sweep_cases.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/csv_reader.hpp"
#include "sweep/draws.hpp"

namespace dyntrade {
namespace {

using Axis = SweepCases::Axis;

[[noreturn]] void refuse(const Setting& line, const std::string& fault) {
  throw InputError(fmt::format("{}: {} in [sweep] {}", line.origin.place, in_quotes(line.key), fault));
}

/// Whole numbers become integers, which keys for text, such as a year's folder, accept too.
Value number_value(double number) {
  const bool whole = number == std::floor(number) && std::abs(number) < 1e15;
  return whole ? Value(static_cast<std::int64_t>(number)) : Value(number);
}

/// To 14 digits of `scale`, so that a range holds 0.3 and 0, not their neighbours.
double tidy(double number, double scale) {
  const int decimals = 13 - static_cast<int>(std::floor(std::log10(scale)));
  return std::strtod(fmt::format("{:.{}f}", number, std::max(decimals, 0)).c_str(), nullptr);
}

Axis list_axis(const Setting& line) {
  const auto items = std::make_shared<const std::vector<Value>>(line.value.items());
  if (items->empty()) refuse(line, "has no values; list at least one");
  return {.definition = plain_text(line.value),
          .keys = {{line.key, std::ranges::all_of(*items, &Value::is_number)}},
          .size = std::ssize(*items),
          .value = [items](std::int64_t position, std::size_t) { return (*items)[position]; }};
}

double range_member(const Setting& line, const std::string& name) {
  const Value* member = line.value.find(name);
  if (member == nullptr || !member->is_number() || !std::isfinite(member->number())) {
    refuse(line, fmt::format("needs a number for '{}', as in {{ from = 0.1, to = 0.9, count = 9 }}", name));
  }
  return member->number();
}

double range_count(const Setting& line, double from, double to) {
  if (line.value.find("step") == nullptr) {
    const double count = range_member(line, "count");
    if (count < 1 || count != std::floor(count)) refuse(line, "needs a count that is a whole number of at least 1");
    if (count == 1 && from != to) refuse(line, "cannot include both ends with count = 1; raise it, or write a list");
    return count;
  }
  if (line.value.find("count") != nullptr || line.value.find("log") != nullptr) {
    refuse(line, "has a step, which goes with neither 'count' nor 'log'; keep one of them");
  }
  const double steps = (to - from) / range_member(line, "step");
  if (!(steps >= 0 && std::abs(steps - std::round(steps)) < 1e-6)) {
    refuse(line, fmt::format("has steps that do not lead from {} to {}; change 'step' or 'to'", from, to));
  }
  return std::round(steps) + 1;
}

Axis range_axis(const Setting& line) {
  const std::vector<std::string> known{"from", "to", "count", "step", "log", "uniform", "normal", "lognormal"};
  for (const std::string& name : line.value.names()) {
    if (std::ranges::count(known, name) > 0) continue;
    refuse(line, fmt::format("has the unknown member {}; the nearest is '{}'", in_quotes(name), nearest(name, known)));
  }
  const double from = range_member(line, "from");
  const double to = range_member(line, "to");
  const double count = range_count(line, from, to);
  const Value* log = line.value.find("log");
  if (log != nullptr && log->kind() != Value::Kind::boolean) refuse(line, "needs true or false for 'log'");
  const bool ratios = log != nullptr && log->boolean();
  if (ratios && std::min(from, to) <= 0) refuse(line, "has log = true, so both ends must be above 0");
  if (count > limits::sweep_cases) {
    refuse(line, fmt::format("has {} values, and the limit is {} cases; use fewer", count, limits::sweep_cases));
  }
  const auto value = [=](std::int64_t position, std::size_t) {
    const double share = position == 0 ? 0 : static_cast<double>(position) / (count - 1);
    if (share == 0 || share == 1 || from == to) return number_value(share == 0 ? from : to);
    const double exact = ratios ? std::pow(from, 1 - share) * std::pow(to, share) : from * (1 - share) + to * share;
    return number_value(tidy(exact, ratios ? exact : std::max(std::abs(from), std::abs(to))));
  };
  return {.definition = fmt::format("{} values from {} to {}{}", count, from, to, ratios ? " in equal ratios" : ""),
          .keys = {{line.key}},
          .size = static_cast<std::int64_t>(count),
          .value = value};
}

/// The lines `draws` and `seed`.
struct Sampling {
  std::optional<Setting> draws, seed;

  /// Returns whether the line is one of the two.
  bool take(const Setting& line) {
    if (line.key != "draws" && line.key != "seed") return false;
    const int least = line.key == "draws" ? 1 : 0;
    const double number = line.value.number();
    if (!line.value.is_number() || !(number >= least && number < 1e15) || number != std::floor(number))
      refuse(line, fmt::format("must be a whole number of at least {} and at most 15 digits, such as 1000", least));
    (line.key == "draws" ? draws : seed) = line;
    return true;
  }
};

bool is_distribution(const Value& value) {
  return value.find("uniform") != nullptr || value.find("normal") != nullptr || value.find("lognormal") != nullptr;
}

Axis drawn_axis(const Setting& line, const Sampling& sampling, int dimension) {
  if (line.value.names().size() > 1) refuse(line, "must name one distribution alone, as in { uniform = [2, 8] }");
  const std::string kind = line.value.names()[0];
  const Value& pair = line.value.items()[0];
  const auto is_finite = [](const Value& item) { return item.is_number() && std::isfinite(item.number()); };
  const bool has_two = pair.is_list() && pair.items().size() == 2 && std::ranges::all_of(pair.items(), is_finite);
  const double first = has_two ? pair.items()[0].number() : NAN;
  const double second = has_two ? pair.items()[1].number() : NAN;
  const bool uniform = kind == "uniform", in_logs = kind == "lognormal";
  if (uniform && !(first < second)) refuse(line, "needs the lower end and then the upper, as in { uniform = [2, 8] }");
  if (!uniform && !(second > 0)) {
    refuse(line, fmt::format("needs the mean and a standard deviation above 0{}, as in {{ {} = [1.4, 0.2] }}",
                             in_logs ? ", both of the logarithm" : "", kind));
  }
  if (!sampling.draws) refuse(line, "is a distribution; say how many draws to take with a line such as draws = 1000");
  const auto count = static_cast<std::int64_t>(sampling.draws->value.number());
  const auto seed = static_cast<std::uint64_t>(sampling.seed ? sampling.seed->value.number() : 0);
  const auto value = [=](std::int64_t position, std::size_t) {
    const double share = quasi_random(seed, dimension, position);
    const double draw = uniform ? first * (1 - share) + second * share : first + second * normal_quantile(share);
    // Ten digits, so that machines whose exp and erfc differ in the last place still run the same cases.
    return number_value(std::strtod(fmt::format("{:.9e}", in_logs ? std::exp(draw) : draw).c_str(), nullptr));
  };
  return {.definition = fmt::format("draws from {} [{}, {}], {} with seed {}", kind, first, second, count, seed),
          .keys = {{line.key}},
          .size = count,
          .value = value,
          .drawn = true};
}

/// Most keys are shares, so a cell of 10% gives them 0.1. These few are themselves in per cent.
bool counts_in_per_cent(const std::string& key) { return key.ends_with(".trade_to_gdp") || key.ends_with("_percent"); }

bool holds_number(const CsvTable& table, int row, int column) {
  return read_number(without_per_cent_sign(table.text(row, column))).is_number();
}

double number_for_key(const CsvTable& table, int row, int column, Faults& faults) {
  const double number = table.number_before_per_cent_sign(row, column, faults);
  if (!table.text(row, column).ends_with('%') || counts_in_per_cent(table.header()[column])) return number;
  // To 15 digits, so that 2.9% is just what 0.029 is.
  return std::strtod(fmt::format("{:.15g}", number / 100).c_str(), nullptr);
}

/// Returns whether every cell is a number.
bool check_column(const CsvTable& table, int column, Faults& faults) {
  const bool in_per_cent = table.has_per_cent_sign(column);
  bool numeric = true;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.text(row, column);
    if (cell.empty()) {
      faults.add(table.place(row), in_quotes(table.header()[column]) + " is empty; give every case a value");
    } else if (!holds_number(table, row, column)) {
      numeric = false;
    } else if (std::abs(number_for_key(table, row, column, faults)) > 0 && in_per_cent && !cell.ends_with('%')) {
      faults.add(table.place(row),
                 in_quotes(cell) + " has no per cent sign, and other rows do; write every value the same way");
    }
  }
  return numeric;
}

Axis file_axis(const Communicator& ranks, const Setting& line, std::vector<std::string>& warnings) {
  if (!line.value.is_text()) refuse(line, "must name a file, as in cases = \"draws.csv\"");
  const std::filesystem::path file = line.origin.folder / line.value.text();
  std::string bytes;
  ranks.on_root([&] {
    TableFile text = as_text(open_table(file));
    bytes = std::move(text.bytes);
    warnings = text.warnings;
  });
  ranks.broadcast(bytes);
  Axis axis{.definition = "a file with " + digest(bytes)};
  const auto table = std::make_shared<const CsvTable>(CsvTable::parse(std::move(bytes), file));
  warnings.insert(warnings.end(), table->warnings().begin(), table->warnings().end());
  Faults faults;
  std::vector<int> columns;
  for (int column = 0; column < table->columns(); ++column) {
    const std::string key = table->header()[column];
    if (key.empty() || lower_case(key) == "case") continue;
    columns.push_back(column);
    axis.keys.push_back({key, check_column(*table, column, faults)});
  }
  if (columns.empty() || table->rows() == 0) {
    faults.add(file.string(), "there is no case; write a header of keys, such as model.theta, and a row for each case");
  }
  faults.throw_if_any();
  axis.origin = Origin::in_file(file, file);
  axis.size = table->rows();
  axis.value = [table, columns](std::int64_t position, std::size_t key) {
    const int row = static_cast<int>(position);
    Faults none;
    return holds_number(*table, row, columns[key]) ? number_value(number_for_key(*table, row, columns[key], none))
                                                   : parse_value(std::string(table->text(row, columns[key])));
  };
  return axis;
}

}  // namespace

SweepCases::SweepCases(const Communicator& ranks, Settings file) : base_(std::move(file)) {
  Sampling sampling;
  std::vector<Setting> lines;
  for (const Setting& line : base_.take("sweep")) {
    if (!sampling.take(line)) lines.push_back(line);
  }
  for (const Setting& line : lines) {
    const bool is_file = line.key == "cases";
    if (!is_file && !line.value.is_list() && !line.value.is_table()) {
      refuse(line,
             "must be a list, such as [2, 4, 8], a range, such as { from = 0.1, to = 0.9, count = 9 }, or a "
             "distribution, such as { uniform = [2, 8] }");
    }
    Axis axis = is_file                       ? file_axis(ranks, line, warnings_)
                : line.value.is_list()        ? list_axis(line)
                : is_distribution(line.value) ? drawn_axis(line, sampling, drawn_axes())
                                              : range_axis(line);
    axis.name = line.key;
    if (!is_file) axis.origin = line.origin;
    add(std::move(axis));
  }
  if (const std::optional<Setting>& unused = sampling.draws ? sampling.draws : sampling.seed;
      unused && drawn_axes() == 0)
    refuse(*unused, "has nothing to draw; add a line such as \"model.theta\" = { uniform = [2, 8] }, or remove it");
  if (axes_.empty()) {
    throw InputError(
        "the scenario varies nothing: add a [sweep] table with a line such as \"model.theta\" = [2, 4, 8]");
  }
}

int SweepCases::drawn_axes() const { return static_cast<int>(std::ranges::count(axes_, true, &Axis::drawn)); }

void SweepCases::add(Axis axis) {
  std::set<std::string> seen;
  for (const SweptKey& key : keys()) seen.insert(key.name);
  for (const SweptKey& key : axis.keys) {
    const Setting line{key.name, {}, axis.origin};
    if (!seen.insert(key.name).second) refuse(line, "is varied twice; keep one of them");
    if (key.name.find('/') != std::string::npos) refuse(line, "has a '/', which sweep.h5 cannot hold; rename it");
    const Setting* fixed = base_.find(key.name);
    if (fixed != nullptr && fixed->origin.kind == Origin::Kind::command_line) {
      refuse(line, fmt::format("is also given by {}; leave that out, or write --set 'sweep.{}=[VALUE]'",
                               fixed->origin.place, key.name));
    }
    base_.erase(key.name);
  }
  const std::int64_t factor = axis.drawn && drawn_axes() > 0 ? 1 : axis.size;
  if (factor > limits::sweep_cases / count_) {
    refuse({axis.name, {}, axis.origin},
           fmt::format("brings the sweep to {:.0f} cases, and the limit is {}; use fewer values",
                       static_cast<double>(factor) * static_cast<double>(count_), limits::sweep_cases));
  }
  count_ *= factor;
  axes_.push_back(std::move(axis));
}

std::vector<SweptKey> SweepCases::keys() const {
  std::vector<SweptKey> all;
  for (const Axis& axis : axes_) all.insert(all.end(), axis.keys.begin(), axis.keys.end());
  return all;
}

std::vector<Setting> SweepCases::values(std::int64_t number) const {
  std::vector<Setting> all;
  std::int64_t stride = count_;
  std::optional<std::int64_t> draw;
  for (const Axis& axis : axes_) {
    if (!axis.drawn || !draw) stride /= axis.size;
    if (axis.drawn && !draw) draw = number / stride % axis.size;
    const std::int64_t position = axis.drawn && draw ? *draw : number / stride % axis.size;
    for (std::size_t key = 0; key < axis.keys.size(); ++key) {
      all.push_back({axis.keys[key].name, axis.value(position, key), axis.origin});
    }
  }
  return all;
}

Settings SweepCases::settings(std::int64_t number) const {
  Settings scenario = base_;
  for (const Setting& setting : values(number)) scenario.set(setting.key, setting.value, setting.origin);
  return scenario;
}

Identity SweepCases::identity(const Models& models) const {
  Identity identity;
  const Settings first = settings(0);
  const std::vector<InputFile> first_files = models.input_files(first);
  identity.add_settings(base_, first_files);
  std::string order;
  for (const Axis& axis : axes_) {
    order += (order.empty() ? "" : ", ") + axis.name;
    identity.add("sweep." + axis.name, axis.definition);
    for (std::size_t key = 0; key < axis.keys.size(); ++key) {
      const std::string& name = axis.keys[key].name;
      // A folder may be named by a number, but a long run of draws for a parameter need not be searched for one.
      if (axis.keys[key].numeric && std::ranges::count(first_files, name, &InputFile::key) == 0) continue;
      std::set<std::string> seen;
      for (std::int64_t position = 0; position < axis.size; ++position) {
        const Value value = axis.value(position, key);
        if (!seen.insert(plain_text(value)).second) continue;
        Settings scenario = first;
        scenario.set(name, value, axis.origin);
        for (const InputFile& file : models.input_files(scenario)) {
          if (std::ranges::count(first_files, file.path, &InputFile::path) > 0) continue;
          identity.add_file({fmt::format("{} = {}", name, plain_text(value)), file.path, file.was_always_recorded});
        }
      }
    }
  }
  identity.add("the order of [sweep]", order);
  return identity;
}

Shard Shard::parse(const std::string& text) {
  const auto whole = [](const std::string& digits) {
    int value = -1;
    const char* end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, value).ptr == end ? value : -1;
  };
  const std::vector<std::string> parts = split(text, '/');
  const Shard shard = parts.size() == 2 ? Shard{whole(parts[0]), whole(parts[1])} : Shard{-1};
  if (shard.index < 0 || shard.index >= shard.count) {
    throw InputError(fmt::format("--shard {}: write K/N with K from 0 to N - 1, such as 0/8", in_quotes(text)));
  }
  return shard;
}

}  // namespace dyntrade

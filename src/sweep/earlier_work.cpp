#include "sweep/earlier_work.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "files/atomic_file.hpp"

namespace dyntrade {
namespace {

struct FirstAndLast {
  std::int64_t first, last;
};

/// Adds a case to the ones that stand for a key's values.
template <class KeyValue>
void note_case(std::map<KeyValue, FirstAndLast>& by_value, const KeyValue& value, std::int64_t number) {
  by_value.try_emplace(value, FirstAndLast{number, number}).first->second.last = number;
}

std::set<std::int64_t> representative_cases(const SweepFolder& folder) {
  constexpr std::size_t few_numbers = 6;
  const std::vector<SweptKey>& keys = folder.plan().keys;
  std::vector<std::map<std::string, FirstAndLast>> by_text(keys.size());
  std::vector<std::map<double, FirstAndLast>> by_number(keys.size());
  std::vector<bool> has_many(keys.size());
  folder.read({}, false, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) {
      for (std::size_t k = 0; k < keys.size() && record.converged(); ++k) {
        // A number that names a folder or a year of data chooses other inputs, as a text does.
        if (!keys[k].numeric || keys[k].name == "economy.data" || keys[k].name == "economy.year") {
          note_case(by_text[k], record.key_values[k], record.number);
          continue;
        }
        std::map<double, FirstAndLast>& numbers = by_number[k];
        note_case(numbers, std::strtod(record.key_values[k].c_str(), nullptr), record.number);
        if (numbers.size() > few_numbers) has_many[k] = true;
        if (has_many[k]) numbers.erase(std::next(numbers.begin()), std::prev(numbers.end()));
      }
    }
  });
  std::set<std::int64_t> chosen;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    for (const auto& [text, cases] : by_text[k]) chosen.insert({cases.first, cases.last});
    for (const auto& [number, cases] : by_number[k]) chosen.insert({cases.first, cases.last});
  }
  return chosen;
}

/// Empty where the two agree as closely as their solves allow.
std::string difference(const CaseRecord& saved, const CaseRecord& solved, const TableLayout& layout) {
  if (!solved.converged())
    return fmt::format("it converged then, and is {} today ({})", solved.status_name(), solved.reason);
  const Table &before = saved.output.values, &now = solved.output.values;
  if (before.rows() != now.rows())
    return fmt::format("it had {} rows then, and has {} today", before.rows(), now.rows());
  // Results are in per cent, and the errors of many years add up in them.
  const double margin = 1e-6 + 1e3 * std::max(saved.output.residual, solved.output.residual);
  for (int row = 0; row < now.rows(); ++row) {
    const std::size_t at = row * layout.labels.size();
    const std::string &old_label = saved.output.labels[at], &label = solved.output.labels[at];
    if (old_label != label) return fmt::format("it had {} then, where it has {} today", old_label, label);
    for (int column = 0; column < now.columns(); ++column) {
      const double old_value = before(row, column), value = now(row, column);
      // Releases differ in when they withhold a figure. A half-life magnifies rounding errors where capital hardly
      // moves.
      if (old_value == value || std::isnan(old_value) || std::isnan(value) || layout.columns[column] == "half_life")
        continue;
      if (std::abs(value - old_value) <= margin + 1e-6 * std::abs(old_value) && std::isfinite(old_value)) continue;
      return fmt::format("{} of {} was {:.8g} then, and is {:.8g} today", layout.columns[column], label, old_value,
                         value);
    }
  }
  return {};
}

[[noreturn]] void refuse_to_mix(const SweepFolder& folder, const CaseRecord& solved, const std::string& found) {
  const SweepPlan& plan = folder.plan();
  std::vector<std::string> values;
  for (std::size_t k = 0; k < plan.keys.size(); ++k) values.push_back(plan.keys[k].name + " = " + solved.key_values[k]);
  throw InputError(fmt::format(
      "the sweep in {0} was begun by another version of dyntrade, and case {1} ({2}) does not come out as it was "
      "saved: "
      "{3}. This version reads or solves these inputs differently, so its cases must not be mixed with those. Choose "
      "another --out to solve them all afresh. The saved cases are untouched, and `dyntrade collect {0}` writes their "
      "tables",
      folder.path().string(), solved.number, listed(values), found));
}

}  // namespace

EarlierWork::EarlierWork(const SweepFolder& folder, const Identity& identity) : folder_(folder) {
  if (folder.plan().begun_by == program_build()) return;
  const std::string run = digest(program_build() + identity.checksum());
  note_ = folder.path() / "checkpoint" / ("agrees-" + run.substr(run.find(' ') + 1) + ".txt");
  if (std::error_code absent; std::filesystem::exists(note_, absent)) return;
  const std::set<std::int64_t> chosen = representative_cases(folder);
  numbers_.assign(chosen.begin(), chosen.end());
  if (chosen.empty()) return;
  folder.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) {
      if (chosen.contains(record.number)) saved_[record.number] = record;
    }
  });
}

bool EarlierWork::confirms(const CaseRecord& solved) {
  if (!saved_.contains(solved.number)) return false;
  // A hard case may have converged only from its neighbours, so a failure shows nothing unless every case fails.
  const bool shows_nothing = solved.status == CaseStatus::failed && ++failures_ < numbers_.size();
  const std::string found = difference(saved_.at(solved.number), solved, folder_.plan().layout);
  if (!found.empty() && !shows_nothing) refuse_to_mix(folder_, solved, found);
  saved_.erase(solved.number);
  if (!is_confirmed()) return true;
  write_unless_present(note_, fmt::format("dyntrade {} solved {} saved cases again, and found the same results.\n",
                                          program_build(), numbers_.size() - failures_));
  return true;
}

}  // namespace dyntrade

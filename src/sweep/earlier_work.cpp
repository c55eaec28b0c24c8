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

/// Of the cases with one value of a key, the one with the largest results, in which a change of meaning shows best.
struct Witness {
  std::int64_t number = 0;
  double size = -1;
};

/// A half-life magnifies rounding errors where capital hardly moves.
bool is_compared(const std::string& column) { return column != "half_life"; }

double size_of(const Table& results, const TableLayout& layout) {
  double size = 0;
  for (int column = 0; column < results.columns(); ++column) {
    for (int row = 0; row < results.rows() && is_compared(layout.columns[column]); ++row)
      size += std::isfinite(results(row, column)) ? std::abs(results(row, column)) : 0;
  }
  return size;
}

/// The witnesses for one swept key.
class KeyWitnesses {
 public:
  explicit KeyWitnesses(const SweptKey& key) : key_(key) {}

  void note(const std::string& value, Witness witness) {
    // Each file may be read differently in its own way, whereas one country or preset can stand for the others.
    const bool names_data = key_.name == "economy.data" || key_.name == "economy.year" ||
                            (!key_.numeric && value.find_first_of("./") != value.npos);
    Witness& kept = names_data     ? by_data_[value]
                    : key_.numeric ? by_number_[std::strtod(value.c_str(), nullptr)]
                                   : by_text_[value];
    if (witness.size > kept.size) kept = witness;
    if (by_number_.size() > 2) by_number_.erase(std::next(by_number_.begin()));
    constexpr std::size_t most_texts = 4;
    if (by_text_.size() > most_texts)
      by_text_.erase(std::ranges::min_element(by_text_, {}, [](const auto& entry) { return entry.second.size; }));
  }

  void add_to(std::set<std::int64_t>& numbers) const {
    for (const auto& [name, witness] : by_data_) numbers.insert(witness.number);
    for (const auto& [text, witness] : by_text_) numbers.insert(witness.number);
    for (const auto& [number, witness] : by_number_) numbers.insert(witness.number);
  }

 private:
  SweptKey key_;
  std::map<std::string, Witness> by_data_, by_text_;
  /// The lowest and the highest.
  std::map<double, Witness> by_number_;
};

std::set<std::int64_t> representative_cases(const SweepFolder& folder) {
  std::vector<KeyWitnesses> keys(folder.plan().keys.begin(), folder.plan().keys.end());
  folder.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) {
      if (!record.converged()) continue;
      const Witness witness{record.number, size_of(record.output.values, folder.plan().layout)};
      for (std::size_t k = 0; k < keys.size(); ++k) keys[k].note(record.key_values[k], witness);
    }
  });
  std::set<std::int64_t> chosen;
  for (const KeyWitnesses& key : keys) key.add_to(chosen);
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
      // Releases differ in when they withhold a figure.
      if (old_value == value || std::isnan(old_value) || std::isnan(value) || !is_compared(layout.columns[column]))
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
      "saved: {3}. Either the data are not the same, or this version reads or solves them differently, so new cases "
      "must not be mixed with the saved ones. Choose another --out to solve them all afresh. The saved cases are "
      "untouched, and `dyntrade collect {0}` writes their tables",
      folder.path().string(), solved.number, listed(values), found));
}

}  // namespace

EarlierWork::EarlierWork(const SweepFolder& folder, const Identity& identity) : folder_(folder) {
  if (folder.plan().begun_by == program_build()) return;
  const std::string run = digest(program_build() + identity.checksum());
  run_ = run.substr(run.find(' ') + 1);
  std::error_code absent;
  if (std::filesystem::exists(note_on("all"), absent)) return;
  std::set<std::int64_t> chosen = representative_cases(folder);
  chosen_count_ = chosen.size();
  std::erase_if(chosen,
                [&](std::int64_t number) { return std::filesystem::exists(note_on(std::to_string(number)), absent); });
  numbers_.assign(chosen.begin(), chosen.end());
  if (chosen.empty()) return;
  folder.read({}, true, [&](const SweepFolder::Batch& batch) {
    for (const CaseRecord& record : batch.records) {
      if (chosen.contains(record.number)) saved_[record.number] = record;
    }
  });
}

std::filesystem::path EarlierWork::note_on(const std::string& cases) const {
  return folder_.path() / "checkpoint" / fmt::format("agrees-{}-{}.txt", run_, cases);
}

void EarlierWork::leave_note(const std::string& cases) const {
  write_unless_present(note_on(cases), fmt::format("dyntrade {} found the saved results again.\n", program_build()));
}

bool EarlierWork::confirms(const CaseRecord& solved) {
  if (!saved_.contains(solved.number)) return false;
  // A hard case may have converged only from its neighbours, so a failure shows nothing unless every case fails.
  const bool shows_nothing = solved.status == CaseStatus::failed && ++failures_ < chosen_count_;
  const std::string found = difference(saved_.at(solved.number), solved, folder_.plan().layout);
  if (!found.empty() && !shows_nothing) refuse_to_mix(folder_, solved, found);
  if (found.empty()) agreed_.push_back(solved.number);
  saved_.erase(solved.number);
  if (is_confirmed()) leave_note("all");
  return true;
}

void EarlierWork::save_progress() const {
  if (is_confirmed()) return;
  for (const std::int64_t number : agreed_) leave_note(std::to_string(number));
}

}  // namespace dyntrade

#include "base/faults.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

constexpr std::size_t most_faults_shown = 200;
constexpr int most_shown_with_one_mend = 20;
constexpr std::size_t longest_quotation = 80;

}  // namespace

void Faults::add(std::string_view place, std::string_view message) {
  ++count_;
  show(fmt::format("{}: {}", place, message));
}

void Faults::add(const Faults& others) {
  count_ += others.count_;
  for (const std::string& fault : others.shown_) show(fault);
}

/// A fault that recurs on every line must not crowd out the others.
void Faults::show(std::string fault) {
  if (shown_.size() >= most_faults_shown) return;
  const std::size_t mend = fault.rfind("; ");
  if (mend != std::string::npos && ++shown_by_mend_[fault.substr(mend)] > most_shown_with_one_mend) return;
  shown_.push_back(std::move(fault));
}

void Faults::throw_if_any() const {
  if (count_ > 0) throw InputError(text());
}

std::string Faults::text() const {
  if (count_ == 1) return shown_[0];
  std::string text = fmt::format("{} faults in the input:", count_);
  for (const std::string& fault : shown_) text += "\n  " + fault;
  const long hidden = count_ - static_cast<long>(shown_.size());
  return hidden > 0 ? fmt::format("{}\n  and {} more", text, hidden) : text;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_quotation);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string listed(std::span<const std::string> words, std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < std::min(words.size(), most); ++i) text += (i > 0 ? ", " : "") + words[i];
  return words.size() > most ? fmt::format("{} and {} more", text, words.size() - most) : text;
}

int edit_distance(std::string_view a, std::string_view b) {
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    int diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const int best = std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)});
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

std::string nearest(std::string_view word, std::span<const std::string> candidates) {
  const std::string wanted = lower_case(word.substr(0, longest_quotation));
  std::string best;
  int least = std::numeric_limits<int>::max();
  for (const std::string& candidate : candidates) {
    const int distance = edit_distance(wanted, lower_case(candidate));
    if (distance >= least) continue;
    least = distance;
    best = candidate;
  }
  return best;
}

}  // namespace dyntrade

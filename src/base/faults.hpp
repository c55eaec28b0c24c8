#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dyntrade {

/// Gathers what is wrong with an input, so that the user sees it all at once.
class Faults {
 public:
  /// `place` is a file, "file:line" or "--set"; `message` ends with "; " and the mend.
  void add(std::string_view place, std::string_view message);
  void add(const Faults& others);
  bool empty() const { return count_ == 0; }
  long count() const { return count_; }
  /// The message of the error below.
  std::string text() const;
  /// One InputError that lists them; past twenty with the same mend, or 200 in all, they are only counted.
  void throw_if_any() const;

 private:
  void show(std::string fault);

  std::vector<std::string> shown_;
  std::map<std::string, int> shown_by_mend_;
  long count_ = 0;
};

/// The user's text in single quotes, made fit for a message: short, and without control characters.
std::string in_quotes(std::string_view text);

/// "a, b, c", or "a, b and 5 more" past `most`.
std::string listed(std::span<const std::string> words, std::size_t most = 12);

/// How many letters must be added, removed or replaced to make one text of the other.
int edit_distance(std::string_view a, std::string_view b);

/// The candidate that takes the fewest edits to reach from `word`, whatever the letter case; empty if there is none.
std::string nearest(std::string_view word, std::span<const std::string> candidates);

}  // namespace dyntrade

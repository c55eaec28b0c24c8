#include "settings/toml_screen.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdint>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

bool is_one_of(char letter, std::string_view letters) { return letters.find(letter) != std::string_view::npos; }

bool is_ascii(char letter) { return (letter & 0x80) == 0; }

class Screen {
 public:
  Screen(const std::string& text, const std::string& name) : text_(text), name_(name) {}

  std::string run() {
    for (; at_ < text_.size(); ++at_) {
      const char letter = text_[at_];
      if (!is_ascii(letter)) refuse("a character that is not ASCII stands outside quotes");
      if (letter == ' ' || letter == '\t') continue;
      const bool after_header_bracket = in_header_ && previous_ == '[';
      if (after_header_bracket && !is_one_of(letter, "[\"'_-") && std::isalnum(letter) == 0)
        refuse("the table has no name");
      if (letter == '#') {
        at_ = std::min(text_.find('\n', at_), text_.size()) - 1;
        continue;
      }
      if (letter == '\n' && !open_.empty()) continue;
      if (previous_ == '=' || (!in_header_ && open_.ends_with('[') && is_one_of(previous_, "[,"))) check_bare_value();
      if (letter == '"' || letter == '\'') skip_string();
      follow_nesting(letter);
      previous_ = letter;
    }
    return screened_ + text_.substr(copied_);
  }

 private:
  std::size_t line() const { return 1 + std::ranges::count(std::string_view(text_).substr(0, at_), '\n'); }
  [[noreturn]] void refuse(const std::string& why) const { refuse_toml_line(text_, name_, line(), why); }

  void follow_nesting(char letter) {
    if (letter == '[' && previous_ == '\n') in_header_ = true;
    if (letter == '[' || letter == '{') open_ += letter;
    if (in_header_ && open_.size() > 2) refuse("the table has no name");
    if (letter == ']' || letter == '}') {
      if (!open_.ends_with(letter == ']' ? '[' : '{')) refuse("the brackets do not match");
      open_.pop_back();
      if (open_.empty()) in_header_ = false;
    }
    dots_ = is_one_of(letter, "=,\n") ? 0 : dots_ + (letter == '.' ? 1 : 0);
    if (open_.size() > limits::nesting || dots_ >= limits::nesting) {
      throw InputError(
          fmt::format("{}:{}: nested deeper than the limit of {} levels; flatten it", name_, line(), limits::nesting));
    }
  }

  void check_bare_value() const {
    if (is_one_of(text_[at_], "\"'[{")) return;
    const bool numeric = std::isdigit(text_[at_]) != 0;
    for (std::size_t k = at_; k < text_.size() && !is_one_of(text_[k], " \t\n,]}#"); ++k) {
      if (is_one_of(text_[k], "\"'[{=")) refuse("a quote, bracket or equals sign stands within a value");
      if (!numeric || (text_[k] != ':' && (text_[k] != '-' || is_one_of(text_[k - 1], "eE")))) continue;
      throw InputError(
          fmt::format("{}:{}: no key takes a date, a time or a span; give one number, such as a year", name_, line()));
    }
  }

  /// toml++ cannot tell whether a letter that is not ASCII belongs to the blanks after a backslash at a line's end.
  void escape_letter(std::size_t place) {
    const auto lead = static_cast<unsigned char>(text_[place]);
    const std::size_t length = std::countl_one(lead);
    std::uint32_t letter = lead & (0x7FU >> length);
    for (const char byte : text_.substr(place + 1, length - 1)) letter = letter << 6 | (byte & 0x3F);
    screened_ += text_.substr(copied_, place - copied_) + fmt::format("\\U{:08X}", letter);
    copied_ = std::min(place + length, text_.size());
  }

  /// Stops on the string's last character.
  void skip_string() {
    const char quote = text_[at_];
    const std::string closing(text_.compare(at_, 3, std::string(3, quote)) == 0 ? 3 : 1, quote);
    for (at_ += closing.size(); at_ < text_.size(); ++at_) {
      if (quote == '"' && text_[at_] == '\\') {
        const std::size_t next = text_.find_first_not_of(" \t\n", ++at_);
        if (next == std::string::npos || is_ascii(text_[next])) continue;
        if (closing.size() == 1 || text_.find('\n', at_) > next) refuse("a backslash escapes nothing");
        escape_letter(next);
      } else if (text_.compare(at_, closing.size(), closing) == 0) {
        if (closing.size() > 1) at_ = std::min(text_.find_first_not_of(quote, at_), text_.size()) - 1;
        return;
      } else if (text_[at_] == '\n' && closing.size() == 1) {
        refuse("the quotes are not closed");
      }
    }
  }

  const std::string& text_;
  const std::string& name_;
  std::size_t at_ = 0;
  /// What toml++ may see of the text up to `copied_`.
  std::string screened_;
  std::size_t copied_ = 0;
  /// The last character that was no space or comment; within brackets a line end counts as a space.
  char previous_ = '\n';
  std::string open_;
  bool in_header_ = false;
  int dots_ = 0;
};

std::string likely_mend(const std::string& line) {
  const std::string code = line.substr(0, line.find('#'));
  const auto holds = [&](const char* part) { return code.find(part) != std::string::npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’")) return "use straight quotes (\")";
  if (holds("\\")) return "write a path with / in place of \\";
  if (holds("%")) return "write a share, such as 0.25 for 25%";
  if (holds("−") || holds("–")) return "write a minus as -";
  if (holds("\xC2\xA0")) return "replace its no-break spaces with plain ones";
  return "write each key once, as key = value, with text in \"quotes\" and numbers as 0.5";
}

}  // namespace

std::string screen_toml(const std::string& text, const std::string& name) { return Screen(text, name).run(); }

void refuse_toml_line(const std::string& text, const std::string& name, std::size_t line, const std::string& why) {
  const std::vector<std::string> lines = split(text, '\n');
  line = std::clamp<std::size_t>(line, 1, lines.size());
  throw InputError(fmt::format("{}:{}: {} is not valid TOML ({}); {}", name, line, in_quotes(trimmed(lines[line - 1])),
                               why, likely_mend(lines[line - 1])));
}

}  // namespace dyntrade

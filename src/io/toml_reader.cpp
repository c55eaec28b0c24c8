#include "io/toml_reader.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "io/faults.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "model/error.hpp"

namespace dyntrade {
namespace {

/// The offset of the last character of the string or comment that opens at `start`.
std::size_t end_of_literal(const std::string& text, std::size_t start) {
  const char opening = text[start];
  if (opening == '#') return std::min(text.find('\n', start), text.size()) - 1;
  const std::string closing(text.compare(start, 3, std::string(3, opening)) == 0 ? 3 : 1, opening);
  for (std::size_t at = start + closing.size(); at < text.size(); ++at) {
    if (opening == '"' && text[at] == '\\') {
      ++at;
    } else if (text.compare(at, closing.size(), closing) == 0) {
      return closing.size() == 1 ? at : std::min(text.find_first_not_of(opening, at), text.size()) - 1;
    }
  }
  return text.size() - 1;
}

[[noreturn]] void refuse(const std::string& text, std::size_t offset, const std::string& name, const std::string& why) {
  const auto line = 1 + std::count(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(offset), '\n');
  throw InputError(fmt::format("{}:{}: {}", name, line, why));
}

/// toml++ recurses once for each part of a dotted key, without a bound.
void check_nesting(const std::string& text, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'' || letter == '#') at = end_of_literal(text, at);
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') brackets = std::max(0, brackets - 1);
    if (letter == '.') ++dots;
    if (letter == '=' || letter == ',' || letter == '\n') dots = 0;
    if (brackets > limits::nesting || dots >= limits::nesting) {
      refuse(text, at, name, fmt::format("nested deeper than the limit of {} levels; flatten it", limits::nesting));
    }
  }
}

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

toml::table parse_document(const std::string& text, const std::string& name) {
  check_nesting(text, name);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw InputError(fmt::format("{}:{}: {} is not valid TOML ({}); {}", name, line,
                                 in_quotes(trimmed(lines[line - 1])), error.description(),
                                 likely_mend(lines[line - 1])));
  }
}

struct Member {
  std::string key;
  const toml::node* node;
};

/// toml++ keeps a table sorted by key.
void sort_as_written(std::vector<Member>& members) {
  std::stable_sort(members.begin(), members.end(),
                   [](const Member& a, const Member& b) { return a.node->source().begin < b.node->source().begin; });
}

Value to_value(const toml::node& node, const std::string& name) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* integer = node.as_integer()) return integer->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* text = node.as_string()) return text->get();
  std::vector<Value> items;
  if (const auto* list = node.as_array()) {
    for (const toml::node& item : *list) items.push_back(to_value(item, name));
    return Value::list(std::move(items));
  }
  if (!node.is_table()) {
    throw InputError(fmt::format("{}:{}: no key takes a date; count years from 1", name, node.source().begin.line));
  }
  std::vector<Member> members;
  for (const auto& [key, member] : *node.as_table()) members.push_back({std::string(key.str()), &member});
  sort_as_written(members);
  std::vector<std::string> names;
  for (const Member& member : members) {
    names.push_back(member.key);
    items.push_back(to_value(*member.node, name));
  }
  return Value::table(std::move(names), std::move(items));
}

void flatten(const toml::table& table, const std::string& prefix, std::vector<Member>& leaves) {
  for (const auto& [key, node] : table) {
    const std::string dotted = prefix + std::string(key.str());
    const toml::table* inner = node.as_table();
    if (inner != nullptr && !inner->is_inline() && !inner->empty()) {
      flatten(*inner, dotted + ".", leaves);
    } else {
      leaves.push_back({dotted, &node});
    }
  }
}

}  // namespace

std::vector<TomlEntry> read_toml(const std::string& text, const std::string& name) {
  const toml::table document = parse_document(text, name);
  std::vector<Member> leaves;
  flatten(document, "", leaves);
  sort_as_written(leaves);
  std::vector<TomlEntry> entries;
  entries.reserve(leaves.size());
  for (const auto& [key, node] : leaves) {
    entries.push_back({key, to_value(*node, name), static_cast<int>(node->source().begin.line)});
  }
  return entries;
}

Value read_toml_value(const std::string& text) {
  std::vector<TomlEntry> entries = read_toml("value = " + text, "value");
  if (entries.size() != 1) throw InputError(in_quotes(text) + " is more than one value");
  return std::move(entries[0].value);
}

}  // namespace dyntrade

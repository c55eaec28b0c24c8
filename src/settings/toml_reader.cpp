#include "settings/toml_reader.hpp"

#include <algorithm>

#include <toml++/toml.h>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "settings/toml_screen.hpp"

namespace dyntrade {
namespace {

toml::table parse_document(const std::string& text, const std::string& name) {
  const std::string screened = screen_toml(text, name);
  try {
    return toml::parse(screened);
  } catch (const toml::parse_error& error) {
    refuse_toml_line(text, name, error.source().begin.line, std::string(error.description()));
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
    throw InputError(fmt::format("{}:{}: no key takes a date; give the year alone", name, node.source().begin.line));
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

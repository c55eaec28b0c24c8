#include "settings/keys.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/number_text.hpp"
#include "base/text.hpp"

namespace dyntrade {
namespace {

bool is_placeholder(const std::string& part) { return part == "NAME" || part == "CODE"; }

/// Whether `parts` are the first parts of `pattern`.
bool starts_pattern(const std::vector<std::string>& parts, const std::vector<std::string>& pattern) {
  return parts.size() <= pattern.size() && std::equal(parts.begin(), parts.end(), pattern.begin(),
                                                      [](const std::string& part, const std::string& wanted) {
                                                        return is_placeholder(wanted) ? !part.empty() : part == wanted;
                                                      });
}

bool is_list(Type type) { return type == Type::numbers || type == Type::integers || type == Type::texts; }

std::string what_it_takes(const Key& key) {
  std::string kind;
  if (key.type == Type::boolean) kind = "true or false";
  if (key.type == Type::number_or_csv) kind = "the name of a .csv file, or a number";
  if (key.type == Type::number) kind = "a number";
  if (key.type == Type::integer) kind = "a whole number";
  if (key.type == Type::numbers) kind = "a list of numbers";
  if (key.type == Type::integers) kind = "a list of whole numbers";
  if (key.type == Type::text) kind = key.choices.empty() ? "text" : "one of";
  if (key.type == Type::texts) kind = key.choices.empty() ? "a list of names" : "a list of";
  std::vector<std::string> choices;
  for (const std::string& choice : key.choices) choices.push_back(Value(choice).to_toml());
  const std::string bounds = choices.empty() ? key.range.describe() : listed(choices, choices.size());
  return bounds.empty() ? kind : kind + " " + bounds;
}

std::optional<Value> as_text(const Key& key, const Value& value) {
  // A folder or a country may well be called 2011.
  if (!value.is_text() && value.kind() != Value::Kind::integer) return std::nullopt;
  const std::string text(trimmed(value.to_string()));
  if (key.choices.empty()) return text;
  const auto plain = [](std::string word) {
    std::ranges::replace(word, '_', '-');
    return lower_case(word);
  };
  for (const std::string& choice : key.choices) {
    if (plain(choice) == plain(text)) return choice;
  }
  return std::nullopt;
}

std::optional<Value> as_single(const Key& key, const Value& value) {
  if (key.type == Type::text || key.type == Type::texts) return as_text(key, value);
  if (key.type == Type::boolean) return value.kind() == Value::Kind::boolean ? std::optional(value) : std::nullopt;
  if (key.type == Type::number_or_csv && value.is_text()) {
    // Any suffix will do, so that the reader can name a format that it lacks. A path may go on into an archive.
    for (const std::filesystem::path& part : std::filesystem::path(lower_case(trimmed(value.text())))) {
      const bool has_suffix =
          part.extension().string().find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos;
      if (has_suffix && !read_number(value.text()).is_number()) return value;
    }
  }
  const double number = value.number();
  if (!value.is_number() || !key.range.contains(number)) return std::nullopt;
  if (key.type != Type::integer && key.type != Type::integers) return number;
  if (number != std::floor(number) || std::abs(number) > std::numeric_limits<int>::max()) return std::nullopt;
  return static_cast<int>(number);
}

std::optional<Value> as_declared(const Key& key, const Value& value) {
  if (key.type == Type::any) return value;
  if (!is_list(key.type)) return as_single(key, value);
  std::vector<Value> items = value.is_list() ? value.items() : std::vector{value};
  if (value.is_text() && key.type != Type::numbers) {
    // As typed after --set: USA,CAN. Among numbers that comma could be a decimal mark.
    items.clear();
    for (const std::string& word : split(value.text(), ',')) {
      items.push_back(key.type == Type::texts ? Value(word) : parse_value(word));
    }
  }
  for (Value& item : items) {
    const std::optional<Value> converted = as_single(key, item);
    if (!converted) return std::nullopt;
    item = *converted;
  }
  return Value::list(std::move(items));
}

/// The keys that a declared name stands for, given the names that the user chose.
std::vector<std::string> instances(const std::vector<std::string>& pattern, const Settings& settings) {
  std::vector<std::string> keys{pattern[0]};
  for (std::size_t i = 1; i < pattern.size(); ++i) {
    std::vector<std::string> longer;
    for (const std::string& key : keys) {
      const std::vector<std::string> names =
          is_placeholder(pattern[i]) ? settings.children(key) : std::vector{pattern[i]};
      for (const std::string& name : names) longer.push_back(key + "." + name);
    }
    keys = std::move(longer);
  }
  return keys;
}

std::string as_comment(const std::string& text) {
  constexpr std::size_t width = 110;
  std::string lines;
  std::string line = "#";
  for (const std::string& word : split(text, ' ')) {
    if (line.size() + word.size() >= width) lines += std::exchange(line, "#") + "\n";
    line += " " + word;
  }
  return lines + line + "\n";
}

}  // namespace

std::string Range::describe() const {
  const bool has_low = std::isfinite(low);
  const bool has_high = std::isfinite(high);
  if (has_low && has_high && low_included && high_included) return fmt::format("from {} to {}", low, high);
  const std::string lower = has_low ? fmt::format("{} {}", low_included ? "no less than" : "above", low) : "";
  const std::string upper = has_high ? fmt::format("{} {}", high_included ? "up to" : "below", high) : "";
  return lower + (has_low && has_high ? " and " : "") + upper;
}

Key optional_key(std::string name, Type type, Value example, std::string meaning, Range range) {
  return {std::move(name), type, std::nullopt, range, {}, std::move(meaning), std::move(example)};
}

Key key_with_default(std::string name, Type type, Value fallback, std::string meaning, Range range) {
  return {std::move(name), type, std::move(fallback), range, {}, std::move(meaning)};
}

Key one_of(std::vector<std::string> choices, Key key) {
  key.choices = std::move(choices);
  return key;
}

Keys::Keys(std::vector<Key> keys) : keys_(std::move(keys)) {
  for (const Key& key : keys_) parts_.push_back(split(key.name, '.'));
}

const Key* Keys::find(const std::string& key) const {
  const std::vector<std::string> parts = split(key, '.');
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    if (parts.size() == parts_[k].size() && starts_pattern(parts, parts_[k])) return &keys_[k];
  }
  return nullptr;
}

bool Keys::is_table(const std::string& key) const {
  const std::vector<std::string> parts = split(key, '.');
  return std::ranges::any_of(parts_, [&](const std::vector<std::string>& pattern) {
    return parts.size() < pattern.size() && starts_pattern(parts, pattern);
  });
}

std::string Keys::unknown_key_message(const std::string& key) const {
  const std::vector<std::string> parts = split(key, '.');
  std::vector<std::string> candidates;
  std::vector<std::string> same_ending;
  for (const std::vector<std::string>& pattern : parts_) {
    std::string candidate;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      const bool chosen = is_placeholder(pattern[i]) && parts.size() == pattern.size() && !parts[i].empty();
      candidate += (i > 0 ? "." : "") + (chosen ? parts[i] : pattern[i]);
    }
    // The right key in the wrong table is likelier than a misspelling.
    if (pattern.back() == lower_case(parts.back())) same_ending.push_back(candidate);
    candidates.push_back(std::move(candidate));
  }
  return fmt::format("unknown key {}; the nearest is {}", in_quotes(key),
                     in_quotes(nearest(key, same_ending.empty() ? candidates : same_ending)));
}

Settings Keys::resolve(const Settings& settings) const {
  Settings resolved;
  Faults faults;
  for (const auto& [name, value, origin] : settings.entries()) {
    const Key* key = find(name);
    if (value == Value() && is_table(name)) {
      // An empty [model] says nothing, but an empty [shock.war] was meant to say something.
      const std::vector<std::string> parts = split(name, '.');
      const auto named_by_user = [&](const std::vector<std::string>& pattern) {
        return starts_pattern(parts, pattern) && is_placeholder(pattern[parts.size() - 1]);
      };
      if (std::ranges::any_of(parts_, named_by_user)) {
        faults.add(origin.place, fmt::format("the table {} is empty; fill it or remove it", in_quotes(name)));
      }
    } else if (key == nullptr) {
      // The search for the nearest key is too slow to repeat without end.
      faults.add(origin.place, faults.count() < 200 ? unknown_key_message(name) : "unknown key " + in_quotes(name));
    } else if (const std::optional<Value> converted = as_declared(*key, value)) {
      resolved.set(name, *converted, origin);
    } else {
      const std::string given = value.is_text() ? "the text " + in_quotes(value.text()) : in_quotes(value.to_toml());
      const bool needless_quotes = value.is_text() && as_declared(*key, parse_value(value.text())).has_value();
      faults.add(origin.place, fmt::format("{} is {}; it must be {}{}", name, given, what_it_takes(*key),
                                           needless_quotes ? ", so remove the quotes" : ""));
    }
  }
  faults.throw_if_any();
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    const std::optional<Value>& fallback = keys_[k].default_value;
    if (!fallback) continue;
    for (const std::string& name : instances(parts_[k], resolved)) {
      if (resolved.has(name)) continue;
      resolved.set(name, as_declared(keys_[k], *fallback).value_or(*fallback), Origin::by_default());
    }
  }
  return resolved;
}

Settings Keys::in_declared_order(const Settings& resolved) const {
  std::vector<Setting> entries = resolved.entries();
  std::map<std::string, long> table_order;
  for (const Key& key : keys_) table_order.try_emplace(key.name.substr(0, key.name.find('.')), table_order.size());
  std::map<std::array<long, 4>, const Setting*> ordered;
  for (const Setting& entry : entries) {
    const long top = table_order[entry.key.substr(0, entry.key.find('.'))];
    const long table =
        table_order.try_emplace(entry.key.substr(0, entry.key.rfind('.')), table_order.size()).first->second;
    ordered[{top, table, find(entry.key) - keys_.data(), &entry - entries.data()}] = &entry;
  }
  Settings result;
  for (const auto& [rank, entry] : ordered) result.set(entry->key, entry->value, entry->origin);
  return result;
}

std::string Keys::starting_scenario(const Settings& chosen) const {
  // TOML allows a table one heading, so its keys are kept together wherever they were declared.
  std::vector<std::pair<std::string, std::string>> tables;
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    const Key& key = keys_[k];
    const std::vector<std::string> names = instances(parts_[k], chosen);
    // A key such as shock.NAME.where.NAME stands with the shock that was chosen.
    const std::vector<std::string> parents =
        instances({parts_[k].begin(), parts_[k].end() - (parts_[k].size() > 1 ? 1 : 0)}, chosen);
    const bool has_parent = parts_[k].size() > 1 && !parents.empty();
    const std::string name = !names.empty() ? names[0] : has_parent ? parents[0] + '.' + parts_[k].back() : key.name;
    const std::size_t dot = name.rfind('.');
    const std::string table = dot == std::string::npos ? "" : name.substr(0, dot);
    const auto open = std::ranges::find_if(tables, [&](const auto& entry) { return entry.first == table; });
    std::string& text = (open != tables.end() ? *open : tables.emplace_back(table, "")).second;
    const std::string takes = what_it_takes(key);
    const bool informative = !key.choices.empty() || !key.range.describe().empty();
    text += as_comment(key.meaning + (informative ? " (" + takes + ")" : ""));
    const Setting* setting = chosen.find(name);
    const Value shown = setting != nullptr ? setting->value : key.default_value.value_or(key.example.value_or("..."));
    text += fmt::format("{}{} = {}\n", setting != nullptr ? "" : "#   ", name.substr(dot + 1), shown.to_toml());
  }
  std::string whole;
  for (const auto& [table, text] : tables) {
    if (!table.empty()) whole += fmt::format("\n{}[{}]\n", table.find("NAME") == std::string::npos ? "" : "# ", table);
    whole += text;
  }
  return whole;
}

std::string Keys::markdown_table(const std::string& prefix) const {
  std::string text = "| key | value | default | meaning |\n|---|---|---|---|\n";
  for (const Key& key : keys_) {
    if (!key.name.starts_with(prefix)) continue;
    const std::string fallback = key.default_value ? "`" + key.default_value->to_toml() + "`" : "";
    text += fmt::format("| `{}` | {} | {} | {} |\n", key.name, what_it_takes(key), fallback, key.meaning);
  }
  return text;
}

}  // namespace dyntrade

#include "settings/settings.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/temporary_tables.hpp"
#include "parallel/communicator.hpp"
#include "settings/toml_reader.hpp"

namespace dyntrade {

Settings Settings::read(const Communicator& ranks, const std::filesystem::path& file) {
  std::string bytes;
  ranks.on_root([&] { bytes = read_bytes(file, limits::scenario_bytes); });
  ranks.broadcast(bytes);
  return parse(bytes, file);
}

Settings Settings::parse(const std::string& toml, const std::filesystem::path& file) {
  Settings settings;
  for (const TomlEntry& entry : read_toml(decode_text(toml, file.string()).text, file.string())) {
    const Origin origin = Origin::in_file(fmt::format("{}:{}", file.string(), entry.line), file);
    // TOML tells "model.theta" in quotes from the key theta of [model], and we do not.
    if (const Setting* earlier = settings.find(entry.key)) {
      throw InputError(fmt::format("{}: {} is also set at {}; keep one of them", origin.place, in_quotes(entry.key),
                                   earlier->origin.place));
    }
    settings.set(entry.key, entry.value, origin);
  }
  return settings;
}

void Settings::set(const std::string& key, const Value& value, const Origin& origin) {
  if (std::ranges::count(key, '.') >= limits::nesting) {
    throw InputError(fmt::format("{}: the key {} has more than the limit of {} parts; shorten it", origin.place,
                                 in_quotes(key), limits::nesting));
  }
  if (value.is_table() && !key.starts_with("sweep.")) {
    for (std::size_t i = 0; i < value.items().size(); ++i) set(key + "." + value.names()[i], value.items()[i], origin);
    if (!below(key + ".").empty()) return;
  }
  for (const Entry* entry : below(key + ".")) entries_.erase(std::string(entry->setting.key));
  for (std::size_t dot = key.find('.'); dot != std::string::npos; dot = key.find('.', dot + 1)) {
    const auto parent = entries_.find(key.substr(0, dot));
    if (parent == entries_.end()) continue;
    if (parent->second.setting.value != Value()) {
      throw InputError(fmt::format("{}: {} cannot be set, because {} is a value ({}); keep one of them", origin.place,
                                   in_quotes(key), in_quotes(parent->first), parent->second.setting.origin.place));
    }
    entries_.erase(parent);
  }
  const auto [entry, is_new] = entries_.try_emplace(key);
  entry->second.setting = {key, value, origin};
  if (is_new) entry->second.order = next_order_++;
}

void Settings::replace_path(const std::string& key, const std::string& path) {
  Origin origin = at(key).origin;
  origin.folder.clear();
  set(key, path, origin);
}

void Settings::assign(const std::string& assignment) {
  const std::string text = decode_text(assignment, "--set").text;
  const std::size_t equals = text.find('=');
  std::string key(trimmed(std::string_view(text).substr(0, equals)));
  std::erase(key, '"');
  if (equals == std::string::npos || key.empty()) {
    throw InputError(fmt::format("--set {}: write KEY=VALUE, such as model.theta=4", in_quotes(text)));
  }
  set(key, parse_value(text.substr(equals + 1)), Origin::flag("--set"));
}

void Settings::erase(const std::string& key) {
  for (const Entry* entry : below(key + ".")) entries_.erase(std::string(entry->setting.key));
  entries_.erase(key);
}

std::vector<Setting> Settings::take(const std::string& table) {
  if (const Setting* whole = find(table); whole != nullptr && !whole->value.is_table()) {
    throw InputError(fmt::format("{} must be a table: write [{}] on a line of its own", place(table), table));
  }
  std::vector<Setting> taken;
  for (const Entry* entry : below(table + ".")) {
    taken.push_back(entry->setting);
    taken.back().key.erase(0, table.size() + 1);
  }
  erase(table);
  return taken;
}

std::vector<const Settings::Entry*> Settings::below(const std::string& prefix) const {
  std::vector<const Entry*> found;
  for (auto at = entries_.lower_bound(prefix); at != entries_.end() && at->first.starts_with(prefix); ++at) {
    found.push_back(&at->second);
  }
  std::sort(found.begin(), found.end(), [](const Entry* a, const Entry* b) { return a->order < b->order; });
  return found;
}

std::vector<Setting> Settings::entries() const {
  std::vector<Setting> all;
  for (const Entry* entry : below("")) all.push_back(entry->setting);
  return all;
}

const Setting* Settings::find(const std::string& key) const {
  const auto found = entries_.find(key);
  return found == entries_.end() ? nullptr : &found->second.setting;
}

std::vector<std::string> Settings::children(const std::string& table) const {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Entry* entry : below(table + ".")) {
    const std::string rest = entry->setting.key.substr(table.size() + 1);
    const std::string name = rest.substr(0, rest.find('.'));
    if (seen.insert(name).second) names.push_back(name);
  }
  return names;
}

const Setting& Settings::at(const std::string& key) const {
  const Setting* setting = find(key);
  if (setting == nullptr) throw InputError(fmt::format("{} is not set: add it to the scenario", key));
  return *setting;
}

std::vector<double> Settings::numbers(const std::string& key) const {
  std::vector<double> result;
  for (const Value& item : at(key).value.items()) result.push_back(item.number());
  return result;
}

std::vector<std::string> Settings::texts(const std::string& key) const {
  std::vector<std::string> result;
  for (const Value& item : at(key).value.items()) result.push_back(item.text());
  return result;
}

std::string Settings::place(const std::string& key) const {
  const Setting* setting = find(key);
  if (const auto members = below(key + "."); !members.empty()) setting = &members[0]->setting;
  return setting == nullptr ? key : setting->origin.place + ": " + key;
}

std::string Settings::to_toml() const {
  // Keys outside any table come first, and each table appears once.
  std::vector<std::string> sections(1);
  std::map<std::string, std::size_t> section_of{{"", 0}};
  for (const Entry* entry : below("")) {
    const std::string& key = entry->setting.key;
    std::vector<std::string> parts = split(key, '.');
    if (key.starts_with("sweep.")) parts = {"sweep", key.substr(key.find('.') + 1)};
    std::string table;
    for (std::size_t i = 0; i + 1 < parts.size(); ++i) table += (i > 0 ? "." : "") + toml_key(parts[i]);
    const auto [section, is_new] = section_of.try_emplace(table, sections.size());
    if (is_new) sections.push_back("[" + table + "]\n");
    sections[section->second] += toml_key(parts.back()) + " = " + entry->setting.value.to_toml() + "\n";
  }
  std::string text;
  for (const std::string& section : sections) text += (text.empty() ? "" : "\n") + section;
  return without_temporary_folders(text);
}

Value parse_value(const std::string& text) {
  const std::string bare(trimmed(text));
  try {
    // A '#' would start a comment and silently drop the rest of a bare word.
    if (bare.find('#') == std::string::npos || bare.find_first_of("\"'") != std::string::npos) {
      return read_toml_value(bare);
    }
  } catch (const InputError&) {
    // A shell strips the quotes from text, and TOML has no numbers such as .5.
  }
  if (bare.starts_with('[') && bare.ends_with(']') && bare.find('[', 1) == std::string::npos) {
    std::vector<Value> items;
    for (const std::string& item : split(bare.substr(1, bare.size() - 2), ',')) items.push_back(parse_value(item));
    return Value::list(std::move(items));
  }
  char* end = nullptr;
  const double number = std::strtod(bare.c_str(), &end);
  const bool decimal = bare.find('.') != std::string::npos && bare.find_first_of("xX") == std::string::npos;
  return decimal && *end == '\0' ? Value(number) : Value(bare);
}

}  // namespace dyntrade

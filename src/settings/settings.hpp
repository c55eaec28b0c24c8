#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "settings/value.hpp"

namespace dyntrade {

class Communicator;

/// Where a value was given.
struct Origin {
  enum class Kind {
    by_default,
    /// A call of Settings::set in a program of the user's.
    program,
    command_line,
    file,
    /// The default of the earlier release that began the checkpoint or sweep which this run continues.
    earlier_release
  };

  /// Such as "scenario.toml:12" or "--set": the start of any message about the value.
  std::string place = "Settings::set";
  /// What a relative path in the value is relative to; empty for the working directory.
  std::filesystem::path folder;
  Kind kind = Kind::program;

  static Origin by_default() { return {"default", {}, Kind::by_default}; }
  static Origin flag(std::string name) { return {std::move(name), {}, Kind::command_line}; }
  static Origin in_file(std::string where, const std::filesystem::path& file) {
    return {std::move(where), file.parent_path(), Kind::file};
  }
  bool is_default() const { return kind == Kind::by_default; }
};

struct Setting {
  std::string key;
  Value value;
  Origin origin;
};

/// A scenario of any model as dotted keys, such as "model.theta", each with its value and origin. Tables are
/// flattened, however they were written; only an empty one, or an inline one under [sweep], stays a value.
/// Keys (settings/keys.hpp) checks the names, types and ranges.
class Settings {
 public:
  /// Collective: rank 0 reads the file, and every rank gets the same settings or the same InputError.
  static Settings read(const Communicator& ranks, const std::filesystem::path& file);
  /// `file` names the text in messages, and its folder anchors relative paths.
  static Settings parse(const std::string& toml, const std::filesystem::path& file = "scenario");

  /// Replaces whatever the key held. A table adds its members to those already there.
  void set(const std::string& key, const Value& value, const Origin& origin = {});
  /// Puts a path that needs no folder, being absolute or a built-in name, in place of the key's.
  void replace_path(const std::string& key, const std::string& path);
  /// "KEY=VALUE", as given to --set.
  void assign(const std::string& assignment);
  /// Removes the key and every key below it.
  void erase(const std::string& key);
  /// Removes a table and returns its keys without the prefix, in the order written: take("sweep") gives
  /// "model.theta" whether or not the file had it in quotes.
  std::vector<Setting> take(const std::string& table);

  /// In the order written.
  std::vector<Setting> entries() const;
  const Setting* find(const std::string& key) const;
  bool has(const std::string& key) const { return find(key) != nullptr; }
  /// Whether the user set the key, rather than leaving it to its default.
  bool is_given(const std::string& key) const { return has(key) && !find(key)->origin.is_default(); }
  /// The names directly below a table, in the order written: children("shock") are the shocks.
  std::vector<std::string> children(const std::string& table) const;

  /// These throw InputError where the key is absent. Their types are sure only after Keys::resolve.
  const Setting& at(const std::string& key) const;
  bool boolean(const std::string& key) const { return at(key).value.boolean(); }
  int integer(const std::string& key) const { return static_cast<int>(at(key).value.integer()); }
  double number(const std::string& key) const { return at(key).value.number(); }
  const std::string& text(const std::string& key) const { return at(key).value.text(); }
  std::vector<double> numbers(const std::string& key) const;
  std::vector<std::string> texts(const std::string& key) const;
  /// The text as a path, taken from the folder of the file that gave it.
  std::filesystem::path path(const std::string& key) const { return at(key).origin.folder / text(key); }

  /// "scenario.toml:12: model.theta", to start a message about the key.
  std::string place(const std::string& key) const;

  /// Parsing it gives the same keys and values.
  std::string to_toml() const;

 private:
  struct Entry {
    Setting setting;
    long order = 0;
  };
  std::vector<const Entry*> below(const std::string& prefix) const;

  std::map<std::string, Entry> entries_;
  long next_order_ = 0;
};

/// A value as typed on a command line or in a cell: TOML, or else bare text, or a list of bare words in brackets.
Value parse_value(const std::string& text);

}  // namespace dyntrade

#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>

namespace dyntrade {

class Hdf5Reader;
class Hdf5Writer;
class Settings;
class Value;

/// A file that a scenario reads, and the key that leads to it.
struct InputFile {
  std::string key;
  std::filesystem::path path;
  /// False for a file that earlier releases left out of their identities.
  bool was_always_recorded = true;
};

/// What a checkpoint belongs to: every setting, and the contents of every file read, under names fit for a message.
class Identity {
 public:
  void add(const std::string& name, const std::string& value);
  /// Keys that lead to one of `files` count by its contents, so that data may move.
  void add_settings(const Settings& settings, std::span<const InputFile> files);
  void add_file(const InputFile& file);
  void erase(const std::string& name) { values_.erase(name); }
  /// Empty where it has no such entry.
  std::string value(const std::string& name) const { return records(name) ? values_.at(name) : ""; }
  bool records(const std::string& name) const { return values_.contains(name); }

  /// Throws an InputError that says where `saved`, read from `place`, differs from this, and ends with `mend`.
  void require_same(const Identity& saved, const std::string& place, const std::string& mend) const;

  /// Equal for identities that record just the same.
  std::string checksum() const;

  void write(Hdf5Writer& file) const;
  static Identity read(const Hdf5Reader& file);

 private:
  std::map<std::string, std::string> values_;
  /// What work saved by an earlier release need not have: keys left at their default, and entries added since.
  std::set<std::string> optional_;
  /// The keys that lead to pipes. What earlier releases recorded for these says nothing of the contents.
  std::set<std::string> piped_keys_;
};

/// A value as text, in which 4 and 4.0 are the same.
std::string plain_text(const Value& value);

/// A short text that changes whenever `bytes` do. It finds accidents, and is no defence against forgery.
std::string digest(std::string_view bytes);

}  // namespace dyntrade

#include "restart/identity.hpp"

#include <algorithm>
#include <cstdint>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/formats/formats.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "files/pipes.hpp"
#include "files/temporary_tables.hpp"
#include "settings/settings.hpp"

namespace dyntrade {
namespace {

/// FNV-1a. Checkpoints store it, so it must never change.
class Checksum {
 public:
  Checksum& add(std::string_view bytes) {
    for (const char byte : bytes) hash_ = (hash_ ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
    return *this;
  }
  std::string text() const { return fmt::format("checksum {:016x}", hash_); }

 private:
  std::uint64_t hash_ = 0xCBF29CE484222325;
};

/// A file may be too large to hold.
std::string file_digest(const std::filesystem::path& path) {
  const TableFile file{.name = path.string(), .path = path};
  Checksum checksum;
  formats::stream_raw(file, [&](std::string_view block, double) {
    checksum.add(block);
    return true;
  });
  return checksum.text();
}

bool is_pipe(const std::filesystem::path& path) {
  std::error_code absent;
  return is_kept_pipe(path) || std::filesystem::is_other(path, absent);
}

std::string pipe_entry(const std::string& key) { return "the pipe of " + key; }

}  // namespace

std::string plain_text(const Value& value) {
  if (value.is_number()) return value.number() == 0 ? "0" : fmt::format("{}", value.number());
  if (!value.is_list()) return without_temporary_folders(value.to_string());
  std::string items;
  for (const Value& item : value.items()) items += (items.empty() ? "" : ", ") + plain_text(item);
  return "[" + items + "]";
}

std::string digest(std::string_view bytes) { return Checksum().add(bytes).text(); }

void Identity::add(const std::string& name, const std::string& value) {
  constexpr std::size_t longest = 200;
  values_[name] = value.size() <= longest ? value : "a long value with " + digest(value);
}

void Identity::add_settings(const Settings& settings, std::span<const InputFile> files) {
  for (const Setting& setting : settings.entries()) {
    const bool names_file = std::ranges::count(files, setting.key, &InputFile::key) > 0;
    if (names_file || setting.value == Value()) continue;
    add(setting.key, plain_text(setting.value));
    if (setting.origin.is_default()) optional_.insert(setting.key);
  }
  for (const InputFile& file : files) add_file(file);
}

void Identity::add_file(const InputFile& file) {
  const bool piped = is_pipe(file.path);
  const std::filesystem::path outer = piped ? file.path : containing_file(file.path);
  std::string contents = "unreadable";
  try {
    contents = piped ? digest(read_pipe(outer)) : file_digest(outer);
  } catch (const InputError&) {
    // Its reader reports that better, and in a sweep it makes only some cases invalid.
  }
  const std::string name =
      piped ? pipe_entry(file.key) : fmt::format("the file {} of {}", file.path.filename().string(), file.key);
  add(name, contents);
  if (piped) piped_keys_.insert(file.key);
  if (piped || !file.was_always_recorded) optional_.insert(name);
  if (outer == file.path) return;
  // The checksum is of the whole archive or workbook, so the table is known by that and its place there.
  const std::string part = "the part of the archive or workbook in " + file.key;
  add(part, file.path.lexically_relative(outer).generic_string());
  optional_.insert(part);
}

void Identity::require_same(const Identity& saved, const std::string& place, const std::string& mend) const {
  if (values_ == saved.values_) return;
  std::set<std::string> names;
  for (const Identity* side : {this, &saved}) {
    for (const auto& entry : side->values_) names.insert(entry.first);
  }
  const auto value_in = [](const Identity& side, const std::string& name) {
    const auto found = side.values_.find(name);
    return found == side.values_.end() ? "not set" : found->second;
  };
  std::string differences;
  for (const std::string& name : names) {
    const std::string before = value_in(saved, name);
    const std::string now = value_in(*this, name);
    const auto stood_for_pipe = [&](const std::string& key) {
      // Those releases could not tell that the path had been a pipe, and might look for a folder's files there.
      const bool is_blank = before == "unreadable" || before == digest("");
      return is_blank && name.starts_with("the file ") && name.ends_with(" of " + key);
    };
    if (before == now || (optional_.contains(name) && !saved.records(name))) continue;
    if (std::ranges::any_of(piped_keys_, stood_for_pipe)) continue;
    differences += fmt::format("  {}: {} there, {} here\n", name, before, now);
  }
  if (differences.empty()) return;
  throw InputError(fmt::format("{} belongs to another scenario or other data:\n{}{}", place, differences, mend));
}

std::string Identity::checksum() const {
  Checksum checksum;
  for (const auto& [name, value] : values_) checksum.add(name).add("=").add(value).add("\n");
  return checksum.text();
}

void Identity::write(Hdf5Writer& file) const {
  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const auto& [name, value] : values_) {
    names.push_back(name);
    values.push_back(value);
  }
  file.write("/identity/names", names, "The settings and input files that a later run must share to go on");
  file.write("/identity/values", values);
}

Identity Identity::read(const Hdf5Reader& file) {
  const std::vector<std::string> names = file.strings("/identity/names");
  file.require_shape("/identity/values", {names.size()});
  const std::vector<std::string> values = file.strings("/identity/values");
  Identity identity;
  for (std::size_t i = 0; i < names.size(); ++i) identity.values_[names[i]] = values[i];
  return identity;
}

}  // namespace dyntrade

#include "restart/identity.hpp"

#include <algorithm>
#include <cstdint>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "files/formats/formats.hpp"
#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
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

/// A table within an archive has the checksum of the whole archive, which may be too large to hold.
std::string file_digest(const std::filesystem::path& path) {
  const TableFile file{.name = path.string(), .path = containing_file(path)};
  if (std::error_code absent; !std::filesystem::is_regular_file(file.path, absent))
    return digest(read_bytes(path, limits::csv_bytes));
  Checksum checksum;
  formats::stream_raw(file, [&](std::string_view block, double) {
    checksum.add(block);
    return true;
  });
  return checksum.text();
}

}  // namespace

std::string plain_text(const Value& value) {
  if (value.is_number()) return value.number() == 0 ? "0" : fmt::format("{}", value.number());
  if (!value.is_list()) return value.to_string();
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
    if (setting.origin.is_default()) defaults_.insert(setting.key);
  }
  for (const InputFile& file : files) add_file(file);
}

void Identity::add_file(const InputFile& file) {
  std::string contents = "unreadable";
  try {
    contents = file_digest(file.path);
  } catch (const InputError&) {
    // Its reader reports that better, and in a sweep it makes only some cases invalid.
  }
  add(fmt::format("the file {} of {}", file.path.filename().string(), file.key), contents);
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
    if (before == now || (defaults_.contains(name) && !saved.values_.contains(name))) continue;
    differences += fmt::format("  {}: {} there, {} here\n", name, before, now);
  }
  if (differences.empty()) return;
  throw InputError(fmt::format("{} belongs to another scenario or other data:\n{}{}", place, differences, mend));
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

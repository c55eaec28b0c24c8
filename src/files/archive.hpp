#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "files/hdf5_reader.hpp"
#include "files/hdf5_writer.hpp"
#include "parallel/spread.hpp"

/// Saver and Loader have the same methods, so that one description of a file's layout both writes and reads it.
namespace dyntrade::archive {

/// Any one value that changes, changes it. It finds accidents, and is no defence against forgery.
class Checksum {
 public:
  void add(std::int64_t value) { state_ = std::rotl((state_ ^ static_cast<std::uint64_t>(value)) * fnv_prime, 29); }
  void add(int value) { add(std::int64_t{value}); }
  void add(double value) { add(std::isnan(value) ? -1 : std::bit_cast<std::int64_t>(value)); }
  void add(char letter) { add(std::int64_t{static_cast<unsigned char>(letter)}); }
  template <std::ranges::sized_range Range>
  void add(const Range& values) {
    add(static_cast<std::int64_t>(values.size()));
    add_each(values);
  }
  /// Without their count, for values that come in pieces.
  void add_each(const auto& values) {
    // A copy stays in a register.
    Checksum sum = *this;
    for (const auto& value : values) sum.add(value);
    *this = sum;
  }
  std::string text() const { return std::to_string(state_); }

 private:
  static constexpr std::uint64_t fnv_prime = 0x100000001b3;
  std::uint64_t state_ = fnv_prime;
};

/// How many values a list may have.
struct Length {
  static constexpr int any = -1;
  int count = any;
  bool or_empty = false;
};

/// The names of an enumeration's values, in its order.
using Names = std::vector<std::string_view>;

using Shape = std::vector<std::size_t>;

/// Among several ranks, every rank makes every call and rank 0 writes. `parts` and `stack` then take tables that those
/// ranks hold between them, and the other methods take rank 0's values.
class Saver {
 public:
  explicit Saver(Hdf5Writer& file) : Saver(&file, {}) {}
  /// Only rank 0 needs a file.
  Saver(Hdf5Writer* file, const Communicator& ranks) : file_(file), on_root_(ranks) {}
  /// Right on rank 0.
  const Checksum& checksum() const { return checksum_; }
  /// Among several ranks, a fault in writing is thrown only here.
  void finish() const { on_root_.finish(); }

  template <class Value>
  void list(const std::string& path, const std::vector<Value>& values, Length /*length*/, std::string_view about) {
    save(values, [&] { file_->write(path, values, about); });
  }
  void indices(const std::string& path, const std::vector<int>& values, Length length, int /*limit*/,
               std::string_view about) {
    list(path, values, length, about);
  }
  void table(const std::string& path, const Table& values, int /*rows*/, int /*columns*/, std::string_view about) {
    save(values.values(), [&] { file_->write(path, values, about); });
  }
  /// A table whose values, in order, are stored in another shape. It has `rows` rows.
  void array(const std::string& path, const Table& values, int /*rows*/, const Shape& shape, std::string_view about) {
    save(values.values(), [&] { file_->write_array(path, values.values(), shape, about); });
  }
  /// The same for a table that may be spread over the ranks.
  void parts(const std::string& path, const Table& values, int rows, const Shape& shape, std::string_view about) {
    if (on_root_.ranks().size() == 1) return array(path, values, rows, shape, about);
    stack(path, {&values, 1}, shape, about);
  }
  /// Several such tables of one size, stored one after another.
  void stack(const std::string& path, std::span<const Table> tables, const Shape& shape, std::string_view about);
  /// For what follows from the rest of the file, and so is left out of the checksum.
  void derived(const std::function<void(Hdf5Writer&)>& write) {
    on_root_([&] { write(*file_); });
  }
  void text(const std::string& path, const std::string& value, std::string_view about) {
    save(value, [&] { file_->write_text(path, value, about); });
  }

  template <class Value>
  void attribute(const std::string& object, const std::string& name, const Value& value) {
    save(value, [&] { file_->attribute(object, name, value); });
  }
  template <class Value>
  void attribute(const std::string& object, const std::string& name, const std::optional<Value>& value) {
    if (value) attribute(object, name, *value);
  }
  template <class Enumeration>
  void choice(const std::string& object, const std::string& name, Enumeration value, const Names& names) {
    attribute(object, name, std::string(names.begin()[static_cast<int>(value)]));
  }

 private:
  void save(const auto& values, const std::function<void()>& write) {
    on_root_(write);
    checksum_.add(values);
  }

  Hdf5Writer* file_;
  RootWork on_root_;
  Checksum checksum_;
};

class Loader {
 public:
  explicit Loader(const Hdf5Reader& file) : file_(&file) {}
  /// Remembers a part that the file lacks, as an older one may. If the checksum then fails, the part may have been lost
  /// instead, and `refuse_gaps` throws.
  void note_gap(const std::string& part) { gap_ = part; }
  void refuse_gaps() const {
    if (!gap_.empty()) file_->refuse(gap_ + " is missing, and the checksum does not match");
  }
  const Hdf5Reader& reader() const { return *file_; }
  const Checksum& checksum() const { return checksum_; }

  template <class Value>
  void list(const std::string& path, std::vector<Value>& values, Length length, std::string_view /*about*/) {
    if constexpr (std::is_same_v<Value, double>) values = file_->doubles(path);
    if constexpr (std::is_same_v<Value, int>) values = file_->integers(path);
    if constexpr (std::is_same_v<Value, std::string>) values = file_->strings(path);
    if (length.count != Length::any && !(length.or_empty && values.empty())) {
      file_->require_shape(path, {static_cast<std::size_t>(length.count)});
    }
    checksum_.add(values);
  }
  void indices(const std::string& path, std::vector<int>& values, Length length, int limit, std::string_view about) {
    list(path, values, length, about);
    if (std::ranges::any_of(values, [limit](int index) { return index < 0 || index >= limit; })) {
      file_->refuse(path + " has an index outside 0 to " + std::to_string(limit - 1));
    }
  }
  void table(const std::string& path, Table& values, int rows, int columns, std::string_view /*about*/) {
    values = file_->table(path, rows, columns);
    checksum_.add(values.values());
  }
  void array(const std::string& path, Table& values, int rows, const Shape& shape, std::string_view /*about*/) {
    const std::vector<double> stored = values_in_shape(path, shape);
    values = Table(rows, static_cast<int>(stored.size() / rows));
    std::ranges::copy(stored, values.values().begin());
  }
  void parts(const std::string& path, Table& values, int rows, const Shape& shape, std::string_view about) {
    array(path, values, rows, shape, about);
  }
  void stack(const std::string& path, std::vector<Table>& tables, const Shape& shape, std::string_view /*about*/) {
    const std::vector<double> stored = values_in_shape(path, shape);
    tables.assign(shape[0], Table(static_cast<int>(shape[1]), static_cast<int>(shape[2])));
    for (std::size_t k = 0; k < tables.size(); ++k) {
      std::copy_n(&stored[k * shape[1] * shape[2]], shape[1] * shape[2], tables[k].values().begin());
    }
  }
  void text(const std::string& path, std::string& value, std::string_view /*about*/) {
    value = file_->text(path);
    checksum_.add(value);
  }

  template <class Value>
  void attribute(const std::string& object, const std::string& name, Value& value) {
    if constexpr (std::is_same_v<Value, std::string>) {
      value = file_->text_attribute(object, name);
    } else if constexpr (std::is_same_v<Value, double>) {
      value = file_->double_attribute(object, name);
    } else {
      const std::int64_t stored = file_->integer_attribute(object, name);
      if (stored < 0 || stored > static_cast<std::int64_t>(std::numeric_limits<Value>::max())) refuse(object, name);
      value = static_cast<Value>(stored);
    }
    checksum_.add(value);
  }
  template <class Value>
  void attribute(const std::string& object, const std::string& name, std::optional<Value>& value) {
    if (file_->has_attribute(object, name)) attribute(object, name, value.emplace());
  }
  template <class Enumeration>
  void choice(const std::string& object, const std::string& name, Enumeration& value, const Names& names) {
    std::string stored;
    attribute(object, name, stored);
    const auto found = std::ranges::find(names, stored);
    if (found == names.end()) refuse(object, name);
    value = static_cast<Enumeration>(found - names.begin());
  }

 private:
  std::vector<double> values_in_shape(const std::string& path, const Shape& shape) {
    file_->require_shape(path, shape);
    std::vector<double> stored = file_->doubles(path);
    checksum_.add(stored);
    return stored;
  }

  [[noreturn]] void refuse(const std::string& object, const std::string& name) const {
    file_->refuse("the attribute " + name + " of " + object + " has an impossible value");
  }

  const Hdf5Reader* file_;
  std::string gap_;
  Checksum checksum_;
};

}  // namespace dyntrade::archive

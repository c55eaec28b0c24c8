#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dyntrade {

/// What a setting can hold: TOML's values, less dates.
class Value {
 public:
  enum class Kind { boolean, integer, real, text, list, table };

  Value() = default;
  Value(bool flag) : kind_(Kind::boolean), integer_(flag ? 1 : 0) {}
  Value(int number) : Value(std::int64_t{number}) {}
  Value(std::int64_t number) : kind_(Kind::integer), integer_(number), real_(static_cast<double>(number)) {}
  Value(double number) : kind_(Kind::real), real_(number) {}
  Value(std::string text) : kind_(Kind::text), text_(std::move(text)) {}
  Value(const char* text) : Value(std::string(text)) {}
  static Value list(std::vector<Value> items);
  static Value table(std::vector<std::string> names, std::vector<Value> items);

  Kind kind() const { return kind_; }
  bool is_number() const { return kind_ == Kind::integer || kind_ == Kind::real; }
  bool is_text() const { return kind_ == Kind::text; }
  bool is_list() const { return kind_ == Kind::list; }
  bool is_table() const { return kind_ == Kind::table; }

  /// Each of these is zero or empty for a value of another kind.
  bool boolean() const { return kind_ == Kind::boolean && integer_ != 0; }
  std::int64_t integer() const { return kind_ == Kind::integer ? integer_ : 0; }
  double number() const { return real_; }
  const std::string& text() const { return text_; }
  /// A list's members, or a table's in the order written.
  const std::vector<Value>& items() const { return items_; }
  /// A table's keys, one for each item.
  const std::vector<std::string>& names() const { return names_; }
  /// A table's member, or null.
  const Value* find(const std::string& name) const;

  /// As TOML; numbers keep every digit.
  std::string to_toml() const;
  /// The same, but text has no quotes: for a cell of a table.
  std::string to_string() const { return is_text() ? text_ : to_toml(); }

  bool operator==(const Value&) const = default;

 private:
  Kind kind_ = Kind::table;
  std::int64_t integer_ = 0;
  double real_ = 0;
  std::string text_;
  std::vector<std::string> names_;
  std::vector<Value> items_;
};

/// One part of a dotted key, in quotes where TOML needs them.
std::string toml_key(const std::string& name);

}  // namespace dyntrade

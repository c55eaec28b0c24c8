#include "settings/value.hpp"

#include <algorithm>
#include <cctype>

#include "base/format.hpp"

namespace dyntrade {
namespace {

std::string toml_string(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (letter == '"' || letter == '\\') result += '\\';
    result += code < ' ' || code == 0x7F ? fmt::format("\\u{:04X}", code) : std::string(1, letter);
  }
  return result + '"';
}

}  // namespace

Value Value::list(std::vector<Value> items) {
  Value value;
  value.kind_ = Kind::list;
  value.items_ = std::move(items);
  return value;
}

Value Value::table(std::vector<std::string> names, std::vector<Value> items) {
  Value value;
  value.names_ = std::move(names);
  value.items_ = std::move(items);
  return value;
}

const Value* Value::find(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? nullptr : &items_[found - names_.begin()];
}

std::string Value::to_toml() const {
  if (kind_ == Kind::boolean) return boolean() ? "true" : "false";
  if (kind_ == Kind::integer) return std::to_string(integer_);
  if (kind_ == Kind::text) return toml_string(text_);
  if (kind_ == Kind::real) {
    const std::string digits = fmt::format("{}", real_);
    return digits.find_first_not_of("-0123456789") == std::string::npos ? digits + ".0" : digits;
  }
  std::string members;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    members += (i > 0 ? ", " : "") + (is_table() ? toml_key(names_[i]) + " = " : "") + items_[i].to_toml();
  }
  if (is_list()) return "[" + members + "]";
  return members.empty() ? "{}" : "{ " + members + " }";
}

std::string toml_key(const std::string& name) {
  const auto bare = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  return !name.empty() && std::ranges::all_of(name, bare) ? name : toml_string(name);
}

}  // namespace dyntrade

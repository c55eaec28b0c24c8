#include "data/published/products.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "data/countries/country_codes.hpp"

namespace dyntrade::published {
namespace {

bool is_all_products(std::string_view text) {
  const std::string plain = plain_header(text);
  return data_files::is_world_total(plain) || plain == "allproducts" || plain == "allcommodities" ||
         plain == "totaltrade";
}

std::string unclear_total(const std::string& products) {
  return fmt::format(
      "the products {} may or may not be a total and its part; call their column 'hs' or "
      "'sitc' if they are, and 'industry_id' if they are not",
      products);
}

/// A code of the Harmonized System without its points. A spreadsheet takes 8703.10 for a number, and drops its last 0.
std::string without_points(std::string code) {
  if (!is_dotted_code(code)) return code;
  if (code[code.size() - 2] == '.') code += '0';
  std::erase(code, '.');
  return code.size() % 2 == 1 ? "0" + code : code;
}

/// No other classification has four digits before the point.
bool is_dotted_heading(std::string_view code) { return is_dotted_code(code) && code.find('.') == 4; }

}  // namespace

bool is_dotted_code(std::string_view text) {
  return text.find('.') != std::string_view::npos && std::ranges::all_of(split(std::string(text), '.'), is_digits);
}

ProductCodes codes_named(std::string_view header_or_classification) {
  const std::string name = plain_header(header_or_classification);
  const bool is_edition = name.size() == 2 && is_digits(name.substr(1));
  if (name.starts_with("hs") || (is_edition && name[0] == 'h')) return ProductCodes::harmonized;
  const bool nested =
      name.starts_with("sitc") || name == "ss" || name == "bec" || (is_edition && (name[0] == 's' || name[0] == 'b'));
  return nested ? ProductCodes::nested : ProductCodes::unknown;
}

bool ProductSet::insert(int product) {
  if (contains(product)) return false;
  constexpr std::size_t step = 512;
  if (product >= std::ssize(bits_)) bits_.resize((product / step + 1) * step);
  return bits_[product] = true;
}

ProductList::ProductList(std::string file, ProductCodes codes, const ProductMap* map)
    : file_(std::move(file)), codes_(codes), stated_codes_(codes), map_(map) {
  if (map_ == nullptr) return;
  sector_by_prefix_ = map_->sector_by_prefix;
  for (const auto& [prefix, sector] : map_->sector_by_prefix) {
    const std::string plain = plain_code(prefix);
    if (plain == prefix) continue;
    sector_by_prefix_.erase(prefix);
    const auto same = map_->breadth.find(plain);
    if (same == map_->breadth.end() || map_->breadth.at(prefix) < same->second) sector_by_prefix_[plain] = sector;
  }
}

std::string ProductList::plain_code(std::string code) const {
  if (stated_codes_ == ProductCodes::harmonized || is_dotted_heading(code)) return without_points(std::move(code));
  if (stated_codes_ == ProductCodes::nested && is_dotted_code(code)) std::erase(code, '.');
  return code;
}

int ProductList::number(std::string_view text, std::size_t digits) {
  std::string written(text.ends_with(".0") ? text.substr(0, text.size() - 2) : text);
  if (written.find('.') != std::string::npos) written = plain_code(std::move(written));
  if (codes_ == ProductCodes::harmonized) digits = written.size() + written.size() % 2;
  if (written.size() < digits && is_digits(written)) written.insert(0, digits - written.size(), '0');
  const auto [entry, is_new] = numbers_.try_emplace(std::move(written), size());
  if (!is_new) return entry->second;
  if (size() == limits::products) {
    throw InputError(
        fmt::format("{}: it has more than the limit of {} products; add them up first", file_, limits::products));
  }
  interpret(products_.emplace_back(Product{entry->first}));
  return entry->second;
}

void ProductList::interpret(Product& product) const {
  std::string& code = product.code = is_all_products(product.written) ? "" : upper_case(product.written);
  if (codes_ == ProductCodes::harmonized && code.size() % 2 == 1 && is_digits(code)) code.insert(0, "0");
  if (map_ == nullptr) return;
  const std::map<std::string, int>& prefixes = sector_by_prefix_;
  product.sector = unmapped;
  product.is_split = code.empty();
  if (codes_ == ProductCodes::whole) {
    const auto same =
        std::ranges::find(prefixes, plain_number(code), [](auto& entry) { return plain_number(entry.first); });
    if (same != prefixes.end()) product.sector = same->second;
    const auto part = prefixes.lower_bound(code + ".");
    product.is_split = product.is_split || (part != prefixes.end() && part->first.starts_with(code + "."));
    return;
  }
  for (std::size_t length = code.size(); length > 0 && product.sector == unmapped; --length) {
    if (const auto found = prefixes.find(code.substr(0, length)); found != prefixes.end())
      product.sector = found->second;
  }
  // "Rice" is no total of "Rice flour".
  if (!is_digits(code) && !is_dotted_code(code)) return;
  for (auto longer = prefixes.upper_bound(code); longer != prefixes.end() && longer->first.starts_with(code); ++longer)
    product.is_split = product.is_split || longer->second != product.sector;
}

void ProductList::infer_codes(Faults& faults) {
  std::set<std::string> codes;
  std::set<std::size_t> lengths;
  double largest = 0;
  for (const Product& product : products_) {
    if (!is_digits(product.code)) continue;
    codes.insert(product.code);
    lengths.insert(product.code.size());
    largest = std::max(largest, std::strtod(product.code.c_str(), nullptr));
  }
  codes_ = ProductCodes::nested;
  if (lengths.size() < 2) return;
  std::size_t starts_of_others = 0, shortest = 0;
  std::string example;
  for (auto code = codes.begin(); code != codes.end(); ++code) {
    shortest += code->size() == *lengths.begin() ? 1 : 0;
    if (std::next(code) == codes.end() || !std::next(code)->starts_with(*code)) continue;
    ++starts_of_others;
    example = *code + " and " + *std::next(code);
  }
  const bool has_leading_zeros = codes.begin()->starts_with('0');
  if (2 * static_cast<double>(codes.size()) >= largest) {
    codes_ = ProductCodes::whole;
  } else if (!has_leading_zeros && (lengths == std::set<std::size_t>{5, 6} || lengths == std::set<std::size_t>{3, 4}) &&
             2 * starts_of_others < shortest) {
    codes_ = ProductCodes::harmonized;
  } else if (starts_of_others > 0 && std::ranges::any_of(lengths, [](std::size_t length) { return length % 2 == 1; })) {
    faults.add(file_, unclear_total(example));
  }
}

/// 10.11 is a part of 10.1 in NACE, but in a numbered list it is the eleventh item and 10.1 the first.
void ProductList::refuse_unclear_points(Faults& faults) const {
  std::set<std::string> codes;
  for (const Product& product : products_) {
    if (is_dotted_code(product.code)) codes.insert(product.code);
  }
  for (const std::string& code : codes) {
    const std::string shorter = code.substr(0, code.size() - 1);
    if (codes.contains(shorter)) return faults.add(file_, unclear_total(shorter + " and " + code));
  }
}

void ProductList::link_parts() {
  std::map<std::string_view, int> by_code;
  for (int product = 0; product < size(); ++product) by_code.try_emplace(code(product), product);
  for (int product = 0; product < size(); ++product) {
    std::string_view start = code(product);
    while (!start.empty() && products_[product].whole < 0) {
      const bool digits_nest = codes_ != ProductCodes::whole && is_digits(start);
      start = start.substr(0, is_dotted_code(start) ? start.rfind('.') : digits_nest ? start.size() - 1 : 0);
      const auto whole = by_code.find(start);
      if (whole == by_code.end()) continue;
      products_[product].whole = whole->second;
      products_[whole->second].parts.push_back(product);
      has_totals_ = true;
    }
  }
}

/// Whether the file has a row for each code that the map takes out of this total, and none for the rest of it.
bool ProductList::lists_only_exceptions(const Product& total) const {
  const auto stays = [&](int part) { return products_[part].sector == total.sector && !is_split(part); };
  if (std::ranges::any_of(total.parts, stays)) return false;
  for (const auto& entry : sector_by_prefix_) {
    const auto covers = [&](int part) { return products_[part].is_read && entry.first.starts_with(code(part)); };
    const bool is_exception = entry.first.starts_with(total.code) && entry.second != total.sector;
    if (is_exception && std::ranges::none_of(total.parts, covers)) return false;
  }
  return true;
}

/// A spreadsheet turns chapter 01 into 1, which as the start of a code means the chapters 10 to 19.
void ProductList::check_leading_zeros(Faults& faults) const {
  const std::map<std::string, int>& prefixes = sector_by_prefix_;
  if (prefixes.begin()->first.starts_with('0')) return;
  for (const Product& product : products_) {
    for (std::size_t length = 1; product.code.starts_with('0') && length < product.code.size(); length += 2) {
      const std::string shortened = product.code.substr(1, length);
      if (!prefixes.contains(shortened)) continue;
      return faults.add(map_->name, fmt::format("the code {0} may have lost a leading zero; write 0{0} if it has, and "
                                                "the range {0}0-{0}9 if it has not",
                                                shortened));
    }
  }
}

bool ProductList::settle(Faults& faults) {
  bool changed = false;
  if (codes_ == ProductCodes::unknown) {
    infer_codes(faults);
    refuse_unclear_points(faults);
    changed = map_ != nullptr && codes_ != ProductCodes::nested;
    for (Product& product : products_) interpret(product);
  }
  if (map_ != nullptr && codes_ != ProductCodes::whole) check_leading_zeros(faults);
  link_parts();
  for (Product& product : products_) {
    if (product.is_split && lists_only_exceptions(product)) product.sector_of_remainder = product.sector;
  }
  return has_totals_ || changed;
}

bool ProductList::has_part(int product, const ProductSet& present) const {
  return std::ranges::any_of(products_[product].parts,
                             [&](int part) { return present.contains(part) || has_part(part, present); });
}

bool ProductList::is_within_total(int product, const ProductSet& present) const {
  for (int whole = products_[product].whole; whole >= 0; whole = products_[whole].whole) {
    if (present.contains(whole) && !products_[whole].is_split) return true;
  }
  return false;
}

int ProductList::sector(int product, const ProductSet& present) const {
  if (is_within_total(product, present)) return left_out;
  if (!products_[product].is_split) return products_[product].sector;
  return has_part(product, present) ? left_out : unmapped;
}

int ProductList::nearest_total(int product, const ProductSet& present) const {
  int whole = products_[product].whole;
  while (whole >= 0 && !present.contains(whole)) whole = products_[whole].whole;
  return whole;
}

std::optional<int> ProductList::split_total_of(int product, const ProductSet& present) const {
  const int whole = nearest_total(product, present);
  return whole >= 0 && is_split(whole) ? std::optional(whole) : std::nullopt;
}

std::optional<int> ProductList::counted_total_of(int product, const ProductSet& present) const {
  const int whole = nearest_total(product, present);
  return whole >= 0 && !is_split(whole) && own_sector(whole) >= 0 && own_sector(product) >= 0 ? std::optional(whole)
                                                                                              : std::nullopt;
}

std::string ProductList::describe(const std::vector<int>& products) const {
  std::vector<std::string> codes;
  for (const int product : products)
    codes.push_back(products_[product].written + (products_[product].is_split ? " (of several sectors)" : ""));
  std::ranges::sort(codes);
  return listed(codes, 6);
}

}  // namespace dyntrade::published

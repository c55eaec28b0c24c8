#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "files/csv_reader.hpp"

namespace dyntrade::published {

/// A user's file that gives each product its sector, by the start of its code.
struct ProductMap {
  /// The sector of products that the user leaves out on purpose.
  static constexpr int none = -2;

  std::string name;
  /// In the order of the file.
  std::vector<std::string> sectors;
  std::map<std::string, int> sector_by_prefix;
  /// By code, the size of the range that gave it its sector. A narrower one makes an exception to a wider one.
  std::map<std::string, std::size_t> breadth;
};

/// Throws InputError with every fault of the file.
ProductMap read_product_map(TableFile file, const CsvOptions& options, std::vector<std::string>& warnings);

enum class ProductCodes {
  /// The Harmonized System: 0101 is a part of 01, and a code of odd length has lost a leading zero.
  harmonized,
  /// As in the SITC: each further digit names a part.
  nested,
  /// Numbers of a list, where 10 is no part of 1.
  whole,
  /// One of those, as the codes of the whole file will show.
  unknown
};

/// From a header such as hs6, or from a classification's code such as H5 or S3.
ProductCodes codes_named(std::string_view header_or_classification);

/// Such as 8703.10 or 10.1.
bool is_dotted_code(std::string_view text);

/// The products that one report of trade between two countries has rows for.
class ProductSet {
 public:
  /// False if it was there already.
  bool insert(int product);
  bool contains(int product) const { return product < std::ssize(bits_) && bits_[product]; }

 private:
  std::vector<bool> bits_;
};

/// The products of a file. It knows which are parts of which, so that no total is counted beside its parts.
class ProductList {
 public:
  /// What sector() gives for a row that does not count, and for one that the map has no single sector for.
  static constexpr int left_out = ProductMap::none, unmapped = -1;
  /// Published parts add up to their total only to within this share of it.
  static constexpr double rounding = 1e-3;

  /// Without a map, every product is of sector 0. The map must outlive this.
  ProductList(std::string file, ProductCodes codes, const ProductMap* map);

  /// Numbers the products as they are met. `digits` is the length of the code, where the file states it.
  int number(std::string_view text, std::size_t digits = 0);
  int size() const { return static_cast<int>(products_.size()); }
  const std::string& code(int product) const { return products_[product].code; }
  /// What a condition on the column of products is compared with: the code with its leading zeros.
  std::string_view as_filtered(int product) const {
    return code(product).empty() ? products_[product].written : code(product);
  }

  /// For a product with a row that passed the user's conditions.
  void mark_as_read(int product) { products_[product].is_read = true; }

  /// Call it once all products are known. Returns whether any row's sector() may now differ.
  bool settle(Faults& faults);
  /// The sector toward which a row counts, in a report that has rows for the products `present`. Of a total and its
  /// parts, the total counts, unless the map needs the parts.
  int sector(int product, const ProductSet& present) const;
  /// Whether one of those is a total that counts in its place.
  bool is_within_total(int product, const ProductSet& present) const;
  /// Whether it is a total that the map divides among sectors. Its parts then count, and what they leave of it is a
  /// remainder.
  bool is_split(int product) const { return products_[product].is_split; }
  /// The nearest such total that this product is a part of, among those `present`.
  std::optional<int> split_total_of(int product, const ProductSet& present) const;
  /// The total's own sector if the file lists just the map's exceptions to it, as 8703 beside 87. Otherwise `unmapped`.
  int sector_of_remainder(int total) const { return products_[total].sector_of_remainder; }
  /// For a row that sector() leaves out because a total holds it: the nearest total among those `present`.
  std::optional<int> counted_total_of(int product, const ProductSet& present) const;
  /// The sector that the map gives it, whether or not its row counts.
  int own_sector(int product) const { return products_[product].sector; }
  /// Whether a code starts with that of every product that it is a part of.
  bool codes_nest() const { return codes_ != ProductCodes::whole; }
  bool has_totals() const { return has_totals_; }
  /// Such as "87 (of several sectors), 9999".
  std::string describe(const std::vector<int>& products) const;

 private:
  struct Product {
    /// `code` is empty for the total of all products.
    std::string written, code;
    int sector = 0;
    /// Whether the map puts its parts in different sectors.
    bool is_split = false;
    bool is_read = false;
    int sector_of_remainder = unmapped;
    int whole = -1;
    std::vector<int> parts;
  };
  /// Without the points, where the classification shows that they are only for reading.
  std::string plain_code(std::string code) const;
  void interpret(Product& product) const;
  void infer_codes(Faults& faults);
  void refuse_unclear_points(Faults& faults) const;
  void link_parts();
  bool lists_only_exceptions(const Product& total) const;
  void check_leading_zeros(Faults& faults) const;
  /// Among those `present`; -1 where there is none.
  int nearest_total(int product, const ProductSet& present) const;
  bool has_part(int product, const ProductSet& present) const;

  std::string file_;
  ProductCodes codes_;
  /// Those that the file's header or classification stated, before any were inferred.
  ProductCodes stated_codes_;
  const ProductMap* map_;
  /// The map's, with the codes written as this list writes them.
  std::map<std::string, int> sector_by_prefix_;
  bool has_totals_ = false;
  std::vector<Product> products_;
  std::unordered_map<std::string, int> numbers_;
};

}  // namespace dyntrade::published

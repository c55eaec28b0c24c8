#pragma once

#include <functional>
#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "data/published/list_columns.hpp"

namespace dyntrade::published {

struct Sum {
  double value = 0, tariff_revenue = 0;
  void operator+=(const Sum& more) {
    value += more.value;
    tariff_revenue += more.tariff_revenue;
  }
};

/// One country's account of the flow from an exporter to an importer. A file may have several of the same flow.
struct Report {
  int exporter = 0, importer = 0;
  Direction direction = Direction::exports;
  /// As ListColumns::breakdown.
  int breakdown = 0;

  ProductSet products;
  /// Where its rows are parts of flows: those seen, as a product and the number of the part, in order.
  std::vector<std::pair<int, int>> parts;

  /// What its rows add up to.
  struct Sums {
    std::vector<Sum> by_sector;
    /// Only with Request::keep_products.
    std::vector<ProductFlows::Entry> by_product;
    /// The products that the map gives no sector, those that it gives 'none', and those counted at another level.
    double unmapped = 0, excluded = 0, repeated = 0;
    /// By product, the totals that the map divides among sectors, and what the parts beside them add up to.
    struct SplitTotal {
      Sum whole, parts;
    };
    std::map<int, SplitTotal> split_totals;
  } sums;
};

/// Adds the rows of a list up by report and sector, and then chooses one report of each flow.
class Reports {
 public:
  /// It refers to the list, which must outlive it.
  Reports(const ProductList& products, bool keeps_products) : products_(products), keeps_products_(keeps_products) {}

  Report& of(int exporter, int importer, Direction direction, int breakdown);
  /// For a second pass over the rows. Each report keeps its list of products.
  void clear_sums();

  /// Whether a row's tariff may enter the result.
  bool needs_rate(const Report& report, int product) const;
  /// `stated_sector` gives the sector in the row's own column; it is empty where the map gives the sectors.
  void add(Report& report, int product, const Sum& sum, const std::function<int()>& stated_sector);

  struct Choice {
    bool by_importer = false, by_exporter = false;
    /// Whether the file has flows both with and without re-imports and re-exports.
    bool has_gross_and_net = false;
    double mapped = 0, unmapped = 0;
    /// Pairs of codes for one country that both have a flow with the same partner, so that the two are added up.
    std::set<std::pair<int, int>> added_codes;
  };
  /// After the last row: fills the flows, omissions and products of `result`, and enters the rest in its account.
  /// `country_of` gives, for each of the file's codes, the first that stands for the same country.
  Choice choose(const std::vector<int>& country_of, SummedFlows& result);

  std::vector<int> counted_products() const { return members(counted_); }
  std::vector<int> unmapped_products() const { return members(unmapped_); }

 private:
  void count(Report& report, int product, int sector, const Sum& sum);
  void count_remainders(Report& report);
  void take(Report& report, SummedFlows& result, Choice& choice);
  std::vector<int> members(const ProductSet& set) const;

  const ProductList& products_;
  bool keeps_products_;
  std::unordered_map<long, std::size_t> numbers_;
  std::vector<Report> reports_;
  ProductSet counted_, unmapped_;
};

}  // namespace dyntrade::published

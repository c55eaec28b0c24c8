#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/countries/country_codes.hpp"
#include "data/parts/product_flows.hpp"
#include "data/published/products.hpp"
#include "data/published/trade_account.hpp"

/// Files of trade as their publishers give them. They are added up as they are read, so their size does not matter.
namespace dyntrade::published {

/// What such a file comes to, in its own codes and units.
struct SummedFlows {
  struct Country {
    std::string code;
    int first_line = 0;
    /// The share of its exports that is in industries for which the file has no home sales.
    double exports_without_home_sales = 0;
    /// What the code stands for, if it is no country. Set by the caller, who knows the user's own codes.
    data_files::Area area = data_files::Area::unknown;

    bool is_country() const { return area == data_files::Area::unknown; }
  };
  struct Flow {
    int exporter = 0, importer = 0, sector = 0;
    double value = 0, tariff_revenue = 0;
  };
  /// Trade that is left out. It is lost only if both ends are countries, which the caller knows.
  struct Omission {
    int exporter = 0, importer = 0;
    LeftOut reason = LeftOut::unmapped_product;
    double value = 0;
  };
  struct Use {
    static constexpr int consumption = -1, investment = -2;
    /// `user` is a sector, or one of those two.
    int country = 0, good = 0, user = 0;
    double value = 0;
  };

  /// Each is a clause of the line that tells the user what was done, the first being "read as BACI".
  std::vector<std::string> steps;
  std::vector<std::string> warnings;
  /// Empty where the file does not say.
  std::string year;
  std::vector<Country> countries;
  /// Empty where all products are one sector. A name may be empty.
  std::vector<std::string> sectors, sector_names;
  std::vector<Flow> flows;
  std::vector<Omission> omissions;
  /// Where the importer's report was taken and has less than half of what the exporter's has: the difference.
  std::vector<Flow> shortfalls;
  /// It has all that the file holds, and has as left out whatever is not in `flows` or `omissions`.
  TradeAccount account;
  std::vector<Use> uses;
  /// Only with Request::keep_products. Countries and sectors are numbered as in `flows`.
  ProductFlows products;
  /// Whether it has the UN's or the IMF's codes, some of which stand for groups of countries or unspecified areas.
  bool lists_groups = false;
  /// Whether a flow from a country to itself is a re-import, and never its home sales.
  bool has_reimports = false;
  bool has_imf_numbers = false;
  bool used_product_map = false;
};

struct Request {
  const TableFile& file;
  CsvOptions csv;
  std::optional<int> year;
  /// Null where there is none.
  const ProductMap* products = nullptr;
  /// Whether a column of sectors or tariffs is to be read.
  bool with_sectors = false;
  /// The rows of these countries need not be complete.
  std::vector<std::string> dropped;
  bool keep_products = false;
};

/// Nothing for a file in none of the layouts that we know. Throws InputError with the faults of one that is.
std::optional<SummedFlows> read_published(const Request& request);

}  // namespace dyntrade::published

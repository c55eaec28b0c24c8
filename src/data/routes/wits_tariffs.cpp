#include "data/routes/wits_tariffs.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/format.hpp"
#include "base/text.hpp"
#include "base/weighted_mean.hpp"
#include "data/countries/builtin_groups.hpp"
#include "data/countries/country_codes.hpp"
#include "data/reading/context.hpp"
#include "data/routes/wits_rows.hpp"

namespace dyntrade {
namespace {

using published::ProductList;
using Codes = std::vector<std::string>;

bool is_european_union(const std::string& code) { return code == "918" || code == "EUN" || code == "EUROPEAN UNION"; }
bool is_the_world(const std::string& code) { return code == "0" || data_files::is_world_total(code); }

constexpr std::string_view parts_not_counted = "counted no product beside its total";

using ByPartner = std::map<std::string, std::vector<wits::Row*>>;
/// The rows that count, by reporter, by the map's sector and by partner.
using Reports = std::map<std::pair<std::string, int>, ByPartner>;

/// The imports and the duties of some rows.
struct Duties {
  double imports = 0, revenue = 0;
  void add(const wits::Row& row) { *this = {imports + row.imports, revenue + row.rate * row.imports}; }
};

class WitsRoutes {
 public:
  WitsRoutes(const RouteSource& source, const RouteContext& context)
      : source_(source), context_(context), names_(context.names), name_(source.file.name) {}

  std::optional<RouteFile> read() {
    const long faults_before = context_.faults.count();
    file_ = wits::read_rows(source_, context_, [&](const std::string& code) { return name_in_messages(code); });
    if (!file_) return std::nullopt;
    RouteFile routes{.name = name_, .in_per_cent = true, .is_by_product = true};
    if (context_.faults.count() > faults_before) return routes;
    for (const wits::Row& row : file_->rows) year_of_[row.reporter] = row.year;
    routes.has_years = std::ranges::any_of(file_->rows, [](const wits::Row& row) { return !row.year.empty(); });
    const std::map<std::string, std::vector<int>> importers = importers_by_reporter();
    std::erase_if(file_->rows, [&](const wits::Row& row) { return importers.at(row.reporter).empty(); });
    std::map<std::string, ByPartner> by_reporter;
    for (wits::Row& row : file_->rows) {
      if (is_the_world(row.partner)) row.partner = "0";
      by_reporter[row.reporter][row.partner].push_back(&row);
    }
    for (const auto& [reporter, partners] : by_reporter) take_partners_out_of_the_world(partners);
    routes.rows = route_rows(counted_rows(), importers);
    if (routes.rows.empty() && context_.faults.count() == faults_before)
      context_.faults.add(name_, "no row is of a route of this economy; check the download");
    routes.has_uncounted_parts = std::ranges::count(file_->steps, parts_not_counted) > 0;
    describe(routes.rows);
    return routes;
  }

 private:
  const ProductList& products() const { return file_->products; }
  bool maps_sectors() const { return source_.products && names_.countries().sectors.size() > 1; }

  std::optional<std::string> name_in_messages(const std::string& code) {
    if (is_european_union(code)) return union_in("").empty() ? std::nullopt : std::optional<std::string>("the EU");
    const std::vector<int>& countries = countries_of(code, "");
    if (countries.empty() || is_the_world(code)) return std::nullopt;
    return countries.size() == 1 ? names_.iso()[countries[0]] : code;
  }

  /// The user's own group, or else the members in that year.
  const std::vector<int>& union_in(const std::string& year) {
    const auto [entry, is_new] = unions_.try_emplace(year);
    std::vector<int>& members = entry->second;
    if (!is_new) return members;
    for (const char* name : {"EUN", "EU", "EU27", "EU28"}) {
      if (members.empty() && names_.is_own_name(name)) members = names_.of_name(name, name_);
    }
    if (members.empty()) members = european_union(names_.countries(), number_of(year));
    return members;
  }

  std::optional<int> number_of(const std::string& year) const {
    return year.empty() ? source_.year : static_cast<int>(std::strtol(year.c_str(), nullptr, 10));
  }

  /// Empty for one that the economy lacks.
  const std::vector<int>& countries_of(const std::string& code, const std::string& year) {
    if (is_european_union(code)) return union_in(year);
    const auto [entry, is_new] = countries_.try_emplace(code);
    if (is_new) entry->second = is_the_world(code) ? names_.of_name("all", name_) : names_.of_published(code);
    return entry->second;
  }

  /// The members of a customs union that report for themselves are left to their own rows.
  std::map<std::string, std::vector<int>> importers_by_reporter() {
    std::map<std::string, std::vector<int>> importers;
    std::set<int> reporters;
    for (const auto& [code, year] : year_of_) {
      const std::vector<int>& own = importers[code] =
          is_the_world(code) ? std::vector<int>() : countries_of(code, year);
      if (own.size() == 1 && !is_european_union(code)) reporters.insert(own[0]);
      if (own.empty()) left_out_.insert(code);
    }
    for (auto& [code, own] : importers) {
      if (own.size() < 2 && !is_european_union(code)) continue;
      Codes apart;
      for (const int country : own) {
        if (reporters.contains(country)) apart.push_back(names_.iso()[country]);
      }
      std::erase_if(own, [&](int country) { return reporters.contains(country); });
      if (apart.empty()) continue;
      context_.warnings.push_back(
          fmt::format("{}: the rows of the reporter {} do not hold for {}, which report for themselves; see that their "
                      "own rows are complete",
                      name_, code, listed(apart, 6)));
    }
    return importers;
  }

  std::vector<int> sectors_of(int mapped) {
    if (!names_.has_sectors()) return {RouteShock::every_sector};
    return maps_sectors() ? names_.sectors_of_name(source_.products->sectors[mapped], source_.products->name)
                          : names_.sectors_of_name("all", name_);
  }

  /// Takes its parts out of the row of a total, and gives the sector of what is left. Without imports to weight them,
  /// the total's rate stands for the rest.
  int reduce_to_remainder(wits::Row& total, const std::optional<Duties>& parts) const {
    const int sector = products().sector_of_remainder(total.product);
    if (!parts) return sector;
    if (total.imports == 0) return sector >= 0 ? sector : ProductList::left_out;
    const double rest = total.imports - parts->imports;
    if (rest <= ProductList::rounding * total.imports) return ProductList::left_out;
    total.rate = std::max(0.0, total.rate * total.imports - parts->revenue) / rest;
    total.imports = rest;
    return sector;
  }

  Reports counted_rows() {
    std::map<std::pair<std::string, std::string>, published::ProductSet> present;
    for (const wits::Row& row : file_->rows) {
      if (present[{row.reporter, row.partner}].insert(row.product)) continue;
      context_.faults.add(
          fmt::format("{}:{}", name_, row.line),
          fmt::format("this rate is repeated; keep one, or choose rows with {}.where", source_.csv.file_table));
    }
    // By reporter, partner and total, the parts that are listed beside a total which the map divides among sectors.
    std::map<std::tuple<std::string, std::string, int>, std::optional<Duties>> parts;
    for (const wits::Row& row : file_->rows) {
      const auto total = products().split_total_of(row.product, present.at({row.reporter, row.partner}));
      if (!total) continue;
      std::optional<Duties>& sum = parts[{row.reporter, row.partner, *total}];
      (sum ? *sum : sum.emplace()).add(row);
    }
    Reports reports;
    std::set<int> unmapped;
    for (wits::Row& row : file_->rows) {
      const published::ProductSet& beside = present.at({row.reporter, row.partner});
      int sector = products().sector(row.product, beside);
      if (products().is_split(row.product))
        sector = reduce_to_remainder(row, parts[{row.reporter, row.partner, row.product}]);
      if (sector == ProductList::unmapped) unmapped.insert(row.product);
      if (products().counted_total_of(row.product, beside)) say_once(std::string(parts_not_counted));
      if (sector < 0) continue;
      reports[{row.reporter, maps_sectors() ? sector : 0}][row.partner].push_back(&row);
    }
    if (!unmapped.empty()) {
      context_.warnings.push_back(fmt::format("{}: {} gives no sector to {}, whose rates are left out", name_,
                                              source_.products->name,
                                              products().describe({unmapped.begin(), unmapped.end()})));
    }
    return reports;
  }

  /// Whether a partner's imports are a part of the world's that no other row of these repeats.
  bool is_separate(const std::string& partner, const ByPartner& all, const std::string& year) {
    if (is_the_world(partner)) return false;
    if (!is_european_union(partner))
      return find_iso_country(partner) != nullptr || countries_of(partner, year).size() == 1;
    return std::ranges::none_of(all,
                                [&](const auto& other) { return is_in_european_union(other.first, number_of(year)); });
  }

  /// Adds each of a partner's rows to its own product and to the totals that hold it, up to one that it has a row for.
  void add_to_totals(const std::vector<wits::Row*>& rows, std::map<std::string_view, Duties>& totals) {
    std::set<std::string_view> own;
    for (const wits::Row* row : rows) own.insert(products().code(row->product));
    for (const wits::Row* row : rows) {
      std::string_view code = products().code(row->product);
      const auto finer = totals.upper_bound(code);
      if (!totals.contains(code) && finer != totals.end() && finer->first.starts_with(code) &&
          products().codes_nest() && row->is_weighted &&
          std::ranges::none_of(own, [&](std::string_view part) { return part != code && part.starts_with(code); }))
        coarser_lines_.push_back(std::to_string(row->line));
      for (bool goes_on = true; goes_on; goes_on = !own.contains(code)) {
        if (totals.contains(code)) totals[code].add(*row);
        if (code.empty()) break;
        code.remove_suffix(products().codes_nest() ? 1 : code.size());
      }
    }
  }

  /// The world's weighted mean includes the partners that are listed. The others pay what is left of its duties.
  void take_partners_out_of_the_world(const ByPartner& partners) {
    const auto world = partners.find("0");
    if (world == partners.end()) return;
    std::map<std::string_view, Duties> listed_duties;
    for (const wits::Row* row : world->second) listed_duties[products().code(row->product)];
    for (const auto& [partner, rows] : partners) {
      if (is_separate(partner, partners, rows[0]->year)) add_to_totals(rows, listed_duties);
    }
    for (wits::Row* total : world->second) {
      wits::Row& row = *total;
      const auto [imports, revenue] = listed_duties.at(products().code(row.product));
      if (!row.is_weighted || imports == 0 || row.imports == 0) continue;
      const double rest = row.imports - imports, least = ProductList::rounding * row.imports;
      const double rest_of_revenue = row.rate * row.imports - revenue;
      // WITS rounds its rates to a hundredth of a point.
      if (rest < -least || rest_of_revenue < -1e-4 * row.imports) {
        exceeded_lines_.push_back(std::to_string(row.line));
        continue;
      }
      if (rest > least) row.rate = std::max(0.0, rest_of_revenue) / rest;
      row.share_left = std::max(rest, least) / row.imports;
      row.imports *= row.share_left;
      say_once("took the listed partners out of the world's mean");
    }
  }

  /// Whether every code that the map gives this sector lies within one of the products.
  bool covers_sector(const ProductRates& listed_rates, int sector) const {
    if (!source_.products) return listed_rates.rates.contains("");
    return std::ranges::all_of(source_.products->sector_by_prefix, [&](const auto& mapped) {
      std::string code = mapped.first;
      std::erase(code, '.');
      const bool is_of_sector = maps_sectors() ? mapped.second == sector : mapped.second >= 0;
      return !is_of_sector || listed_rates.row_for(code) != nullptr;
    });
  }

  /// Several reporters or partners make one route where the data have them as one region.
  std::shared_ptr<ProductRates> product_rates(const std::vector<const wits::Row*>& rows, int sector) const {
    std::map<std::string_view, WeightedMean> means;
    std::map<std::string_view, double> imports;
    for (const wits::Row* row : rows) means[products().code(row->product)];
    for (const wits::Row* row : rows) {
      // Where one member has a row for a total, the others' parts of it count toward that.
      const std::string_view code = products().code(row->product);
      std::size_t length = 0;
      while (!means.contains(code.substr(0, length))) ++length;
      means[code.substr(0, length)].add(row->rate, row->imports);
      imports[code.substr(0, length)] += row->imports / row->share_left;
    }
    auto listed_rates = std::make_shared<ProductRates>();
    for (const auto& [code, mean] : means) {
      if (mean.count > 0)
        listed_rates->rates[std::string(code)] = {mean.mean(), imports[code],
                                                  imports[code] > 0 ? mean.weight / imports[code] : 1};
    }
    listed_rates->covers_sector = covers_sector(*listed_rates, sector);
    return listed_rates;
  }

  std::vector<RouteRow> route_rows(const Reports& reports, const std::map<std::string, std::vector<int>>& importers) {
    // By importers, sector and exporters, of which there are none for the world.
    std::map<std::tuple<std::vector<int>, int, std::vector<int>>, std::vector<const wits::Row*>> by_route;
    for (const auto& [key, partners] : reports) {
      const std::vector<int>& buyers = importers.at(key.first);
      for (const auto& [partner, rows] : partners) {
        const std::vector<int>& sellers = countries_of(partner, rows[0]->year);
        if (sellers.empty()) left_out_.insert(partner);
        if (sellers.empty() || (buyers.size() == 1 && buyers == sellers)) continue;
        note_region(key.first, buyers);
        note_region(partner, sellers);
        for (const wits::Row* row : rows)
          by_route[{buyers, key.second, partner == "0" ? std::vector<int>() : sellers}].push_back(row);
      }
    }
    std::vector<RouteRow> routes;
    std::map<decltype(by_route)::key_type, std::shared_ptr<ProductRates>> lists;
    for (const auto& [key, rows] : by_route) lists[key] = product_rates(rows, std::get<int>(key));
    for (const auto& [key, rows] : by_route) {
      const auto& [buyers, sector, sellers] = key;
      const std::vector<int>& members = union_in(rows[0]->year);
      const bool is_in_union = !members.empty() && std::ranges::includes(members, buyers);
      const std::shared_ptr<ProductRates> rates = lists.at(key);
      const auto code_of = [&](const std::vector<int>& side) { return side.size() == 1 ? names_.iso()[side[0]] : ""; };
      rates->importer_and_partner = fmt::format("{} {} {}", code_of(buyers), code_of(sellers), sellers.empty());
      rates->is_for_the_world = sellers.empty();
      const bool sells_in_union = !sellers.empty() && std::ranges::includes(members, sellers);
      const auto fall_back_on = [&](const decltype(by_route)::key_type& wider) {
        if (lists.contains(wider)) rates->for_the_world = lists.at(wider);
      };
      if (!sellers.empty() && !(is_in_union && sells_in_union)) fall_back_on({buyers, sector, {}});
      if (sells_in_union && sellers != members) fall_back_on({buyers, sector, members});
      for (const wits::Row* row : rows) {
        if (row->lacks_imports && !source_.has_product_flows && rates->has_imports())
          unweighted_lines_.push_back(std::to_string(row->line));
      }
      routes.push_back({.importers = buyers,
                        .exporters = sellers.empty() ? countries_of("0", "") : sellers,
                        .sectors = sectors_of(sector),
                        .size = product_mix({}, {}, rates.get()).mean_tariff(),
                        .line = rows.back()->line,
                        .products = rates});
      if (rates->rates.size() > 1 && !source_.has_product_flows)
        say_once(rates->has_imports() ? "weighted them by imports" : "took simple means where there are no imports");
      if (!sellers.empty()) continue;
      say_once("gave the rate for the world to partners with none of their own");
      if (!is_in_union || members.size() < 2 || by_route.contains({buyers, sector, members})) continue;
      say_once("levied no such rate within the EU");
      // A list of no products, which takes these routes out of the row for the world.
      RouteRow free_trade{.importers = buyers,
                          .exporters = members,
                          .sectors = routes.back().sectors,
                          .line = routes.back().line,
                          .products = std::make_shared<const ProductRates>()};
      if (free_trade.exporters == routes.back().exporters) routes.pop_back();
      routes.push_back(std::move(free_trade));
    }
    return routes;
  }

  /// The data's own regions have no flows by member to weight the members' rates.
  void note_region(const std::string& code, const std::vector<int>& countries) {
    const Codes& members = names_.countries().members;
    if (countries.size() == 1 && countries[0] < std::ssize(members) && !members[countries[0]].empty() &&
        find_iso_country(code) != nullptr && code != names_.iso()[countries[0]])
      listed_members_[countries[0]].insert(find_iso_country(code)->code);
  }

  void say_once(const std::string& step) {
    if (std::ranges::count(file_->steps, step) == 0) file_->steps.push_back(step);
  }

  void describe(const std::vector<RouteRow>& rows) {
    if (source_.has_product_flows) say_once("weighted the products by the data's flows");
    Codes without_rates = names_.iso();
    for (const RouteRow& row : rows) {
      for (const int importer : row.importers) without_rates[importer].clear();
    }
    std::erase(without_rates, "");
    if (!without_rates.empty()) say_once("found no rates for the imports of " + listed(without_rates, 6));
    if (!left_out_.empty())
      say_once("left out " + listed(Codes(left_out_.begin(), left_out_.end()), 6) + ", which the economy lacks");
    context_.notes.push_back(data_files::account_of(name_, file_->steps));
    const auto warn = [&](const std::string& text) { context_.warnings.push_back(name_ + ": " + text); };
    if (!source_.products && !source_.has_product_flows && names_.countries().sectors.size() > 1) {
      warn(
          "each route's mean rate is levied on every sector, services included; map products to sectors with "
          "economy.products");
    }
    if (!exceeded_lines_.empty()) {
      warn(
          fmt::format("the partners that are listed have more imports or duties than the world has on line {}, so "
                      "the world's rate there is taken as that of the other partners",
                      listed(exceeded_lines_, 6)));
    }
    if (!coarser_lines_.empty()) {
      warn(
          fmt::format("the partner on line {} is listed less finely than the world, so it is not taken out of the "
                      "world's mean, which the other partners pay; download both for the same products",
                      listed(coarser_lines_, 6)));
    }
    if (!unweighted_lines_.empty()) {
      warn(
          fmt::format("the row on line {} has no imports, so its rate has no weight beside those of its sector that "
                      "have them; fill them in",
                      listed(unweighted_lines_, 6)));
    }
    for (const auto& [region, own] : listed_members_) {
      if (own.size() >= split(names_.countries().members[region], ' ').size()) continue;
      warn(
          fmt::format("the data do not divide the region {0}, so the rates of {1} are levied on the trade of all of "
                      "it; add rows for its other members, with their imports",
                      names_.iso()[region], listed(Codes(own.begin(), own.end()))));
    }
  }

  const RouteSource& source_;
  const RouteContext& context_;
  CountryNames& names_;
  std::string name_;
  std::optional<wits::Rows> file_;
  std::map<std::string, std::string> year_of_;
  /// By code, and by year.
  std::map<std::string, std::vector<int>> countries_, unions_;
  std::map<int, std::set<std::string>> listed_members_;
  std::set<std::string> left_out_;
  Codes exceeded_lines_, coarser_lines_, unweighted_lines_;
};

}  // namespace

std::optional<RouteFile> read_wits_tariffs(const RouteSource& source, const RouteContext& context) {
  return WitsRoutes(source, context).read();
}

}  // namespace dyntrade

#include "dynamics/scenario/shock_placing.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <tuple>

#include "base/equal_span.hpp"
#include "base/format.hpp"
#include "dynamics/scenario/lost_detail.hpp"
#include "dynamics/scenario/trade_portions.hpp"
#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

/// How the data's countries, or its sectors, make up the economy's.
struct Grouping {
  Grouping(std::vector<int> places, int count) : place_of(std::move(places)) {
    if (place_of.empty()) place_of = all_of(count);
    members = members_by_place(place_of);
  }

  static std::vector<int> all_of(int count) {
    std::vector<int> all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  std::vector<int> or_all(const std::vector<int>& list) const {
    return list.empty() ? all_of(static_cast<int>(place_of.size())) : list;
  }
  /// Nothing where the list has some members of a place and not the others.
  std::optional<std::vector<int>> places(const std::vector<int>& list) const {
    std::set<int> found;
    std::size_t in_all = 0;
    for (const int member : list) {
      if (found.insert(place_of[member]).second) in_all += members[place_of[member]].size();
    }
    return in_all == list.size() ? std::optional(std::vector(found.begin(), found.end())) : std::nullopt;
  }

  std::vector<int> place_of;
  std::vector<std::vector<int>> members;
};

/// A shock that is given by lists of countries and sectors.
struct ListedClaim {
  int piece = 0;
  RouteRow row;
  std::vector<char> importers, exporters, sectors;
};

/// A claim of a file, on a route of the data.
struct FileClaim {
  int importer = 0, exporter = 0, sector = 0;
  Claim claim;
  auto pair() const { return std::pair(importer, exporter); }
  auto route() const { return std::tuple(importer, exporter, sector); }
};

class Placing {
 public:
  Placing(const std::vector<WrittenShock>& written, const DataSet& data, double theta, Faults& faults)
      : written_(written),
        detail_(data.detail),
        list_(detail_.is_merged() ? detail_.countries : data.countries()),
        countries_(detail_.region_of, data.world.countries()),
        sectors_(detail_.group_of, data.world.sector_count()),
        faults_(faults),
        lost_(data.world, pieces_, theta) {}

  std::vector<Shock> place(const RouteFile& in_force, std::vector<std::string>& warnings) {
    for (const WrittenShock& one : written_) one.file ? add_file(one) : add_lists(one);
    std::ranges::stable_sort(from_files_, {}, &FileClaim::route);
    products_.emplace(pieces_, detail_.products, in_force, list_);
    const int regions = static_cast<int>(countries_.members.size());
    for (int importer = 0; importer < regions && !(listed_.empty() && from_files_.empty()); ++importer) {
      for (int exporter = 0; exporter < regions; ++exporter) place_pair(importer, exporter);
    }
    std::vector<Shock> shocks = finished_shocks();
    for (const WrittenShock& one : written_) std::ranges::move(products_->warnings(one), std::back_inserter(warnings));
    if (in_force.has_uncounted_parts) {
      warnings.push_back(in_force.name +
                         " lists products beside their totals, and a shock to single products, a floor or a ceiling "
                         "sees only the totals' rates; leave the totals out of the download");
    }
    if (faults_.empty()) lost_.add_warnings(written_, warnings);
    return shocks;
  }

 private:
  int piece_number(const Piece& piece) {
    const auto [entry, is_new] = piece_numbers_.try_emplace(piece, pieces_.size());
    if (!is_new) return entry->second;
    pieces_.push_back(piece);
    lists_routes_.push_back(true);
    Shock& shock = shocks_.emplace_back(piece.shock());
    if (!shock.on_routes()) return entry->second;
    shock.importers = shock.exporters = shock.sectors = {};
    shock.start = piece.start;
    shock.since = piece.since;
    if (piece.end < RouteRow::for_ever) shock.end = piece.end;
    return entry->second;
  }

  /// The shock's own start and end limit those of the row.
  static Piece piece_of(const WrittenShock& written, const RouteRow& row, int start, int end) {
    const Shock& shock = written.shock;
    start = std::max(shock.start, start);
    const bool competes = shock.replaces_rate();
    return {&written, start, std::min(shock.end.value_or(RouteRow::for_ever), end),
            competes ? std::max(shock.start, row.start) : start, competes ? breadth_of_claim(row) : 0};
  }

  /// Whether a shock that names whole routes of the economy must still be looked at route by route.
  bool meets_other_shocks(const Shock& shock) const {
    const auto competes = [&](const WrittenShock& other) {
      return other.shock.name != shock.name && other.shock.replaces_rate() &&
             (other.shock.kind == shock.kind || shock.suspends(other.shock));
    };
    const bool has_detail = detail_.is_merged() || detail_.has_tariffs_by_product || !detail_.products.entries.empty();
    return (shock.bounds_rate() && has_detail) || std::ranges::any_of(written_, competes);
  }

  void add_lists(const WrittenShock& written) {
    const Shock& given = written.shock;
    if (!given.on_routes()) return void(lists_routes_[piece_number({&written})] = false);
    const RouteRow row{countries_.or_all(given.importers), countries_.or_all(given.exporters),
                       sectors_.or_all(given.sectors), given.size};
    const int piece = piece_number(piece_of(written, row, row.start, row.end));
    const auto importers = countries_.places(given.importers), exporters = countries_.places(given.exporters),
               sectors = sectors_.places(given.sectors);
    const bool is_whole = importers && exporters && sectors && (importers->size() != 1 || importers != exporters);
    if (is_whole) {
      lists_routes_[piece] = false;
      std::tie(shocks_[piece].importers, shocks_[piece].exporters, shocks_[piece].sectors) =
          std::tie(*importers, *exporters, *sectors);
    }
    if (is_whole && !meets_other_shocks(given)) return;
    const int count = static_cast<int>(list_.iso.size());
    listed_.push_back({piece, row, membership(row.importers, count), membership(row.exporters, count),
                       membership(row.sectors, static_cast<int>(sectors_.place_of.size()))});
  }

  void add_file(const WrittenShock& written) {
    const std::vector<int>& only = written.shock.sectors;
    const std::size_t before = from_files_.size();
    // The shock's own list of sectors narrows each row.
    std::map<const RouteRow*, const RouteRow*> narrowed;
    const auto add_span = [&](const RouteSpan& span) {
      const RouteRow* row = span.row;
      const bool in_all = span.sector == RouteShock::every_sector;
      if (!in_all && !only.empty() && std::ranges::count(only, span.sector) == 0) return;
      if (written.shock.replaces_rate() && (in_all || !only.empty())) {
        const RouteRow*& copy = narrowed[row];
        row = copy = copy != nullptr ? copy : &with_sectors(*row, sectors_.or_all(only));
      }
      const Piece piece = piece_of(written, *row, span.start, span.end);
      if (piece.start <= piece.end)
        from_files_.push_back({span.importer, span.exporter, span.sector, {piece_number(piece), row, row->size}});
    };
    // Against a rival, a row that repeats the last value still starts anew.
    const bool has_rival =
        written.shock.replaces_rate() &&
        std::ranges::count(written_, written.shock.kind, [](const WrittenShock& one) { return one.shock.kind; }) > 1;
    settle_overlaps(*written.file, list_, faults_, {.use = add_span, .joins_equal_sizes = !has_rival});
    if (from_files_.size() > before) return;
    const bool is_limited = written.file->has_dates || !only.empty();
    faults_.add(written.file->name, written.file->rows.empty() || !is_limited
                                        ? "no routes; add a row for each"
                                        : "no row lies within the shock's own years and sectors; change those");
  }

  const RouteRow& with_sectors(const RouteRow& row, const std::vector<int>& sectors) {
    RouteRow& copy = narrowed_rows_.emplace_back(row);
    if (row.sectors[0] == RouteShock::every_sector) copy.sectors = sectors;
    std::erase_if(copy.sectors, [&](int sector) { return std::ranges::count(sectors, sector) == 0; });
    return copy;
  }

  /// By sector of the economy, adds the portions of the trade between two of the data's countries.
  void add_portions(int importer, int exporter, std::vector<std::vector<Portion>>& by_sector) {
    const auto in_files = equal_span(from_files_, std::pair(importer, exporter), &FileClaim::pair);
    std::vector<const ListedClaim*> in_lists;
    for (const ListedClaim& one : listed_) {
      if (one.importers[importer] != 0 && one.exporters[exporter] != 0) in_lists.push_back(&one);
    }
    if (in_files.empty() && in_lists.empty() && !detail_.is_merged()) return;
    for (int s = 0; s < std::ssize(sectors_.place_of); ++s) {
      Portion whole{1, 0};
      if (detail_.is_merged()) whole = {detail_.flows[s](importer, exporter), detail_.tariff(importer, exporter, s)};
      for (const ListedClaim* one : in_lists) {
        if (one->sectors[s] != 0) whole.claims.push_back({one->piece, &one->row, one->row.size});
      }
      for (const int sector : {RouteShock::every_sector, s}) {
        for (const FileClaim& one : equal_span(in_files, sector, &FileClaim::sector)) {
          const std::vector<int>& only = pieces_[one.claim.piece].shock().sectors;
          if (only.empty() || std::ranges::count(only, s) > 0) whole.claims.push_back(one.claim);
        }
      }
      std::vector<Portion>& portions = by_sector[sectors_.place_of[s]];
      const std::size_t first = portions.size();
      products_->divide(std::move(whole), importer, exporter, s, portions);
      if (countries_.place_of[importer] == countries_.place_of[exporter]) continue;
      for (const Portion& portion : std::span(portions).subspan(first))
        rivals_.check(portion.claims, importer, exporter, s);
    }
  }

  void place_pair(int importer, int exporter) {
    std::vector<std::vector<Portion>> by_sector(sectors_.members.size());
    for (const int i : countries_.members[importer]) {
      for (const int j : countries_.members[exporter]) {
        if (i != j) add_portions(i, j, by_sector);
      }
    }
    std::map<int, std::vector<RouteShock>> by_piece;
    for (int s = 0; s < std::ssize(by_sector); ++s) {
      if (by_sector[s].empty()) continue;
      lost_.add_route(importer, exporter, s, by_sector[s], lists_routes_);
      if (importer != exporter) place_route({importer, exporter, 0, s}, pool_portions(by_sector[s], pieces_), by_piece);
    }
    for (auto& [piece, routes] : by_piece) {
      const auto is_as_first = [&, size = routes[0].size](const RouteShock& route) {
        return route.part == RouteShock::whole && route.size == size;
      };
      if (routes.size() == by_sector.size() && std::ranges::all_of(routes, is_as_first))
        routes = {{importer, exporter, routes[0].size}};
      std::ranges::copy(routes, std::back_inserter(shocks_[piece].routes));
    }
  }

  void place_route(RouteShock route, const std::vector<PooledPart>& parts,
                   std::map<int, std::vector<RouteShock>>& by_piece) {
    for (const PooledPart& part : parts) {
      if (parts.size() > 1) {
        route.part = static_cast<int>(parts_.size());
        parts_.push_back({route.importer, route.sector, route.exporter, part.share, part.tariff_gap});
      }
      for (const auto& [piece, size] : part.size_by_piece) {
        route.size = size;
        if (lists_routes_[piece]) by_piece[piece].push_back(route);
      }
    }
  }

  /// Sorts the parts as Shock::parts has them, and gives them to every shock to routes.
  void share_parts() {
    if (parts_.empty()) return;
    std::vector<int> order = Grouping::all_of(static_cast<int>(parts_.size())), place = order;
    std::ranges::stable_sort(order, {}, [&](int k) { return parts_[k].route(); });
    const auto sorted = std::make_shared<std::vector<RoutePart>>();
    for (const int k : order) {
      place[k] = static_cast<int>(sorted->size());
      sorted->push_back(parts_[k]);
    }
    for (Shock& shock : shocks_) {
      if (shock.on_routes()) shock.parts = sorted;
      for (RouteShock& route : shock.routes)
        route.part = route.part == RouteShock::whole ? route.part : place[route.part];
    }
  }

  std::vector<Shock> finished_shocks() {
    share_parts();
    std::vector<int> order = Grouping::all_of(static_cast<int>(pieces_.size()));
    std::ranges::sort(order, {}, [&](int k) {
      return std::tuple(-static_cast<double>(pieces_[k].breadth), shocks_[k].name, pieces_[k]);
    });
    for (int place = 0; place < std::ssize(order); ++place) shocks_[order[place]].precedence = place;
    std::vector<Shock> shocks;
    std::set<const WrittenShock*> placed;
    for (const auto& [piece, number] : piece_numbers_) {
      if (lists_routes_[number] && shocks_[number].routes.empty()) continue;
      if (lists_routes_[number]) shocks_[number].size = 0;
      if (placed.insert(piece.written).second) check_first_piece(*piece.written, shocks_[number]);
      shocks.push_back(std::move(shocks_[number]));
    }
    for (const WrittenShock& one : written_) {
      if (placed.contains(&one) || !faults_.empty()) continue;
      const bool lists_products = one.file && one.file->is_by_product;
      faults_.add(one.place, lists_products
                                 ? "the data, or the tariffs in force, show no trade in its products between the "
                                   "economy's countries; check that all use the same revision of the codes"
                                 : "the data have no trade on its routes, except within merged regions; name other "
                                   "routes, or keep those countries apart");
    }
    return shocks;
  }

  void check_first_piece(const WrittenShock& written, const Shock& shock) {
    if (shock.trade_to_gdp && !shock.routes.empty())
      faults_.add(written.place,
                  "trade_to_gdp needs whole regions and sectors of the economy; name those, or give the cut");
  }

  const std::vector<WrittenShock>& written_;
  const DataDetail& detail_;
  const CountryList list_;
  const Grouping countries_, sectors_;
  Faults& faults_;

  std::vector<Piece> pieces_;
  std::map<Piece, int> piece_numbers_;
  /// By piece: its shock to the economy, and whether that lists its routes one by one.
  std::vector<Shock> shocks_;
  std::vector<bool> lists_routes_;
  std::vector<RoutePart> parts_;

  std::vector<ListedClaim> listed_;
  std::vector<FileClaim> from_files_;
  std::deque<RouteRow> narrowed_rows_;
  std::optional<ProductPortions> products_;
  RivalRates rivals_{pieces_, list_, faults_};
  LostDetail lost_;
};

}  // namespace

std::vector<Shock> place_shocks(const std::vector<WrittenShock>& written, const DataSet& data,
                                const RouteFile& in_force, double theta, Faults& faults,
                                std::vector<std::string>& warnings) {
  return Placing(written, data, theta, faults).place(in_force, warnings);
}

}  // namespace dyntrade

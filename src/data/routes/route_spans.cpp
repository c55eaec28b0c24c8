#include "data/routes/route_spans.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"

namespace dyntrade {
namespace {

using Rows = std::vector<const RouteRow*>;

class Overlaps {
 public:
  Overlaps(const RouteFile& file, const CountryList& countries, Faults& faults)
      : file_(file), countries_(countries), faults_(faults) {}

  /// `rows` are all that cover the route, the narrowest first.
  void add_route(RouteShock route, const Rows& rows, const SpanRequest& request) {
    years_.clear();
    for (const RouteRow* row : rows) years_.insert(years_.end(), {row->start, row->end + 1});
    std::ranges::sort(years_);
    years_.erase(std::unique(years_.begin(), years_.end()), years_.end());
    const RouteRow* holding = nullptr;
    int since = 0;
    for (const int year : years_) {
      const RouteRow* next = row_in_force(route, rows, year);
      const bool is_same_size = holding != nullptr && next != nullptr && holding->size == next->size;
      if (holding == next || (is_same_size && request.joins_equal_sizes)) continue;
      if (holding != nullptr) request.use({route.importer, route.exporter, route.sector, since, year - 1, holding});
      holding = next;
      since = year;
    }
  }

 private:
  const RouteRow* row_in_force(RouteShock route, const Rows& rows, int year) {
    // The rows in force that have no narrower one within them.
    narrowest_.clear();
    for (const RouteRow* row : rows) {
      if (year < row->start || year > row->end) continue;
      const auto inner =
          std::ranges::find_if(narrowest_, [&](const RouteRow* other) { return lies_within(*other, *row); });
      if (inner == narrowest_.end()) {
        narrowest_.push_back(row);
      } else if (breadth(**inner) == breadth(*row)) {
        refuse(**inner, *row, route, "is repeated from line {}; keep one");
      }
    }
    for (const RouteRow* row : narrowest_) {
      if (row->size == narrowest_.front()->size) continue;
      refuse(*narrowest_.front(), *row, route,
             "has another value on line {}, and neither row lies within the other; add a row for that route");
    }
    return narrowest_.empty() ? nullptr : narrowest_.front();
  }

  /// Once for each pair of rows, however many routes they share.
  void refuse(const RouteRow& one, const RouteRow& other, RouteShock route, fmt::format_string<const int&> fault) {
    const auto [earlier, later] = std::minmax(one.line, other.line);
    if (!refused_.emplace(earlier, later).second) return;
    faults_.add(
        fmt::format("{}:{}", file_.name, later),
        fmt::format("the route from {} to {}{} {}", countries_.iso[route.exporter], countries_.iso[route.importer],
                    route.sector < 0 ? "" : " in " + countries_.sectors[route.sector], fmt::format(fault, earlier)));
  }

  const RouteFile& file_;
  const CountryList& countries_;
  Faults& faults_;
  std::set<std::pair<int, int>> refused_;
  std::vector<int> years_;
  Rows narrowest_;
};

}  // namespace

bool lies_within(const RouteRow& inner, const RouteRow& outer) {
  return std::ranges::includes(outer.importers, inner.importers) &&
         std::ranges::includes(outer.exporters, inner.exporters) && std::ranges::includes(outer.sectors, inner.sectors);
}

std::size_t breadth(const RouteRow& row) { return row.importers.size() * row.exporters.size() * row.sectors.size(); }

void settle_overlaps(const RouteFile& file, const CountryList& countries, Faults& faults, const SpanRequest& request) {
  const std::vector<std::string>& iso = countries.iso;
  Rows rows;
  for (const RouteRow& row : file.rows) rows.push_back(&row);
  std::ranges::stable_sort(rows, {}, [](const RouteRow* row) { return breadth(*row); });
  std::vector<Rows> by_importer(iso.size());
  for (const RouteRow* row : rows) {
    for (const int importer : row->importers) by_importer[importer].push_back(row);
  }
  Overlaps overlaps(file, countries, faults);
  constexpr long most_faults = 1000;
  for (int importer = 0; importer < std::ssize(iso) && faults.count() < most_faults; ++importer) {
    std::vector<Rows> by_exporter(iso.size());
    for (const RouteRow* row : by_importer[importer]) {
      for (const int exporter : row->exporters) by_exporter[exporter].push_back(row);
    }
    for (int exporter = 0; exporter < std::ssize(iso) && faults.count() < most_faults; ++exporter) {
      if (exporter == importer) continue;
      std::map<int, Rows> by_sector;
      const std::vector<RouteRow> taken =
          request.taken_rows ? request.taken_rows(importer, exporter) : std::vector<RouteRow>();
      for (const RouteRow& row : taken) by_sector[row.sectors[0]].push_back(&row);
      for (const RouteRow* row : by_exporter[exporter]) {
        for (const int sector : row->sectors) by_sector[sector].push_back(row);
      }
      for (const auto& [sector, covering] : by_sector)
        overlaps.add_route({importer, exporter, 0, sector}, covering, request);
    }
  }
}

}  // namespace dyntrade

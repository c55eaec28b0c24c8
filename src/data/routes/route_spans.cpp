#include "data/routes/route_spans.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

namespace dyntrade {
namespace {

using Rows = std::vector<const RouteRow*>;

bool lies_within(const RouteRow& inner, const RouteRow& outer) {
  return std::ranges::includes(outer.importers, inner.importers) &&
         std::ranges::includes(outer.exporters, inner.exporters);
}

std::size_t breadth(const RouteRow* row) { return row->importers.size() * row->exporters.size(); }

class Overlaps {
 public:
  Overlaps(const RouteFile& file, const std::vector<std::string>& iso, Faults& faults)
      : file_(file), iso_(iso), faults_(faults) {}

  /// `rows` are all that cover the route, the narrowest first.
  void add_route(int importer, int exporter, const Rows& rows, RouteSpans& spans) {
    years_.clear();
    for (const RouteRow* row : rows) years_.insert(years_.end(), {row->start, row->end + 1});
    std::ranges::sort(years_);
    years_.erase(std::unique(years_.begin(), years_.end()), years_.end());
    const RouteRow* holding = nullptr;
    int since = 0;
    for (const int year : years_) {
      const RouteRow* next = row_in_force(importer, exporter, rows, year);
      if (holding != nullptr && next != nullptr && holding->size == next->size) continue;
      if (holding != nullptr) spans[{since, year - 1}].push_back({importer, exporter, holding->size});
      holding = next;
      since = year;
    }
  }

 private:
  const RouteRow* row_in_force(int importer, int exporter, const Rows& rows, int year) {
    // The rows in force that have no narrower one within them.
    narrowest_.clear();
    for (const RouteRow* row : rows) {
      if (year < row->start || year > row->end) continue;
      const auto inner =
          std::ranges::find_if(narrowest_, [&](const RouteRow* other) { return lies_within(*other, *row); });
      if (inner == narrowest_.end()) {
        narrowest_.push_back(row);
      } else if (breadth(*inner) == breadth(row)) {
        refuse(**inner, *row, importer, exporter, "is repeated from line {}; keep one");
      }
    }
    for (const RouteRow* row : narrowest_) {
      if (row->size == narrowest_.front()->size) continue;
      refuse(*narrowest_.front(), *row, importer, exporter,
             "has another value on line {}, and neither row lies within the other; add a row for that route");
    }
    return narrowest_.empty() ? nullptr : narrowest_.front();
  }

  /// Once for each pair of rows, however many routes they share.
  void refuse(const RouteRow& one, const RouteRow& other, int importer, int exporter,
              fmt::format_string<const int&> fault) {
    const auto [earlier, later] = std::minmax(one.line, other.line);
    if (!refused_.emplace(earlier, later).second) return;
    faults_.add(fmt::format("{}:{}", file_.name, later),
                fmt::format("the route from {} to {} {}", iso_[exporter], iso_[importer], fmt::format(fault, earlier)));
  }

  const RouteFile& file_;
  const std::vector<std::string>& iso_;
  Faults& faults_;
  std::set<std::pair<int, int>> refused_;
  std::vector<int> years_;
  Rows narrowest_;
};

}  // namespace

RouteSpans settle_overlaps(const RouteFile& file, const std::vector<std::string>& iso, Faults& faults) {
  Rows rows;
  for (const RouteRow& row : file.rows) rows.push_back(&row);
  std::ranges::stable_sort(rows, {}, breadth);
  std::vector<Rows> by_importer(iso.size());
  for (const RouteRow* row : rows) {
    for (const int importer : row->importers) by_importer[importer].push_back(row);
  }
  RouteSpans spans;
  Overlaps overlaps(file, iso, faults);
  constexpr long most_faults = 1000;
  for (int importer = 0; importer < std::ssize(iso) && faults.count() < most_faults; ++importer) {
    std::vector<Rows> by_exporter(iso.size());
    for (const RouteRow* row : by_importer[importer]) {
      for (const int exporter : row->exporters) by_exporter[exporter].push_back(row);
    }
    for (int exporter = 0; exporter < std::ssize(iso) && faults.count() < most_faults; ++exporter) {
      if (exporter != importer) overlaps.add_route(importer, exporter, by_exporter[exporter], spans);
    }
  }
  return spans;
}

}  // namespace dyntrade

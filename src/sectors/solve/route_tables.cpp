#include "sectors/solve/route_tables.hpp"

#include <algorithm>

#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {
namespace {

/// Over fewer years than this, a matrix product is no faster than a sum for each route.
constexpr int years_worth_a_matrix = 8;

/// Fills each formula's [year, exporter] for one importer over some regimes, and says whether any year differs.
bool routes_into(int importer, int sector, RoutesInto& shocked, std::span<const Regime> regimes,
                 std::span<const RouteTable::Formula> formulas, std::vector<Matrix>& numbers) {
  RoutesIntoOne routes;
  int filled = 0;
  const auto repeat_until = [&](int past) {
    for (Matrix& table : numbers) table.middleRows(filled, past - filled).rowwise() = table.row(filled - 1);
  };
  for (const Regime& regime : regimes) {
    shocked.update(importer, regime.year);
    if (filled > 0 && shocked.access() == routes.access && shocked.tariff() == routes.tariff) continue;
    routes.access = shocked.access();
    routes.tariff = shocked.tariff();
    // A good that closed borders cut off has no user either, so any price will do.
    if (regime.activity && !regime.activity->can_buy(importer, sector)) routes.access[importer] = 1;
    const int row = regime.years.first - regimes.front().years.first;
    if (filled > 0) repeat_until(row);
    for (std::size_t k = 0; k < formulas.size(); ++k) formulas[k](routes, &numbers[k](row, 0));
    filled = row + 1;
  }
  if (filled > 1) repeat_until(static_cast<int>(numbers[0].rows()));
  return filled > 1;
}

}  // namespace

void RouteTable::Span::take(int importer, const Matrix& numbers, bool changes, Matrix& all_steady) {
  all_steady.row(importer) = numbers.row(0);
  for (int j = 0; changes && j < numbers.cols(); ++j) {
    if ((numbers.col(j).array() == numbers(0, j)).all()) continue;
    all_steady(importer, j) = 0;
    changing.emplace_back(importer, j);
    by_year.insert(by_year.end(), numbers.col(j).begin(), numbers.col(j).end());
  }
}

void RouteTable::Span::keep_steady(const Matrix& all_steady) {
  for (int i = 0; i < all_steady.rows(); ++i) {
    if ((all_steady.row(i).array() == 0).all()) continue;
    if (importers.count == 0) importers.first = i;
    importers.count = i + 1 - importers.first;
  }
  steady = std::make_shared<Matrix>(all_steady.middleRows(importers.first, importers.count));
  by_year.shrink_to_fit();
}

std::vector<std::shared_ptr<const RouteTable>> RouteTable::tabulate(const Layout& layout, const Problem& problem,
                                                                    const std::vector<Regime>& regimes,
                                                                    std::span<const Formula> formulas) {
  std::vector<RouteTable> tables(formulas.size());
  std::vector<Matrix> all_steady(formulas.size(), Matrix(layout.countries.count, layout.all_countries));
  const std::vector<Slice> groups = join_short_regimes(regimes, years_worth_a_matrix, layout.years.count);
  for (int s = 0; s < layout.sectors; ++s) {
    RoutesInto routes(*problem.economy.sectors, problem.timeline, s);
    for (RouteTable& table : tables) table.spans_.emplace_back();
    for (const Slice group : groups) {
      const std::span<const Regime> joined = std::span(regimes).subspan(group.first, group.count);
      const Slice years{joined.front().years.first, joined.back().years.past() - joined.front().years.first};
      std::vector<Span> spans(formulas.size(), Span{years});
      std::vector<Matrix> numbers(formulas.size(), Matrix(group.count > 1 ? years.count : 1, layout.all_countries));
      for (int i = 0; i < layout.countries.count; ++i) {
        const bool changes = routes_into(layout.countries.first + i, s, routes, joined, formulas, numbers);
        for (std::size_t k = 0; k < spans.size(); ++k) spans[k].take(i, numbers[k], changes, all_steady[k]);
      }
      for (std::size_t k = 0; k < spans.size(); ++k) {
        spans[k].keep_steady(all_steady[k]);
        if (k > 0 && all_steady[k] == all_steady[0]) spans[k].steady = tables[0].spans_[s].back().steady;
        tables[k].spans_[s].push_back(std::move(spans[k]));
      }
    }
  }
  std::vector<std::shared_ptr<const RouteTable>> shared;
  for (RouteTable& table : tables) shared.push_back(std::make_shared<RouteTable>(std::move(table)));
  return shared;
}

void RouteTable::multiply(int sector, ConstView right, View result, ProductOptions options,
                          std::optional<int> year) const {
  for (const Span& span : spans_[sector]) {
    if (year && !span.years.contains(*year)) continue;
    const Slice columns = year ? Slice{0, result.columns} : span.years;
    const ConstView from = right.middle_columns(columns.first, columns.count);
    const View to = result.middle_columns(columns.first, columns.count);
    const auto [first, count] = span.importers;
    const Slice written = options.transposed && count > 0 ? Slice{0, to.rows} : span.importers;
    for (int row = 0; row < to.rows && !options.adds; ++row) {
      if (!written.contains(row)) to.row(row).setZero();
    }
    if (count > 0) {
      sectors::multiply(view_of(*span.steady), options.transposed ? from.middle_rows(first, count) : from,
                        options.transposed ? to : to.middle_rows(first, count), options);
    }
    const ConstView numbers{span.by_year.data(), 0, span.years.count, span.years.count};
    for (int k = 0; k < std::ssize(span.changing); ++k) {
      auto [row, term] = span.changing[k];
      if (options.transposed) std::swap(row, term);
      if (year) {
        to.row(row) += numbers(k, *year - span.years.first) * from.row(term);
      } else {
        to.row(row) += numbers.row(k) * from.row(term);
      }
    }
  }
}

double RouteTable::at(int sector, int own_importer, int exporter, int year) const {
  const Span& span = *std::ranges::find_if(spans_[sector], [&](const Span& one) { return one.years.contains(year); });
  const auto route = std::ranges::lower_bound(span.changing, std::pair(own_importer, exporter));
  if (route != span.changing.end() && *route == std::pair(own_importer, exporter))
    return span.by_year[(route - span.changing.begin()) * span.years.count + year - span.years.first];
  return span.importers.contains(own_importer) ? (*span.steady)(own_importer - span.importers.first, exporter) : 0;
}

}  // namespace dyntrade::sectors

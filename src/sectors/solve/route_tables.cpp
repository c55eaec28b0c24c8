#include "sectors/solve/route_tables.hpp"

#include <algorithm>

#include "sectors/model/routes.hpp"

namespace dyntrade::sectors {
namespace {

/// Over fewer years than this, a matrix product is no faster than a sum for each route.
constexpr int years_worth_a_matrix = 8;

/// Fills each formula's [year, exporter] for one importer over some regimes, and says whether any year differs.
bool routes_into(int importer, int sector, const Problem& problem, RoutesInto& shocked, std::span<const Regime> regimes,
                 std::span<const RouteTable::Formula> formulas, std::vector<Matrix>& numbers) {
  const std::span<const double> shares = problem.economy.sectors->trade_shares[sector].row(importer);
  std::vector<Route> routes(shares.size()), before;
  int filled = 0;
  const auto repeat_until = [&](int past) {
    for (Matrix& table : numbers) table.middleRows(filled, past - filled).rowwise() = table.row(filled - 1);
  };
  for (const Regime& regime : regimes) {
    if (filled > 0 && problem.timeline.same_routes_into(importer, sector, regime.year, regime.year - 1)) continue;
    shocked.update(importer, regime.year);
    if (filled > 0) before = routes;
    for (std::size_t j = 0; j < routes.size(); ++j)
      routes[j] = {sector,
                   shares[j],
                   shocked.price_change()[j],
                   shocked.access()[j],
                   shocked.tariff()[j],
                   shocked.export_tax()[j]};
    if (routes == before) continue;
    const int row = regime.years.first - regimes.front().years.first;
    if (filled > 0) repeat_until(row);
    for (std::size_t k = 0; k < formulas.size(); ++k) formulas[k](routes, &numbers[k](row, 0));
    filled = row + 1;
  }
  if (filled > 1) repeat_until(static_cast<int>(numbers[0].rows()));
  return filled > 1;
}

}  // namespace

void RouteTable::Span::take(int importer, const Matrix& numbers, bool changes) {
  steady.row(importer) = numbers.row(0);
  const auto moves = [&](int j) { return j < numbers.cols() && (numbers.col(j).array() != numbers(0, j)).any(); };
  for (int first = 0; changes && first < numbers.cols(); ++first) {
    int count = 0;
    while (moves(first + count)) ++count;
    if (count == 0) continue;
    steady.row(importer).segment(first, count).setZero();
    changing.push_back({importer, {first, count}, numbers.middleCols(first, count).transpose()});
    first += count;
  }
}

void RouteTable::Span::drop_empty_rows() {
  for (int i = 0; i < steady.rows(); ++i) {
    if ((steady.row(i).array() == 0).all()) continue;
    if (importers.count == 0) importers.first = i;
    importers.count = i + 1 - importers.first;
  }
  if (importers.count < steady.rows()) steady = steady.middleRows(importers.first, importers.count).eval();
}

std::vector<std::shared_ptr<const RouteTable>> RouteTable::tabulate(const Layout& layout, const Problem& problem,
                                                                    const std::vector<Regime>& regimes,
                                                                    std::span<const Formula> formulas) {
  std::vector<RouteTable> tables(formulas.size());
  const std::vector<Slice> groups = join_short_regimes(regimes, years_worth_a_matrix, layout.years.count);
  for (int s = 0; s < layout.sectors; ++s) {
    RoutesInto routes(*problem.economy.sectors, problem.timeline, s);
    for (RouteTable& table : tables) table.spans_.emplace_back();
    for (const Slice group : groups) {
      const std::span<const Regime> joined = std::span(regimes).subspan(group.first, group.count);
      const Slice years{joined.front().years.first, joined.back().years.past() - joined.front().years.first};
      std::vector<Span> spans;
      while (spans.size() < formulas.size())
        spans.push_back({years, {}, Matrix(layout.countries.count, layout.all_countries)});
      std::vector<Matrix> numbers(formulas.size(), Matrix(group.count > 1 ? years.count : 1, layout.all_countries));
      for (int i = 0; i < layout.countries.count; ++i) {
        const bool changes = routes_into(layout.countries.first + i, s, problem, routes, joined, formulas, numbers);
        for (std::size_t k = 0; k < spans.size(); ++k) spans[k].take(i, numbers[k], changes);
      }
      for (std::size_t k = 0; k < spans.size(); ++k) {
        spans[k].drop_empty_rows();
        const bool repeats = k > 0 && spans[k] == *tables[0].spans_[s].back();
        tables[k].spans_[s].push_back(repeats ? tables[0].spans_[s].back()
                                              : std::make_shared<Span>(std::move(spans[k])));
      }
    }
  }
  std::vector<std::shared_ptr<const RouteTable>> shared;
  for (RouteTable& table : tables) shared.push_back(std::make_shared<RouteTable>(std::move(table)));
  return shared;
}

std::shared_ptr<const RouteTable> RouteTable::constant(const Layout& layout, RouteMatrices numbers) {
  const auto table = std::make_shared<RouteTable>();
  for (Matrix& of_sector : numbers) {
    Span span{{0, layout.years.count}, {}, std::move(of_sector)};
    span.drop_empty_rows();
    table->spans_.push_back({std::make_shared<Span>(std::move(span))});
  }
  return table;
}

void RouteTable::multiply(int sector, ConstView right, View result, ProductOptions options,
                          std::optional<int> year) const {
  for (const std::shared_ptr<const Span>& shared : spans_[sector]) {
    const Span& span = *shared;
    if (year && !span.years.contains(*year)) continue;
    if (year && !span.changing.empty()) {
      Matrix of_year(options.transposed ? right.rows : result.rows, span.steady.cols());
      copy_rows(sector, {0, static_cast<int>(of_year.rows())}, *year, view_of(of_year));
      return sectors::multiply(view_of(of_year), right, result, options);
    }
    const Slice columns = year ? Slice{0, result.columns} : span.years;
    const ConstView from = right.middle_columns(columns.first, columns.count);
    const View to = result.middle_columns(columns.first, columns.count);
    const auto [first, count] = span.importers;
    const Slice written = options.transposed && count > 0 ? Slice{0, to.rows} : span.importers;
    for (int row = 0; row < to.rows && !options.adds; ++row) {
      if (!written.contains(row)) to.row(row).setZero();
    }
    if (count > 0) {
      sectors::multiply(view_of(span.steady), options.transposed ? from.middle_rows(first, count) : from,
                        options.transposed ? to : to.middle_rows(first, count), options);
    }
    for (const ChangingRoutes& routes : span.changing) {
      const Slice importer{routes.own_importer, 1};
      add(array_of(to).rows_in(options.transposed ? routes.exporters : importer), Function::product,
          {array_of(view_of(routes.numbers)),
           array_of(from).rows_in(options.transposed ? importer : routes.exporters)});
    }
  }
}

const RouteTable::Span& RouteTable::span_of(int sector, int year) const {
  return **std::ranges::find_if(spans_[sector], [&](const auto& span) { return span->years.contains(year); });
}

Slice RouteTable::copy_rows(int sector, Slice own_importers, int year, View to) const {
  const Span& span = span_of(sector, year);
  for (const int i : own_importers) {
    auto row = to.matrix().row(i - own_importers.first);
    span.importers.contains(i) ? row = span.steady.row(i - span.importers.first) : row.setZero();
  }
  Slice same = span.years;
  for (auto routes = std::ranges::lower_bound(span.changing, own_importers.first, {}, &ChangingRoutes::own_importer);
       routes != span.changing.end() && own_importers.contains(routes->own_importer); ++routes) {
    to.row(routes->own_importer - own_importers.first).segment(routes->exporters.first, routes->exporters.count) =
        routes->numbers.col(year - span.years.first);
    same = {year, 1};
  }
  return same;
}

double RouteTable::at(int sector, int own_importer, int exporter, int year) const {
  const Span& span = span_of(sector, year);
  for (auto routes = std::ranges::lower_bound(span.changing, own_importer, {}, &ChangingRoutes::own_importer);
       routes != span.changing.end() && routes->own_importer == own_importer; ++routes) {
    if (routes->exporters.contains(exporter))
      return routes->numbers(exporter - routes->exporters.first, year - span.years.first);
  }
  return span.importers.contains(own_importer) ? span.steady(own_importer - span.importers.first, exporter) : 0;
}

}  // namespace dyntrade::sectors

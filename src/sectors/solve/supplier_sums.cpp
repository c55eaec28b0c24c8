#include "sectors/solve/supplier_sums.hpp"

#include <algorithm>

namespace dyntrade::sectors {
namespace {

/// The weights and tables of so many importers stay in the first cache.
constexpr int importers_together = 4;

Stack zeros(int countries, int rows, int columns) {
  Stack stack(countries, rows, columns);
  set(stack, 0);
  return stack;
}

std::span<double> entries_of(View rows) { return {rows.data, static_cast<std::size_t>(rows.rows) * rows.columns}; }

}  // namespace

SupplierSums::SupplierSums(const Layout& layout, Tables tables, std::vector<double> kept, const RouteMatrices& opening)
    : layout_(layout),
      tables_(std::move(tables)),
      kept_(std::move(kept)),
      opening_(zeros(layout.sectors, layout.countries.count, padded(layout.all_countries))),
      a_(layout.sectors, layout.countries.count, layout.years.count),
      demand_(layout.sectors, layout.countries.count, layout.years.count),
      b_(zeros(layout.sectors, layout.years.count, opening_.columns)),
      supply_(zeros(layout.sectors, layout.years.count, opening_.columns)) {
  for (int s = 0; s < layout.sectors; ++s)
    opening_.of_country(s).middle_columns(0, layout.all_countries).matrix() = opening[s];
}

SupplierSums::Point SupplierSums::point(int sector) const {
  return {a_.of_country(sector), b_.of_country(sector), demand_.of_country(sector), supply_.of_country(sector)};
}

void SupplierSums::gather(const Array& own, int sector, View by_exporter) const {
  const bool is_split = layout_.countries.count < layout_.all_countries;
  Stack world(is_split ? layout_.all_countries : 0, 1, layout_.years.count);
  if (is_split) set(world.countries_in(layout_.countries), own.row(sector));
  layout_.share_with_all(world);
  transpose((is_split ? world.across_countries(0) : own.across_countries(sector)),
            by_exporter.middle_columns(0, layout_.all_countries));
}

void SupplierSums::add_to_owners(ConstView by_exporter, const Array& own, int sector) const {
  Stack world(layout_.all_countries, 1, layout_.years.count);
  transpose(by_exporter.middle_columns(0, layout_.all_countries), world.across_countries(0));
  layout_.sum_to_owners(world);
  add(own.row(sector), world.countries_in(layout_.countries));
}

void SupplierSums::run(const Pass& pass, int sector, Slice importers, View carried, Slice years, int direction) const {
  // The kernel has one distance between importers, so their values are copied side by side.
  const auto terms = static_cast<int>(pass.feeds.size() + pass.importer_sums.size() + pass.exporter_sums.size());
  const Stack tables = zeros(terms, importers.count, carried.columns),
              by_importer(terms, importers.count, layout_.years.count);
  const auto own_rows = [&](const Term& term) {
    return term.by_importer.middle_rows(importers.first, importers.count);
  };
  int place = static_cast<int>(pass.importer_sums.size());
  set(by_importer.countries_in({0, place}), 0);
  for (const auto* list : {&pass.feeds, &pass.exporter_sums}) {
    for (const Term& term : *list) copy(own_rows(term), by_importer.of_country(place++));
  }
  for (int year = direction > 0 ? years.first : years.past() - 1; years.contains(year);) {
    FadingSums work{carried.data, kept_[sector], importers.count, carried.columns, by_importer.row_step, year, 0,
                    direction};
    Slice same = years;
    place = 0;
    const auto take = [&](const std::vector<Term>& list, FadingSums::Term* taken, int& count) {
      for (const Term& term : list) {
        const View table = tables.of_country(place);
        same = same.overlap(
            term.table->copy_rows(sector, importers, year, table.middle_columns(0, layout_.all_countries)));
        // Most importers levy no tariff, for example.
        if (count == 0 || !(table.matrix().array() == 0).all())
          taken[count++] = {table.data, by_importer.of_country(place).data, term.by_exporter.data};
        ++place;
      }
    };
    take(pass.importer_sums, work.row_sums, work.row_sum_count);
    take(pass.feeds, work.feeds, work.feed_count);
    take(pass.exporter_sums, work.column_sums, work.column_sum_count);
    work.years = direction > 0 ? same.past() - year : year + 1 - same.first;
    row_kernels().fading_sums(work);
    year += direction * work.years;
  }
  place = 0;
  for (const Term& term : pass.importer_sums) add(array_of(own_rows(term)), by_importer.countries_in({place++, 1}));
}

void SupplierSums::run_from_opening(const Pass& pass, int sector) const {
  const Stack carried(1, importers_together, opening_.columns);
  for (int first = 0; first < layout_.countries.count; first += importers_together) {
    const Slice importers{first, std::min(importers_together, layout_.countries.count - first)};
    const View weights = carried.of_country(0).middle_rows(0, importers.count);
    copy(opening_.rows_in(importers).of_country(sector), weights);
    run(pass, sector, importers, weights, {0, layout_.years.count});
  }
}

void SupplierSums::run_across_ranks(const Pass& pass, int sector, int direction, const View* opening) const {
  const auto towards = direction > 0 ? RankGrid::Towards::future : RankGrid::Towards::past;
  const Stack carried(1, importers_together, opening_.columns);
  for (int first = 0; first < layout_.countries.count; first += importers_together) {
    const Slice importers{first, std::min(importers_together, layout_.countries.count - first)};
    const View weights = carried.of_country(0).middle_rows(0, importers.count);
    layout_.grid.receive(towards, entries_of(weights));
    if (opening != nullptr) {
      const View kept = opening->middle_rows(first, importers.count);
      layout_.years.first == 0 ? copy(kept, weights) : copy(weights, kept);
    }
    run(pass, sector, importers, weights, {0, layout_.years.count}, direction);
    layout_.grid.send(towards, entries_of(weights));
  }
}

SupplierSums::Pass SupplierSums::sums_into(Arrays results, const Array& by_exporter, int sector,
                                           const Point& terms) const {
  Pass pass;
  for (const Routes& table : tables_.over_exporters)
    pass.importer_sums.push_back(
        {table.get(), results[pass.importer_sums.size()].across_countries(sector), terms.supply});
  for (const Routes& table : tables_.over_importers)
    pass.exporter_sums.push_back(
        {table.get(), terms.demand, by_exporter.of_country(static_cast<int>(pass.exporter_sums.size()))});
  return pass;
}

void SupplierSums::evaluate(Arrays arguments, Arrays results) {
  year_of_slopes_.reset();
  const Arrays of_exporters = results.subspan(tables_.over_exporters.size());
  const Stack sums(static_cast<int>(of_exporters.size()), layout_.years.count, opening_.columns);
  for (const Array& result : results) set(result, 0);
  for (int s = 0; s < layout_.sectors; ++s) {
    const Point now = point(s);
    copy(arguments[0].across_countries(s), now.a);
    gather(arguments[1], s, now.b);
    copy(arguments[2].across_countries(s), now.demand);
    gather(arguments[3], s, now.supply);
    set(sums, 0);
    Pass pass = sums_into(results, sums, s, now);
    pass.feeds = {own_feed(s)};
    const View opening = opening_.of_country(s);
    run_across_ranks(pass, s, 1, &opening);
    for (int k = 0; k < sums.countries; ++k) add_to_owners(sums.of_country(k), of_exporters[k], s);
  }
}

void SupplierSums::differentiate(Arrays arguments, Arrays results) {
  const Arrays of_exporters = results.subspan(tables_.over_exporters.size());
  const Stack sums(static_cast<int>(of_exporters.size()), layout_.years.count, opening_.columns);
  const Stack gathered = zeros(2, layout_.years.count, opening_.columns);
  for (const Array& result : results) set(result, 0);
  for (int s = 0; s < layout_.sectors; ++s) {
    const Point now = point(s), change{arguments[0].across_countries(s), gathered.of_country(0),
                                       arguments[2].across_countries(s), gathered.of_country(1)};
    gather(arguments[1], s, change.b);
    gather(arguments[3], s, change.supply);
    set(sums, 0);
    // The weights times the changes in the terms, and then the changes in the weights times the terms.
    Pass pass = sums_into(results, sums, s, change);
    pass.feeds = {own_feed(s)};
    run_from_opening(pass, s);
    pass = sums_into(results, sums, s, now);
    pass.feeds = {{tables_.feed.get(), change.a, now.b}, {tables_.feed.get(), now.a, change.b}};
    run_across_ranks(pass, s, 1);
    for (int k = 0; k < sums.countries; ++k) add_to_owners(sums.of_country(k), of_exporters[k], s);
  }
}

void SupplierSums::add_transposed(Arrays results, Arrays arguments, const Scope& scope) {
  const std::size_t of_importers = tables_.over_exporters.size();
  if (scope.year) {
    if (year_of_slopes_ != scope.year) find_slopes_of(*scope.year);
    for (std::size_t k = 0; k < results.size(); ++k) {
      const bool is_importers = k < of_importers;
      const auto add_through = [&](const Routes& table, const Array& argument) {
        (is_importers ? sum_over_exporters(layout_, {table}) : sum_over_importers(layout_, table))
            ->add_transposed(results.subspan(k, 1), {&argument, 1}, scope);
      };
      add_through(slopes_[k].by_trade, arguments[is_importers ? 3 : 2]);
      add_through(slopes_[k].by_choice, arguments[is_importers ? 1 : 0]);
      add(arguments[is_importers ? 0 : 1], Function::product, {slopes_[k].by_own_choice, results[k]});
    }
    return;
  }
  const Stack gathered = zeros(static_cast<int>(results.size() - of_importers), layout_.years.count, opening_.columns);
  const Stack sums(2, layout_.years.count, opening_.columns);
  for (int s = 0; s < layout_.sectors; ++s) {
    const Point now = point(s), slopes{arguments[0].across_countries(s), sums.of_country(0),
                                       arguments[2].across_countries(s), sums.of_country(1)};
    for (int k = 0; k < gathered.countries; ++k) gather(results[of_importers + k], s, gathered.of_country(k));
    set(sums, 0);
    Pass pass = sums_into(results, gathered, s, slopes);
    std::swap(pass.importer_sums, pass.exporter_sums);
    pass.feeds = {own_feed(s)};
    run_from_opening(pass, s);
    // What a weight is worth to this year's sums and to all later ones goes backward in time.
    pass = sums_into(results, gathered, s, now);
    pass.feeds = pass.importer_sums;
    pass.feeds.insert(pass.feeds.end(), pass.exporter_sums.begin(), pass.exporter_sums.end());
    pass.importer_sums = {{tables_.feed.get(), slopes.a, now.b}};
    pass.exporter_sums = {{tables_.feed.get(), now.a, slopes.b}};
    run_across_ranks(pass, s, -1);
    add_to_owners(slopes.b, arguments[1], s);
    add_to_owners(slopes.supply, arguments[3], s);
  }
}

Matrix SupplierSums::weights_after(int sector, int years) const {
  const Slice importers{0, layout_.countries.count};
  Matrix weights = opening_.of_country(sector).matrix();
  const Stack by_importer = zeros(1, importers.count, layout_.years.count),
              by_exporter = zeros(1, layout_.years.count, opening_.columns);
  const Term unused{tables_.feed.get(), by_importer.of_country(0), by_exporter.of_country(0)};
  run({{own_feed(sector)}, {unused}, {unused}}, sector, importers, view_of(weights), {0, years});
  return weights.leftCols(layout_.all_countries);
}

void SupplierSums::advance(int sector, int year, Matrix& weights) const {
  const Point now = point(sector);
  Matrix feed(weights.rows(), weights.cols());
  tables_.feed->copy_rows(sector, {0, layout_.countries.count}, year, view_of(feed));
  for (int i = 0; i < weights.rows(); ++i) {
    weights.row(i) = kept_[sector] * weights.row(i) +
                     now.a(i, year) * feed.row(i).cwiseProduct(now.b.matrix().row(year).head(weights.cols()));
  }
}

void SupplierSums::find_slopes_of(int year) {
  const int own = layout_.countries.count, all = layout_.all_countries;
  std::vector<Routes> tables = tables_.over_exporters;
  tables.insert(tables.end(), tables_.over_importers.begin(), tables_.over_importers.end());
  std::vector<RouteMatrices> by_trade(tables.size()), by_choice(tables.size());
  slopes_.clear();
  while (slopes_.size() < tables.size()) slopes_.push_back({.by_own_choice = Stack(own, layout_.sectors, 1)});
  for (int s = 0; s < layout_.sectors; ++s) {
    const auto numbers = [&](const Routes& table) {
      Matrix of_year(own, all);
      table->copy_rows(s, {0, own}, year, view_of(of_year));
      return of_year;
    };
    const Point now = point(s);
    const Eigen::VectorXd a = now.a.matrix().col(year), demand = now.demand.matrix().col(year);
    const Eigen::VectorXd b = now.b.row(year).head(all), supply = now.supply.row(year).head(all);
    const Matrix weights = weights_after(s, year + 1), lasting_feed = numbers(tables_.feed) / (1 - kept_[s]);
    for (std::size_t k = 0; k < tables.size(); ++k) {
      const Matrix table = numbers(tables[k]), fed = table.cwiseProduct(lasting_feed);
      by_trade[k].emplace_back(table.cwiseProduct(weights));
      auto by_own_choice = slopes_[k].by_own_choice.across_countries(s).matrix();
      if (k < tables_.over_exporters.size()) {
        by_choice[k].emplace_back(a.asDiagonal() * fed * supply.asDiagonal());
        by_own_choice = fed.lazyProduct(b.cwiseProduct(supply));
      } else {
        by_choice[k].emplace_back(demand.asDiagonal() * fed * b.asDiagonal());
        Eigen::VectorXd totals = fed.transpose().lazyProduct(a.cwiseProduct(demand));
        layout_.grid.across_countries().sum({totals.data(), static_cast<std::size_t>(all)});
        by_own_choice = totals.segment(layout_.countries.first, own);
      }
    }
  }
  for (std::size_t k = 0; k < tables.size(); ++k) {
    slopes_[k].by_trade = RouteTable::constant(layout_, std::move(by_trade[k]));
    slopes_[k].by_choice = RouteTable::constant(layout_, std::move(by_choice[k]));
  }
  year_of_slopes_ = year;
}

const SupplierSums* supplier_sums_in(const Formulas& formulas) {
  for (const Node& node : formulas.nodes()) {
    if (const auto* sums = dynamic_cast<const SupplierSums*>(node.link)) return sums;
  }
  return nullptr;
}

}  // namespace dyntrade::sectors

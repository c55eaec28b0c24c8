#include "data/routes/tariffs_in_force.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "data/reading/first_lines.hpp"
#include "data/routes/route_spans.hpp"

namespace dyntrade {
namespace {

/// Keeps the rows that name one route in one sector, of which there may be millions, in the tables of rates themselves.
class SingleRates {
 public:
  /// `countries` counts the dropped ones too, whose rates are not kept.
  SingleRates(std::vector<Table>& rates, std::size_t countries)
      : rates_(rates), countries_(countries), lines_(rates.size(), FirstLines(countries * countries)) {}

  /// Leaves a row that repeats another, for settle_overlaps to refuse.
  bool take(const RouteRow& row) {
    note_dates(row);
    if (row.importers.size() != 1 || row.exporters.size() != 1 || row.sectors.size() != 1) return false;
    const int importer = row.importers[0], exporter = row.exporters[0], sector = std::max(row.sectors[0], 0);
    if (importer == exporter) return true;  // Home sales bear no tariff.
    has_sectors_ = row.sectors[0] != RouteShock::every_sector;
    const std::size_t route = importer * countries_ + exporter;
    if (lines_[sector].of(route) != 0) return false;
    lines_[sector].set(route, row.line);
    if (is_kept(importer, exporter)) rates_[sector](importer, exporter) = row.size;
    return true;
  }

  std::vector<RouteRow> rows_of(int importer, int exporter) const {
    std::vector<RouteRow> rows;
    for (int s = 0; s < std::ssize(rates_); ++s) {
      const int line = lines_[s].of(importer * countries_ + exporter);
      if (line == 0) continue;
      rows.push_back({.importers = {importer},
                      .exporters = {exporter},
                      .sectors = {has_sectors_ ? s : RouteShock::every_sector},
                      .size = is_kept(importer, exporter) ? rates_[s](importer, exporter) : 0,
                      .start = dates_.begin()->first,
                      .end = dates_.begin()->second,
                      .line = line});
    }
    return rows;
  }

  bool is_kept(int importer, int exporter) const { return std::max(importer, exporter) < rates_[0].rows(); }
  void note_dates(const RouteRow& row) {
    if (dates_.size() < 2) dates_.emplace(row.start, row.end);
  }
  /// The different dates of all the rows, counted up to two.
  std::size_t dates() const { return dates_.size(); }

 private:
  std::vector<Table>& rates_;
  std::size_t countries_;
  /// By sector, [importer, exporter]. A file with no column of sectors uses the first.
  std::vector<FirstLines> lines_;
  bool has_sectors_ = false;
  std::set<std::pair<int, int>> dates_;
};

}  // namespace

void put_tariffs_in_uses(SectorData& data, const std::vector<Table>& included) {
  for (int i = 0; i < std::ssize(data.inputs); ++i) {
    for (int good = 0; good < data.sectors(); ++good) {
      double before = 0, after = 0;
      for (int j = 0; j < data.flows[good].columns(); ++j) {
        before += data.flows[good](i, j) * (1 + (included.empty() ? 0 : included[good](i, j)));
        after += data.flows[good](i, j) * (1 + data.tariffs[good](i, j));
      }
      if (before == 0) continue;
      data.consumption(i, good) *= after / before;
      data.investment(i, good) *= after / before;
      for (int user = 0; user < data.sectors(); ++user) data.inputs[i](user, good) *= after / before;
    }
  }
}

bool set_tariffs_in_force(RouteSource source, const RouteCodes& codes, SectorData& data, DataDetail& detail,
                          const ReadingMessages& messages) {
  // Dropped countries follow the others, so that their rows can be read and left out.
  CountryList countries = codes.countries;
  for (const std::string& code : codes.dropped) {
    countries.iso.push_back(code);
    countries.name.push_back(code);
  }
  CountryNames names(countries, codes.groups, messages.faults);
  std::vector<std::string> about_dates;
  Calendar calendar(1, limits::years, messages.faults, about_dates);
  sort_by_route(detail.products);
  source.has_product_flows = !detail.products.entries.empty();
  SingleRates singles(data.tariffs, countries.iso.size());
  const RouteFile rows = read_route_file(source, "tariff", Range::above(-1),
                                         {names, names, calendar, messages.faults, messages.warnings, messages.notes},
                                         [&](const RouteRow& row) { return singles.take(row); });
  for (const RouteRow& row : rows.rows) singles.note_dates(row);
  if (singles.dates() > 1) {
    messages.faults.add(rows.name,
                        "the tariffs in force are those of one year, and these rows have several; choose one, "
                        "as in economy.files.tariffs.where.year = 2022");
  }
  if (singles.dates() == 0 && messages.faults.empty()) messages.faults.add(rows.name, "no routes; add a row for each");
  messages.faults.throw_if_any();
  double trade = 0, without_rate = 0;
  std::set<std::string> guessed;
  const auto set_rate = [&](const RouteSpan& span) {
    if (!singles.is_kept(span.importer, span.exporter)) return;
    for (const int s : span.sector == RouteShock::every_sector ? Slice{0, data.sectors()} : Slice{span.sector, 1}) {
      double& rate = data.tariffs[s](span.importer, span.exporter) = span.row->size;
      if (!span.row->products || span.row->products->rates.empty() || !source.has_product_flows) continue;
      const ProductRates* listed_rates = span.row->products.get();
      const ProductMix mix =
          product_mix(flows_on(detail.products, span.importer, span.exporter, s), detail.products.codes, listed_rates);
      rate = mix.mean_tariff();
      for (const auto& guess : mix.guesses) guessed.insert(guess.second);
      const double flow = data.flows[s](span.importer, span.exporter);
      trade += flow;
      for (const ProductShare& product : mix.products)
        without_rate += listed_rates->row_for(product.code) != nullptr ? 0 : flow * product.share;
    }
  };
  settle_overlaps(rows, countries, messages.faults, {.use = set_rate, .taken_rows = [&](int importer, int exporter) {
                                                       return singles.rows_of(importer, exporter);
                                                     }});
  std::ranges::copy(names.warnings(), std::back_inserter(messages.warnings));
  if (without_rate > 0) {
    messages.warnings.push_back(fmt::format(
        "{}: it has no rate for products with {:.3g}% of the trade on its routes, so they start with no tariff",
        rows.name, 100 * without_rate / trade));
  }
  if (!guessed.empty()) {
    messages.warnings.push_back(
        fmt::format("{}: the flows do not divide the products {}, so the parts that it lists on a route are taken for "
                    "all of them; if it lists only some parts, add the others",
                    rows.name, listed(std::vector(guessed.begin(), guessed.end()), 6)));
  }
  detail.has_tariffs_by_product = rows.is_by_product;
  put_tariffs_in_uses(data, {});
  return rows.has_years;
}

}  // namespace dyntrade

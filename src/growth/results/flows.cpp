#include "growth/results/flows.hpp"

#include <cmath>

#include "files/csv_writer.hpp"

namespace dyntrade {

Table trade_shares(const Paths& paths, int row, const Timeline::Routes& routes, double theta) {
  const int countries = paths.countries();
  Table shares(countries, countries);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      const double relative_price = paths.price_intermediates(row, j) / paths.price_intermediates(row, i);
      const double markup = routes.iceberg(i, j) * (1 + routes.tariff(i, j));
      shares(i, j) = paths.home_share(row, j) * std::pow(markup * relative_price, -theta);
    }
  }
  return shares;
}

std::string flows_csv(const Solution& solution, std::span<const int> years) {
  const Economy& economy = solution.economy;
  const Paths& path = solution.outcome.path;
  const Timeline timeline(economy, solution.experiment.shocks);
  CsvWriter csv({"year", "importer", "exporter", "value", "share", "tariff_rate", "tariff_revenue"});
  for (const int year : years) {
    const Timeline::Routes routes = timeline.routes(year, solution.experiment.parameters.theta);
    const Table shares = trade_shares(path, year - 1, routes, solution.experiment.parameters.theta);
    for (int i = 0; i < economy.countries(); ++i) {
      for (int j = 0; j < economy.countries(); ++j) {
        const double tariff = routes.tariff(i, j);
        const double value = shares(i, j) * path.intermediates_used(year - 1, i) / (1 + tariff);
        csv.add(solution.experiment.calendar_year(year))
            .add(economy.iso[i])
            .add(economy.iso[j])
            .add(value)
            .add(shares(i, j));
        csv.add(tariff).add(tariff * value).end_row();
      }
    }
  }
  return csv.text();
}

}  // namespace dyntrade

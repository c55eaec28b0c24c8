#include "growth/results/flows.hpp"

#include <cmath>

#include "files/csv_writer.hpp"

namespace dyntrade {

Table trade_shares(const Paths& paths, int row, const Timeline::Routes& routes, double theta) {
  const int countries = paths.countries();
  Table shares = Table::like(routes.iceberg);
  for (const int i : shares.held()) {
    for (int j = 0; j < countries; ++j) {
      const double relative_price = paths.price_intermediates(row, j) / paths.price_intermediates(row, i);
      const double markup = routes.iceberg(i, j) * (1 + routes.tariff(i, j));
      shares(i, j) = paths.home_share(row, j) * std::pow(markup * relative_price, -theta);
    }
  }
  return shares;
}

void write_flows(const Solution& solution, std::span<const int> years,
                 const std::function<void(const std::string&)>& add) {
  const Economy& economy = solution.economy;
  const Timeline timeline(economy, solution.experiment.shocks);
  CsvWriter csv({"year", "importer", "exporter", "value", "share", "tariff_rate", "tariff_revenue"});
  if (!economy.holders.is_root()) csv.take();
  for (const int year : years) {
    const Paths path = solution.outcome.path.one_year(year - 1);
    const Timeline::Routes routes = timeline.routes(year, solution.experiment.parameters.theta);
    const Table shares = trade_shares(path, 0, routes, solution.experiment.parameters.theta);
    for (const int i : shares.held()) {
      for (int j = 0; j < economy.countries(); ++j) {
        const double tariff = routes.tariff(i, j);
        const double value = shares(i, j) * path.intermediates_used(0, i) / (1 + tariff);
        csv.add(solution.experiment.calendar_year(year))
            .add(economy.iso[i])
            .add(economy.iso[j])
            .add(value)
            .add(shares(i, j));
        csv.add(tariff).add(tariff * value).end_row();
      }
    }
    add(csv.take());
  }
}

}  // namespace dyntrade

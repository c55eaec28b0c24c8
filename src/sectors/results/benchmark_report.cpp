#include "sectors/results/benchmark_report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "base/text_table.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "files/gzip.hpp"

namespace dyntrade::sectors {
namespace {

/// By country.
struct Comparison {
  /// The change from the data in its share of world output, in per cent.
  std::vector<double> output_change;
  /// Imports over purchases, in per cent, in the data and in the benchmark.
  std::vector<double> imports_in_data, imports_in_benchmark;
  /// The sum of the changes in every flow, whatever their sign, in per cent of all flows.
  double flows_moved = 0;
};

double benchmark_flow(const SectorEconomy& benchmark, int sector, int importer, int exporter) {
  return benchmark.trade_shares[sector](importer, exporter) * benchmark.spending(importer, sector) /
         (1 + benchmark.tariffs[sector](importer, exporter));
}

double world_value_added(const SectorEconomy& benchmark, int sector) {
  double total = 0;
  for (int i = 0; i < benchmark.countries(); ++i)
    total += benchmark.value_added_shares(i, sector) * benchmark.output(i, sector);
  return total;
}

/// Collective over the benchmark's holders.
Comparison compare(const WorldData& data, const SectorEconomy& benchmark) {
  const int countries = data.countries();
  std::vector<double> sales(countries);
  for (const int i : benchmark.held_importers())
    std::ranges::transform(sales, data.flows.row(i), sales.begin(), std::plus{});
  benchmark.holders.sum(sales);
  const double world_before = std::reduce(sales.begin(), sales.end());
  const double world_after = std::reduce(benchmark.output.values().begin(), benchmark.output.values().end());
  const std::vector<double> zeros(countries);
  Comparison comparison{zeros, zeros, zeros};
  for (const int i : benchmark.held_importers()) {
    double purchases = 0, at_home = 0;
    for (int s = 0; s < benchmark.sectors(); ++s) {
      for (int j = 0; j < countries; ++j) {
        const double flow = benchmark_flow(benchmark, s, i, j);
        purchases += flow;
        at_home += i == j ? flow : 0;
        comparison.flows_moved += 100 * std::abs(flow / world_after - data.sectors->flows[s](i, j) / world_before);
      }
    }
    const double output = std::reduce(benchmark.output.row(i).begin(), benchmark.output.row(i).end());
    comparison.output_change[i] = 100 * (output / world_after / (sales[i] / world_before) - 1);
    comparison.imports_in_data[i] =
        100 * (1 - data.flows(i, i) / std::reduce(data.flows.row(i).begin(), data.flows.row(i).end()));
    comparison.imports_in_benchmark[i] = 100 * (1 - at_home / purchases);
  }
  for (auto* column : {&comparison.output_change, &comparison.imports_in_data, &comparison.imports_in_benchmark})
    benchmark.holders.sum(*column);
  comparison.flows_moved = benchmark.holders.sum(comparison.flows_moved);
  return comparison;
}

/// Nine digits are more than any source has, and the files compress to half of what all digits would take.
std::string nine_digits(double value) { return fmt::format("{:.9g}", value); }

std::string flows_text(const Economy& economy) {
  const SectorEconomy& benchmark = *economy.sectors;
  const bool has_tariffs = std::ranges::any_of(
      benchmark.tariffs, [](const Table& rates) { return rates != Table(rates.rows(), rates.columns()); });
  std::vector<std::string> header{"exporter", "importer", "sector", "value"};
  if (has_tariffs) header.emplace_back("tariff");
  CsvWriter csv(header);
  for (int s = 0; s < benchmark.sectors(); ++s) {
    for (int i = 0; i < economy.countries(); ++i) {
      for (int j = 0; j < economy.countries(); ++j) {
        const double flow = benchmark.money * benchmark_flow(benchmark, s, i, j);
        if (flow == 0) continue;
        csv.add(economy.iso[j]).add(economy.iso[i]).add(economy.sector_code[s]).add(nine_digits(flow));
        if (has_tariffs) csv.add(benchmark.tariffs[s](i, j));
        csv.end_row();
      }
    }
  }
  return csv.take();
}

std::string uses_text(const Economy& economy) {
  const SectorEconomy& benchmark = *economy.sectors;
  CsvWriter csv({"country", "sector", "user", "value"});
  for (int i = 0; i < economy.countries(); ++i) {
    const Table& shares = benchmark.use_shares[i];
    const auto invested = [&](int good) { return shares(benchmark.investment_row(), good); };
    const auto final_use = [&](int good) {
      return shares(benchmark.consumption_row(), good) * benchmark.consumption[i] +
             invested(good) * benchmark.investment[i];
    };
    // Investment gets back the part that the model counts as consumption, so that other parameters start from the
    // observed rate too.
    double investment = benchmark.observed_investment[i] * benchmark.gdp[i];
    for (int good = 0; good < benchmark.sectors(); ++good) {
      if (invested(good) > 0) investment = std::min(investment, final_use(good) / invested(good));
    }
    const auto add = [&](int good, std::string_view user, double value) {
      if (value > 0)
        csv.add(economy.iso[i])
            .add(economy.sector_code[good])
            .add(user)
            .add(nine_digits(benchmark.money * value))
            .end_row();
    };
    for (int good = 0; good < benchmark.sectors(); ++good) {
      for (int user = 0; user < benchmark.sectors(); ++user)
        add(good, economy.sector_code[user], shares(user, good) * benchmark.output(i, user));
      // Where investment takes all of a good, what is left is a rounding error of either sign.
      const double consumed = final_use(good) - investment * invested(good);
      if (consumed > 1e-12 * final_use(good)) add(good, "consumption", consumed);
      add(good, "investment", investment * invested(good));
    }
  }
  return csv.take();
}

}  // namespace

std::vector<std::string> distance_from_data(const WorldData& data, const Economy& economy) {
  const Comparison comparison = compare(data, *economy.sectors);
  std::vector<int> order(data.countries());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater{}, [&](int i) { return std::abs(comparison.output_change[i]); });
  constexpr double least_per_cent = 0.1;
  if (std::max(comparison.flows_moved, std::abs(comparison.output_change[order[0]])) < least_per_cent) return {};
  std::vector<std::string> largest;
  for (std::size_t k = 0; k < std::min<std::size_t>(order.size(), 4); ++k)
    largest.push_back(fmt::format("{} ({:+.1f}%)", data.iso[order[k]], comparison.output_change[order[k]]));
  return {
      fmt::format("the starting economy is not the data, because {}. Its flows differ from them by {:.2g}% in all, and "
                  "shares of world output most in {}. Gains are measured from there",
                  data.sectors->deficits.empty() ? "their accounts do not balance" : "of economy.deficits",
                  comparison.flows_moved, listed(largest))};
}

std::string benchmark_text(const WorldData& data, const Economy& economy) {
  const SectorEconomy& benchmark = *economy.sectors;
  const Comparison comparison = compare(data, benchmark);
  TextTable countries({"Code", "Country", "GDP, % of\nthe world", "Deficit,\n% of GDP", "Capital's\nshare",
                       "Imports in\nthe data, %", "Imports at\nthe start, %", "Output against\nthe data, %"},
                      2);
  for (int i = 0; i < economy.countries(); ++i) {
    countries.add_row({economy.iso[i], short_name(economy.name[i]), fixed(100 * benchmark.gdp[i], 3),
                       fixed(100 * benchmark.transfers[i] / benchmark.gdp[i], 1), fixed(economy.capital_shares[i], 3),
                       fixed(comparison.imports_in_data[i], 1), fixed(comparison.imports_in_benchmark[i], 1),
                       fixed(comparison.output_change[i], 2)});
  }
  TextTable sectors({"Code", "Sector", "theta", "Value added,\n% of world GDP"}, 2);
  for (int s = 0; s < benchmark.sectors(); ++s) {
    sectors.add_row({economy.sector_code[s], short_name(economy.sector_name[s]), fixed(benchmark.theta[s], 2),
                     fixed(100 * world_value_added(benchmark, s), 2)});
  }
  return fmt::format(
      "This is the equilibrium from which every path starts. Imports are shares of all purchases.\n\n{}\n{}",
      countries.text(), sectors.text());
}

void write_benchmark(const std::filesystem::path& folder, const WorldData& data, const Economy& economy,
                     double theta_scale, const std::string& tariff_fit) {
  const SectorEconomy& benchmark = *economy.sectors;
  CsvWriter countries({"iso", "name", "starting_gdp", "starting_deficit"});
  std::vector<std::string> sector_columns{"sector", "name", "theta", "starting_value_added"};
  if (theta_scale != 1) sector_columns.emplace_back("theta_scale");
  CsvWriter sectors(sector_columns), fit({"statistic", "kind", "value"});
  const auto in_money = [&](double share) { return benchmark.money * share; };
  for (int i = 0; i < economy.countries(); ++i) {
    countries.add(economy.iso[i]).add(economy.name[i]).add(in_money(benchmark.gdp[i]));
    countries.add(in_money(benchmark.transfers[i])).end_row();
  }
  for (int s = 0; s < benchmark.sectors(); ++s) {
    sectors.add(economy.sector_code[s]).add(economy.sector_name[s]).add(benchmark.theta[s]);
    sectors.add(in_money(world_value_added(benchmark, s)));
    if (theta_scale != 1) sectors.add(theta_scale);
    sectors.end_row();
  }
  const Comparison comparison = compare(data, *economy.sectors);
  fit.add("flows_moved").add("per cent").add(comparison.flows_moved).end_row();
  fit.add("largest_change_in_output")
      .add("per cent")
      .add(std::ranges::max(comparison.output_change, {}, [](double change) { return std::abs(change); }))
      .end_row();
  StagedFiles files;
  files.add(folder / "fit.csv", fit.text());
  files.add(folder / "countries.csv", countries.text());
  files.add(folder / "sectors.csv", sectors.text());
  files.add(folder / "trade.csv.gz", gzip(flows_text(economy)));
  files.add(folder / "use.csv.gz", gzip(uses_text(economy)));
  if (tariff_fit.empty())
    files.remove(folder / "tariff_fit.csv");
  else
    files.add(folder / "tariff_fit.csv", tariff_fit);
  // What an earlier benchmark of the one-sector model left would be read in place of these.
  for (const char* name : {"trade.csv", "parameters.csv", "trade_costs.csv", "adjustment.csv"})
    files.remove(folder / name);
  files.commit();
}

}  // namespace dyntrade::sectors

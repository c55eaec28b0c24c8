#include "data/reading/economy/plausibility.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/format.hpp"

namespace dyntrade {
namespace {

/// The countries that goods from `start` reach or, upstream, whose goods reach it.
std::vector<bool> reached(const Table& flows, int start, bool upstream) {
  std::vector<bool> seen(flows.rows());
  std::vector<int> waiting{start};
  seen[start] = true;
  while (!waiting.empty()) {
    const int country = waiting.back();
    waiting.pop_back();
    for (int other = 0; other < flows.rows(); ++other) {
      if (seen[other] || (upstream ? flows(country, other) : flows(other, country)) == 0) continue;
      seen[other] = true;
      waiting.push_back(other);
    }
  }
  return seen;
}

double total(std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double median(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

std::vector<double> ratios(const std::vector<double>& above, const std::vector<double>& below) {
  std::vector<double> result(std::min(above.size(), below.size()));
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = above[i] / below[i];
  return result;
}

/// A measure that is free of units, and how far from its median no real country lies.
struct Measure {
  std::string name;
  std::vector<double> values;
  double widest_factor;
};

}  // namespace

void check_connected(const WorldData& data, const std::vector<std::string>& places, const std::string& trade_file,
                     Faults& faults) {
  const int countries = data.countries();
  if (countries == 1) return;
  std::vector<bool> imports(countries);
  std::vector<bool> exports(countries);
  for (int i = 0; i < countries; ++i) {
    for (int j = 0; j < countries; ++j) {
      if (i != j && data.flows(i, j) != 0) imports[i] = exports[j] = true;
    }
  }
  const long faults_before = faults.count();
  for (int i = 0; i < countries; ++i) {
    if (imports[i] && exports[i]) continue;
    faults.add(
        places[i],
        fmt::format(
            "{} has no {} in {}, so its trade cannot balance; add its flows, or use economy.drop or economy.merge",
            data.iso[i],
            imports[i]   ? "exports"
            : exports[i] ? "imports"
                         : "imports and no exports",
            trade_file));
  }
  if (faults.count() > faults_before) return;
  for (const bool upstream : {false, true}) {
    const std::vector<bool> seen = reached(data.flows, 0, upstream);
    std::vector<std::string> sellers;
    std::vector<std::string> buyers;
    for (int i = 0; i < countries; ++i) (seen[i] != upstream ? sellers : buyers).push_back(data.iso[i]);
    if (sellers.empty() || buyers.empty()) continue;
    faults.add(trade_file,
               fmt::format("the world falls into separate blocs: nothing flows from ({}) to ({}); add the missing "
                           "flows, or solve each bloc alone with economy.drop",
                           listed(sellers), listed(buyers)));
    return;
  }
}

std::vector<std::string> doubtful_units(const WorldData& data, const std::vector<std::string>& places,
                                        const std::string& countries_file) {
  const int countries = data.countries();
  std::vector<double> purchases(countries);
  double home_sales = 0;
  for (int i = 0; i < countries; ++i) {
    purchases[i] = total(data.flows.row(i));
    home_sales += data.flows(i, i);
  }
  std::vector<std::string> warnings;
  const auto doubt = [&](const std::string& place, const std::string& text) {
    warnings.push_back(place + ": " + text);
  };

  const double traded = 1 - home_sales / total(purchases);
  if (countries > 1 && traded < 0.005) {
    doubt(countries_file, fmt::format("only {:.2g}% of gross output is traded; if the flows are in other units than "
                                      "gross_output, set economy.trade_scale",
                                      100 * traded));
  }
  const std::vector<double> price_of_gdp = ratios(data.gdp_nominal, data.gdp_ppp);
  if (!data.gdp_nominal.empty()) {
    const double output = total(purchases) / total(data.gdp_nominal);
    if (output < 0.01 || output > 100) {
      doubt(countries_file,
            fmt::format("world gross output is {:.2g} times gdp_nominal; check that their units agree", output));
    }
    const double capital =
        data.capital.empty() ? 1 : median(ratios(data.capital, ratios(data.gdp_nominal, data.price_investment)));
    if (capital < 0.1 || capital > 30) {
      doubt(
          countries_file,
          fmt::format("capital × price_investment is typically {:.2g} times gdp_nominal; check that their units agree",
                      capital));
    }
  }
  if (std::ranges::any_of(data.investment_share, [](double share) { return share >= 1; })) {
    doubt(countries_file, "investment_share reaches 1; if it is in per cent, divide it by 100");
  }

  const std::vector<Measure> measures{{"gdp_ppp per head", ratios(data.gdp_ppp, data.population), 200},
                                      {"spending on intermediates over gdp_ppp", ratios(purchases, data.gdp_ppp), 100},
                                      {"gdp_nominal over gdp_ppp", price_of_gdp, 20},
                                      {"price_consumption", data.price_consumption, 20},
                                      {"price_investment", data.price_investment, 20},
                                      {"price_intermediates", data.price_intermediates, 20}};
  for (const auto& [name, values, widest_factor] : measures) {
    if (values.empty()) continue;
    const std::vector<double> relative = ratios(values, std::vector(values.size(), median(values)));
    std::vector<std::string> outliers;
    std::string place;
    for (int i = 0; i < countries; ++i) {
      if (relative[i] < widest_factor && relative[i] > 1 / widest_factor) continue;
      if (outliers.empty()) place = places[i];
      outliers.push_back(fmt::format("{} ({:.3g} times)", data.iso[i], relative[i]));
    }
    if (outliers.empty()) continue;
    doubt(place, fmt::format("{} is far from the median in {}; check that every row has the same units and currency",
                             name, listed(outliers, 5)));
  }

  const auto largest = std::ranges::max_element(data.population) - data.population.begin();
  const auto is_half = [&](const std::vector<double>& values) {
    return std::abs(2 * values[largest] / total(values) - 1) < 0.002;
  };
  if (countries > 3 && is_half(data.population) && is_half(data.gdp_ppp)) {
    doubt(places[largest],
          fmt::format("{} equals the sum of the other rows; if it is a world total, list it in economy.drop",
                      data.iso[largest]));
  }
  return warnings;
}

}  // namespace dyntrade

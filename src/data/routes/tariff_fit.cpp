#include "data/routes/tariff_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "data/routes/tariffs_in_force.hpp"
#include "files/csv_writer.hpp"

namespace dyntrade {
namespace {

double ratio_or_zero(double above, double below) { return below > 0 ? above / below : 0; }

double imports_on(const SectorData& data, int sector, int importer, int exporter) {
  return importer == exporter ? 0 : data.flows[sector](importer, exporter);
}

struct TariffFactors {
  std::vector<double> by_sector, by_exporter;
};

/// Alternating least squares: each factor in turn is the weighted regression of the rates on the other.
TariffFactors best_factors(const SectorData& data, int importer) {
  const int sectors = data.sectors(), countries = data.flows[0].columns();
  TariffFactors factors{std::vector<double>(sectors), std::vector<double>(countries, 1.0)};
  const auto regress = [&](const std::vector<double>& other, const auto& route) {
    double products = 0, squares = 0;
    for (int k = 0; k < std::ssize(other); ++k) {
      const auto [s, j] = route(k);
      const double weight = imports_on(data, s, importer, j) * other[k];
      products += weight * data.tariffs[s](importer, j);
      squares += weight * other[k];
    }
    return ratio_or_zero(products, squares);
  };
  // Real schedules settle in a few dozen rounds. The errors that are reported are those of wherever it stops.
  constexpr int most_rounds = 1000;
  double change = 1;
  for (int round = 0; round < most_rounds && change > 1e-13; ++round) {
    change = 0;
    for (int s = 0; s < sectors; ++s) {
      const double factor = regress(factors.by_exporter, [s](int j) { return std::pair{s, j}; });
      change = std::max(change, std::abs(factor - std::exchange(factors.by_sector[s], factor)));
    }
    for (int j = 0; j < countries; ++j)
      factors.by_exporter[j] = regress(factors.by_sector, [j](int s) { return std::pair{s, j}; });
  }
  return factors;
}

/// Throws InputError if one of the importer's rates is negative.
double highest_rate(const SectorData& data, int importer) {
  double highest = 0;
  for (int s = 0; s < data.sectors(); ++s) {
    for (int j = 0; j < data.flows[s].columns(); ++j) {
      if (imports_on(data, s, importer, j) == 0) continue;
      const double rate = data.tariffs[s](importer, j);
      if (rate < 0) throw InputError("--fit-tariffs cannot fit negative tariffs; set them to zero, or leave it out");
      highest = std::max(highest, rate);
    }
  }
  return highest;
}

void count_error(TariffErrors& errors, double flow, double given, double fitted) {
  errors.imports += flow;
  errors.given_revenue += flow * given;
  errors.fitted_revenue += flow * fitted;
  errors.misplaced_revenue += flow * std::abs(fitted - given);
  errors.largest = std::max(errors.largest, std::abs(fitted - given));
}

}  // namespace

TariffFit fit_tariffs(const SectorData& given) {
  const int countries = given.flows[0].columns();
  TariffFit fit{given, std::vector<TariffErrors>(countries), {}};
  std::vector<bool> is_taxed;
  is_taxed.reserve(given.tariffs.size());
  for (const Table& rates : given.tariffs) is_taxed.push_back(std::ranges::max(rates.values()) > 0);
  for (int i = 0; i < countries; ++i) {
    // A small flow has little weight, so the product of its two factors can be far above any actual rate.
    const double cap = highest_rate(given, i);
    const TariffFactors factors = best_factors(given, i);
    for (int s = 0; s < given.sectors(); ++s) {
      for (int j = 0; j < countries; ++j) {
        const double flow = imports_on(given, s, i, j);
        const double rate = std::round(1000 * std::min(cap, factors.by_sector[s] * factors.by_exporter[j])) / 1000;
        fit.data.tariffs[s](i, j) = flow > 0 ? rate : 0;
        if (flow == 0 || !is_taxed[s]) continue;
        for (TariffErrors* errors : {&fit.by_importer[i], &fit.world})
          count_error(*errors, flow, given.tariffs[s](i, j), rate);
      }
    }
  }
  if (fit.world.given_revenue == 0)
    throw InputError("--fit-tariffs needs tariffs in force, and these data have none; give them with economy.tariffs");
  put_tariffs_in_uses(fit.data, given.tariffs);
  return fit;
}

std::string tariff_fit_csv(const TariffFit& fit, const std::vector<std::string>& iso) {
  CsvWriter csv({"importer", "mean_fitted_rate", "mean_error", "mean_absolute_error", "largest_error"});
  const auto add_row = [&](const std::string& importer, const TariffErrors& errors) {
    const auto in_points = [](double share) { return std::round(1e4 * share) / 100 + 0.0; };  // + 0.0 makes −0 into 0
    csv.add(importer);
    for (const double revenue :
         {errors.fitted_revenue, errors.fitted_revenue - errors.given_revenue, errors.misplaced_revenue})
      csv.add(in_points(ratio_or_zero(revenue, errors.imports)));
    csv.add(in_points(errors.largest)).end_row();
  };
  for (std::size_t i = 0; i < iso.size(); ++i) add_row(iso[i], fit.by_importer[i]);
  add_row("WORLD", fit.world);
  return csv.take();
}

std::string tariff_fit_text(const TariffFit& fit) {
  const TariffErrors& world = fit.world;
  return fmt::format(
      "The tariffs are fitted. In the sectors that have any, they average {:.2f}%, against {:.2f}% in the data.\n"
      "They miss the data's rates by {:.2f} points on average, weighted by trade, and by {:.1f} points at most.\n",
      100 * world.fitted_revenue / world.imports, 100 * world.given_revenue / world.imports,
      100 * world.misplaced_revenue / world.imports, 100 * world.largest);
}

}  // namespace dyntrade

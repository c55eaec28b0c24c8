#pragma once

#include <string>
#include <vector>

#include "data/sector_data.hpp"

/// A fit to the tariffs in force, for a data set that is to be shared without its source's rates. The fitted rate on
/// importer i's purchases of sector s from exporter j is
///
///     a(i, s) × b(i, j),
///
/// where a and b minimise the squared error, weighted by the flows. A pair of countries that levy nothing on each other
/// keeps its zeros, and so does a sector. No rate exceeds the importer's highest, and each is rounded to 0.1 points.
namespace dyntrade {

/// Sums over routes between countries, in the data's money. They leave out the sectors in which no country has a
/// tariff, such as services, since those would only make the mean error look smaller.
struct TariffErrors {
  double imports = 0, given_revenue = 0, fitted_revenue = 0;
  /// The flows times the absolute errors of their rates.
  double misplaced_revenue = 0;
  /// The largest absolute error of a rate.
  double largest = 0;
};

struct TariffFit {
  /// With the fitted rates, which its uses include in place of the given ones.
  SectorData data;
  std::vector<TariffErrors> by_importer;
  TariffErrors world;
};

/// Needs every importer's rows. Throws InputError if the data have no tariffs, or a negative one.
TariffFit fit_tariffs(const SectorData& given);

/// The table of errors, with a row for each importer and a last one for the world.
std::string tariff_fit_csv(const TariffFit& fit, const std::vector<std::string>& iso);

std::string tariff_fit_text(const TariffFit& fit);

}  // namespace dyntrade

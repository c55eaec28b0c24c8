#pragma once

#include <cmath>

#include "sectors/solve/regimes.hpp"

namespace dyntrade::sectors {

/// One sector's route from an exporter to an importer, in one year.
struct Route {
  int sector;
  /// π, and X = d̂ (1 + τ′)(1 + x)/(1 + τ), by which the shocks multiply its delivered price.
  double share, price_change;
  /// D = π X^(−θ), which would be the route's share of spending if no cost or price moved.
  double access;
  /// τ′ and x
  double tariff, export_tax;

  double price_to_the(double power) const { return price_change == 1 ? 1 : std::pow(price_change, power); }
  bool operator==(const Route&) const = default;
};

/// By sector, [own importer, exporter].
using RouteMatrices = std::vector<Matrix>;

/// A number for every route into this rank's countries, in each of its years. It is stored as one matrix for each
/// sector and long regime. Among short regimes, only the routes that change have a number for every year.
class RouteTable {
 public:
  /// Gives the numbers of all the routes into one importer.
  using Formula = std::function<void(std::span<const Route> routes, double* numbers)>;
  static Formula for_each_route(auto of_route) {
    return [of_route](std::span<const Route> routes, double* numbers) {
      std::ranges::transform(routes, numbers, of_route);
    };
  }
  /// The same numbers in all years.
  static std::shared_ptr<const RouteTable> constant(const Layout& layout, RouteMatrices numbers);
  /// Collective among the ranks that share years. One table for each formula.
  static std::vector<std::shared_ptr<const RouteTable>> tabulate(const Layout& layout, const Problem& problem,
                                                                 const std::vector<Regime>& regimes,
                                                                 std::span<const Formula> formulas);

  /// One sector's [own importer, exporter] times `right`, year by year, or in every column with the numbers of `year`.
  void multiply(int sector, ConstView right, View result, ProductOptions options, std::optional<int> year) const;
  double at(int sector, int own_importer, int exporter, int year) const;
  /// Copies [own importer, exporter] for some importers in one year, and gives years around it that have the same.
  Slice copy_rows(int sector, Slice own_importers, int year, View to) const;

 private:
  /// Neighbouring exporters whose routes into one importer all change.
  struct ChangingRoutes {
    int own_importer;
    Slice exporters;
    /// [exporter, year]
    Matrix numbers;

    bool operator==(const ChangingRoutes&) const = default;
  };

  struct Span {
    Slice years;
    /// The numbers that stay the same, for the range of own importers that has any.
    Slice importers;
    Matrix steady;
    /// In the order of the importers.
    std::vector<ChangingRoutes> changing;

    /// Takes one importer's numbers, [year, exporter], of which only the first year's are read if none changes.
    void take(int importer, const Matrix& numbers, bool changes);
    void drop_empty_rows();
    bool operator==(const Span&) const = default;
  };

  const Span& span_of(int sector, int year) const;

  /// By sector. Tables share the spans in which they are equal.
  std::vector<std::vector<std::shared_ptr<const Span>>> spans_;
};

}  // namespace dyntrade::sectors

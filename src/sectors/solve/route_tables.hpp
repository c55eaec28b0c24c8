#pragma once

#include "sectors/solve/regimes.hpp"

namespace dyntrade::sectors {

/// One sector's route from an exporter to an importer, in one year.
struct Route {
  /// D = π [d̂ (1 + τ′)/(1 + τ)]^(−θ), which would be the route's share of spending if no cost or price moved.
  double access;
  /// τ′
  double tariff;
};

/// The same for all exporters.
struct RoutesIntoOne {
  std::vector<double> access, tariff;
};

/// A number for every route into this rank's countries, in each of its years. It is stored as one matrix for each
/// sector and long regime. Among short regimes, only the routes that change have a number for every year.
class RouteTable {
 public:
  /// Gives the numbers of all the routes into one importer.
  using Formula = std::function<void(const RoutesIntoOne& routes, double* numbers)>;
  static Formula for_each_route(auto of_route) {
    return [of_route](const RoutesIntoOne& routes, double* numbers) {
      for (std::size_t j = 0; j < routes.access.size(); ++j)
        numbers[j] = of_route(Route{routes.access[j], routes.tariff[j]});
    };
  }
  /// Collective among the ranks that share years. One table for each formula.
  static std::vector<std::shared_ptr<const RouteTable>> tabulate(const Layout& layout, const Problem& problem,
                                                                 const std::vector<Regime>& regimes,
                                                                 std::span<const Formula> formulas);

  /// One sector's [own importer, exporter] times `right`, year by year, or in every column with the numbers of `year`.
  void multiply(int sector, ConstView right, View result, ProductOptions options, std::optional<int> year) const;
  double at(int sector, int own_importer, int exporter, int year) const;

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
    Matrix in_year(int year, int own_importers) const;
    bool operator==(const Span&) const = default;
  };

  /// By sector. Tables share the spans in which they are equal.
  std::vector<std::vector<std::shared_ptr<const Span>>> spans_;
};

}  // namespace dyntrade::sectors

#pragma once

#include <vector>

#include "dynamics/solve/problem.hpp"
#include "growth/solve/layout.hpp"

namespace dyntrade {

/// Ties each bloc's GDP to its initial share in the years that need a numeraire. Arrays are [year][stride], and
/// every method is collective among the ranks that share years.
class Numeraire {
 public:
  Numeraire(const Layout& layout, const Problem& problem);

  /// How many of this rank's years, from its first, have a numeraire.
  int years() const { return static_cast<int>(partition_of_year_.size()); }

  /// ln of the bloc's GDP over its target, for each country.
  void evaluate(const double* gdp, double* terms);
  /// The change in that, at the point last evaluated.
  void differentiate(const double* gdp_change, double* terms);
  /// The largest of those terms on this rank, at the point last evaluated. Not collective.
  double largest_term() const;
  /// The sum of `values` over each country's bloc.
  void total(const double* values, double* totals);

  /// Until they are released, each country is a bloc of its own, whose term is `pull` × ln(GDP/target). Not collective.
  void draw_countries_to(Buffer targets, double pull);
  void release_countries() { draw_countries_to({}, 1); }
  double pull() const { return pull_; }

 private:
  struct Partition {
    std::vector<int> bloc_of_lane;
    std::vector<double> target;
  };

  void add_up(const double* values);
  void hand_out(double* values) const;

  const Layout& layout_;
  std::vector<Partition> partitions_;
  std::vector<int> partition_of_year_;
  /// Year after year, one value for each bloc.
  std::vector<double> target_, gdp_, sums_;
  /// Both are empty unless countries are drawn to targets.
  Buffer country_target_, country_gdp_;
  double pull_ = 1;
};

}  // namespace dyntrade

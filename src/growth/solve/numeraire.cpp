#include "growth/solve/numeraire.hpp"

#include <cmath>
#include <numeric>

namespace dyntrade {

Numeraire::Numeraire(const Layout& layout, const Problem& problem) : layout_(layout) {
  const int with_numeraire = std::min(problem.numeraire_years() - layout.years.first, layout.years.count);
  for (int t = 0; t < with_numeraire; ++t) {
    const int year = problem.first_year + layout.years.first + t;
    if (t == 0 || !problem.timeline.same_routes(year, year - 1)) {
      const std::vector<int> blocs = problem.numeraire_blocs(year);
      Partition partition{.target = bloc_totals(blocs, problem.initial_gdp)};
      for (int lane = 0; lane < layout.stride; ++lane) partition.bloc_of_lane.push_back(blocs[layout.country_in(lane)]);
      partitions_.push_back(std::move(partition));
    }
    partition_of_year_.push_back(static_cast<int>(partitions_.size()) - 1);
    target_.insert(target_.end(), partitions_.back().target.begin(), partitions_.back().target.end());
  }
  sums_ = gdp_ = target_;
}

void Numeraire::add_up(const double* values) {
  if (sums_.empty()) return;
  std::ranges::fill(sums_, 0.0);
  double* sums = sums_.data();
  for (const int index : partition_of_year_) {
    const Partition& partition = partitions_[index];
    if (partition.target.size() == 1) {
      *sums = std::reduce(values, values + layout_.countries.count);
    } else {
      for (int lane = 0; lane < layout_.countries.count; ++lane) sums[partition.bloc_of_lane[lane]] += values[lane];
    }
    sums += partition.target.size();
    values += layout_.stride;
  }
  layout_.grid.across_countries().sum(sums_);
}

void Numeraire::hand_out(double* values) const {
  const double* sums = sums_.data();
  for (const int index : partition_of_year_) {
    for (const int bloc : partitions_[index].bloc_of_lane) *values++ = sums[bloc];
    sums += partitions_[index].target.size();
  }
}

void Numeraire::draw_countries_to(Buffer targets, double pull) {
  country_gdp_ = country_target_ = std::move(targets);
  pull_ = pull;
}

void Numeraire::evaluate(const double* gdp, double* terms) {
  for (std::size_t cell = 0; cell < country_target_.size(); ++cell) {
    country_gdp_[cell] = gdp[cell];
    terms[cell] = pull_ * std::log(gdp[cell] / country_target_[cell]);
  }
  if (!country_target_.empty()) return;
  add_up(gdp);
  gdp_ = sums_;
  for (std::size_t b = 0; b < sums_.size(); ++b) sums_[b] = std::log(gdp_[b] / target_[b]);
  hand_out(terms);
}

void Numeraire::differentiate(const double* gdp_change, double* terms) {
  for (std::size_t cell = 0; cell < country_gdp_.size(); ++cell)
    terms[cell] = pull_ * gdp_change[cell] / country_gdp_[cell];
  if (!country_target_.empty()) return;
  add_up(gdp_change);
  for (std::size_t b = 0; b < sums_.size(); ++b) sums_[b] /= gdp_[b];
  hand_out(terms);
}

double Numeraire::largest_term() const {
  double largest = 0;
  for (std::size_t b = 0; b < gdp_.size(); ++b) largest = std::max(largest, std::abs(std::log(gdp_[b] / target_[b])));
  return largest;
}

void Numeraire::total(const double* values, double* totals) {
  for (std::size_t cell = 0; cell < country_target_.size(); ++cell) totals[cell] = values[cell];
  if (!country_target_.empty()) return;
  add_up(values);
  hand_out(totals);
}

}  // namespace dyntrade

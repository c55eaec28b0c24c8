#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "dynamics/model/parameters.hpp"
#include "dynamics/model/rules.hpp"
#include "dynamics/shocks/timeline.hpp"

namespace dyntrade {

/// The logs of the stocks that a year starts with, by Field::path.
using LogStocks = std::map<std::string, std::vector<double>>;

/// One system of equations: a transition path, or a steady state as a path of one year. Vectors are by country.
struct Problem {
  Parameters parameters;
  /// They follow from the parameters, but a steady state changes some.
  Rules rules;
  const Economy& economy;
  Timeline timeline;
  int first_year = 1;
  int years = 1;
  /// Shares of world GDP at the start. They are the unit of assets, and each bloc's GDP is held at their sum.
  std::span<const double> initial_gdp;
  /// At the start of the first year. A steady state has no stocks. `wealth` is (1 + q) A, and empty stands for zeros.
  LogStocks log_stocks;
  std::vector<double> wealth;
  /// See Household::anchor; may be empty.
  std::vector<double> anchor;
  /// ln K in the new balanced steady state, where the paper's algorithm ends a path.
  std::vector<double> log_final_capital;
  /// With sectors, the lasting deficits where they are not the economy's own.
  std::vector<double> transfers;

  /// The same problem in a copy of the economy that holds other rows.
  Problem in(const Economy& copy) const {
    Problem same{parameters,  rules,      copy,   timeline, first_year,        years,
                 initial_gdp, log_stocks, wealth, anchor,   log_final_capital, transfers};
    same.timeline.refer_to(copy);
    return same;
  }

  int countries() const { return economy.countries(); }
  int last_year() const { return first_year + years - 1; }
  /// How many years, from the first, need a numeraire. With a bond the first year's fixes all later price levels,
  /// and a given marginal utility is itself a nominal anchor.
  int numeraire_years() const {
    return rules.links_years() ? 1 : rules.saving == SavingRule::given_marginal_utility ? 0 : years;
  }
  /// The groups that have a numeraire each in such a year.
  std::vector<int> numeraire_blocs(int year) const {
    return rules.links_years() ? timeline.blocs_throughout(first_year, last_year()) : timeline.blocs(year);
  }
};

}  // namespace dyntrade

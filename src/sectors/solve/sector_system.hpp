#pragma once

// The equilibrium of the model with sectors. A hat is the ratio to the benchmark, and ẑ is productivity.
//
//   price of value added   v̂_i = Ŷ_i / (K̂_i^α_i L̂_i^(1−α_i))
//   unit cost              ĉ_is = v̂_i^ν_is Π_k P̂_ik^γ_isk / ẑ_is
//   spending               M_is = Σ_k γ_iks G_ik + c_is E_ci + x_is E_xi
//   price index            P̂_is^(−θ_s) = Σ_j D_ijs ĉ_js^(−θ_s)
//   market clearing        G_js = ĉ_js^(−θ_s) Σ_i D_ijs P̂_is^θ_s M_is/(1 + τ′_ijs)
//   GDP                    Y_i = Σ_s ν_is G_is
//   final prices           P_c = Π_s P̂_is^c_is / A_c,   P_x = Π_s P̂_is^x_is / A_x
//
// The households' equations are those of every dynamic model, with tariff revenue and the transfer Δ_i W as income.

#include <memory>
#include <vector>

#include "newton/system.hpp"
#include "sectors/solve/households.hpp"
#include "sectors/solve/regimes.hpp"

namespace dyntrade::sectors {

class Preconditioner;

/// What one country's aggregates come to in one year.
struct CountryYear {
  HouseholdInputs inputs;
  double gdp, consumption, investment, log_price_capital;
  double value_added, tariff_revenue, transfer;
  /// Its share in the GDP of the countries that it trades with, and of those that share its numeraire. The second is 0
  /// in a year with no numeraire.
  double share_of_bloc, share_of_numeraire;
};

/// Every equation of a Problem, for all countries, sectors and years.
class SectorSystem : public NonlinearSystem {
 public:
  /// A path's vectors are most of the memory of a solve, and few Newton steps need more iterations than this.
  static constexpr int path_basis = 12;

  SectorSystem(const Layout& layout, const Problem& problem);
  ~SectorSystem() override;

  const Communicator& ranks() const override { return layout_.grid.all(); }
  std::size_t size() const override { return layout_.size(); }
  void evaluate(const double* x, double* error) override;
  void differentiate(const double* step, double* change) override;
  void factor() override;
  void precondition(const double* error, double* step) override;
  int krylov_basis() const override { return layout_.all_years > 1 ? path_basis : 60; }
  std::string describe_worst(const double* error) const override;
  Table gather(const double* x) const override { return layout_.gather_unknowns(x); }
  Buffer scatter(const Table& part) const override;

  // The rest is the point last evaluated. Countries and years count from this rank's first.
  const Layout& layout() const { return layout_; }
  const Problem& problem() const { return problem_; }
  const SectorEconomy& economy() const { return economy_; }
  const std::vector<Regime>& regimes() const { return regimes_; }
  const TradeSums& sums() const { return sums_; }
  /// G_is, M_is and P̂_is^θ.
  const Stack& output() const { return output_; }
  const Stack& spending() const { return spending_; }
  const Stack& price_power() const { return price_power_; }
  const CountryYear& state(int country, int year) const { return states_[place(country, year)]; }
  const HouseholdSlopes& slopes(int country, int year) const { return slopes_[place(country, year)]; }
  /// The largest numeraire term on this rank, which Walras' law makes zero at a solution.
  double largest_numeraire() const { return largest_numeraire_; }
  /// The equation that the numeraire's term is added to: with a bond the budget, and otherwise that of GDP.
  int numeraire_equation() const { return problem_.rules.links_years() ? equation::budget : equation::gdp; }

 private:
  /// By country and own year: a sum over the country's bloc, and over the countries that share its numeraire, each
  /// divided by their initial share of world GDP.
  struct BlocTotals {
    Table of_bloc, of_numeraire;
  };

  std::size_t place(int country, int year) const {
    return static_cast<std::size_t>(country) * layout_.years.count + year;
  }
  ConstView use_shares(int country) const;
  void read_fundamentals();
  /// The capital and assets that this rank's first year starts with, or the changes in them: [own country][2].
  std::vector<double> stocks_from_past(const double* x, std::vector<double> at_start) const;
  BlocTotals bloc_totals(Stack& by_country) const;
  /// Subtracts each year's side of the Euler equations, in `looks_ahead_`, from the year before.
  void subtract_next_year(double* error);

  void evaluate_country(int country, const double* x, const double* stocks, double* error);
  void evaluate_markets(int country, const BlocTotals& price_levels, double* error);
  void update_slopes();
  void differentiate_country(int country, const double* step, const double* stocks, double* change);
  void differentiate_markets(int country, const BlocTotals& changes, const double* step, double* change);

  const Layout& layout_;
  const Problem& problem_;
  const SectorEconomy& economy_;
  const std::vector<double>& transfers_;
  std::vector<Regime> regimes_;
  /// By own country.
  std::vector<CountryHousehold> households_;
  /// The groups with a numeraire each, where a bond links the years.
  std::vector<int> linked_blocs_;
  /// By own country: ln L, ln A_c and ln A_x; and ln ẑ by sector, which stays empty where no shock changes it.
  Stack fundamentals_, log_productivity_;

  std::vector<CountryYear> states_;
  std::vector<HouseholdSlopes> slopes_;
  bool slopes_are_current_ = false;
  double largest_numeraire_ = 0;
  Stack output_, spending_, price_power_;
  TradeSums sums_;
  BlocTotals price_levels_;

  // Room for work: the changes in the sums, every country's GDP, the two rows of subtract_next_year, and for one
  // country a matrix [user, year] of costs, one of spending, and one [good, year].
  TradeSums changes_;
  Stack world_gdp_, looks_ahead_, work_;
  std::unique_ptr<Preconditioner> preconditioner_;
};

}  // namespace dyntrade::sectors

#include "sectors/solve/thin_trade.hpp"

#include <cmath>
#include <numeric>

#include "newton/newton.hpp"
#include "sectors/solve/trade_gaps.hpp"

namespace dyntrade::sectors {
namespace {

/// Trade is thin where TradeGaps::weakest_link is below this.
constexpr double thin_link = 0.003;
/// The error that a unit of a country's gap adds to its budget.
constexpr double gap_weight = 0.02;
/// The fall in a gap for each unit of the log of the price level, which is 1 + 2θ. Only the preconditioner assumes it.
constexpr double usual_elasticity = 5;

/// Collective among the ranks that share years. Every country's value of a node in one of this rank's years.
std::vector<double> of_all_countries(const SectorSystem& system, const Value& value, int year) {
  const Layout& layout = system.layout();
  std::vector<double> all(layout.all_countries, 0.0);
  for (const int i : layout.countries) all[i] = system.value(value.node)(i - layout.countries.first, 0, year);
  layout.grid.across_countries().sum(all);
  return all;
}

using UseYear = std::function<void(int year, const Matrix& payments, const std::vector<double>& gdp)>;

/// The same. For some of this rank's years, in order, all countries' payments for goods and transfers.
void for_each_year(const SectorSystem& system, const std::vector<int>& years, const UseYear& use) {
  const Layout& layout = system.layout();
  const ForeignPayments& foreign = system.foreign_payments();
  Matrix payments(layout.all_countries, layout.all_countries);
  foreign.for_goods(system, years, [&](int t, const Matrix& of_own_importers) {
    payments.setZero();
    payments.middleRows(layout.countries.first, layout.countries.count) = of_own_importers;
    layout.grid.across_countries().sum({payments.data(), static_cast<std::size_t>(payments.size())});
    const std::vector<double> gdp = of_all_countries(system, foreign.gdp, t);
    if (foreign.transfers.formulas != nullptr) {
      std::vector<double> transfers = of_all_countries(system, foreign.transfers, t);
      // What is left of rounding could outweigh all trade.
      for (int i = 0; i < layout.all_countries; ++i) transfers[i] *= std::abs(transfers[i]) > 1e-14 * gdp[i] ? 1 : 0;
      add_settlements(payments, transfers,
                      system.problem().timeline.blocs(system.problem().first_year + layout.years.first + t));
    }
    use(t, payments, gdp);
  });
}

/// This rank's years in which the path or some shock begins, ends or changes pace. In between, trade moves steadily.
std::vector<int> turning_years(const SectorSystem& system) {
  const Problem& problem = system.problem();
  std::vector<int> years;
  for (const int row : system.layout().years) {
    const int year = problem.first_year + row;
    const auto turns = [&](const Shock& shock) {
      return std::abs(shock.strength(year - 1) - 2 * shock.strength(year) + shock.strength(year + 1)) > 1e-12;
    };
    if (row == 0 || year == problem.last_year() || std::ranges::any_of(problem.timeline.shocks(), turns))
      years.push_back(row - system.layout().years.first);
  }
  return years;
}

/// Collective. Whether trade is thin at the point last evaluated, in a problem that leaves price levels to it.
bool is_thin(const SectorSystem& system) {
  const Rules& rules = system.problem().rules;
  if (rules.saving != SavingRule::balanced && !rules.links_years()) return false;
  bool thin = false;
  for_each_year(system, turning_years(system), [&](int /*t*/, const Matrix& payments, const std::vector<double>& gdp) {
    thin = thin || trade_gaps(payments, gdp).weakest_link < thin_link;
  });
  return system.ranks().max(thin ? 1 : 0) > 0;
}

/// The model's equations, with a multiple of each country's gap taken from its budget. The gaps are those of each year
/// or, with a bond, those of present values.
///
/// The solutions are the same. The country with the largest gap earns more abroad than it pays, yet that term would
/// have it pay more than it earns. So all gaps are zero.
class WithTradeGaps final : public NonlinearSystem {
 public:
  explicit WithTradeGaps(SectorSystem& system)
      : system_(system),
        layout_(system.layout()),
        budget_(layout_.rows_of(system.formulas().equation_names(), "budget")),
        years_(layout_.years.count),
        x_(size()),
        moved_(size()),
        unused_errors_(size()) {
    std::iota(years_.begin(), years_.end(), 0);
    system_.foreign_payments().assumed_slope = gap_weight * usual_elasticity;
  }
  WithTradeGaps(const WithTradeGaps&) = delete;
  WithTradeGaps& operator=(const WithTradeGaps&) = delete;
  ~WithTradeGaps() override { system_.foreign_payments().assumed_slope = 0; }

  const Communicator& ranks() const override { return system_.ranks(); }
  std::size_t size() const override { return system_.size(); }

  void evaluate(const double* x, double* error) override {
    std::copy_n(x, size(), x_.data());
    system_.evaluate(x, error);
    gaps_ = find_gaps();
    add(layout_.array(error).rows_in(budget_), gaps_, -gap_weight);
  }

  /// The gaps are smooth and keep nearly all their digits, so a finite difference gives their change.
  void differentiate(const double* step, double* change) override {
    system_.differentiate(step, change);
    const double largest = ranks().max(vector_of(step).abs().maxCoeff());
    if (largest == 0) return;
    const double length = 1e-7 / largest;
    Eigen::Map<Eigen::ArrayXd>(moved_.data(), std::ssize(moved_)) = vector_of(x_.data()) + length * vector_of(step);
    system_.evaluate(moved_.data(), unused_errors_.data());
    const Stack difference = find_gaps();
    add(difference, gaps_, -1);
    add(layout_.array(change).rows_in(budget_), difference, -gap_weight / length);
    system_.evaluate(x_.data(), unused_errors_.data());
  }

  void factor() override { system_.factor(); }
  bool refine() override { return system_.refine(); }
  void precondition(const double* error, double* step) override { system_.precondition(error, step); }
  int krylov_basis() const override { return system_.krylov_basis(); }
  std::string describe_worst(const double* error) const override { return system_.describe_worst(error); }
  Table gather(const double* x) const override { return system_.gather(x); }
  Buffer scatter(const Table& part) const override { return system_.scatter(part); }

  /// Collective. The largest error in the model's own equations, at the point last evaluated.
  double largest_own_error() {
    system_.evaluate(x_.data(), unused_errors_.data());
    return ranks().max(vector_of(unused_errors_.data()).abs().maxCoeff());
  }

 private:
  Eigen::Map<const Eigen::ArrayXd> vector_of(const double* values) const { return {values, std::ssize(x_)}; }

  Stack find_gaps() const {
    const Problem& problem = system_.problem();
    Stack gaps = layout_.own_stack(1);
    const auto keep = [&](Slice years, const TradeGaps& found) {
      for (const int i : layout_.countries)
        set(gaps.countries_in({i - layout_.countries.first, 1}).columns_in(years), found.gaps[i]);
    };
    if (!problem.rules.links_years()) {
      for_each_year(system_, years_, [&](int t, const Matrix& payments, const std::vector<double>& gdp) {
        keep({t, 1}, trade_gaps(payments, gdp));
      });
      return gaps;
    }
    // The last row is for GDP.
    const int countries = layout_.all_countries;
    Matrix present = Matrix::Zero(countries + 1, countries);
    const double discount = 1 / problem.rules.gross_interest;
    for_each_year(system_, years_, [&](int t, const Matrix& payments, const std::vector<double>& gdp) {
      // Constant assets in the last year make its trade stand for all later years too.
      const int row = layout_.years.first + t;
      const double weight = std::pow(discount, row) / (row + 1 == layout_.all_years ? 1 - discount : 1);
      present.topRows(countries) += weight * payments;
      present.row(countries) += weight * Eigen::RowVectorXd::Map(gdp.data(), countries);
    });
    layout_.grid.across_years().sum({present.data(), static_cast<std::size_t>(present.size())});
    Matrix payments = present.topRows(countries);
    add_settlements(payments, problem.wealth, problem.numeraire_blocs(problem.first_year));
    keep({0, layout_.years.count}, trade_gaps(payments, {&present(countries, 0), static_cast<std::size_t>(countries)}));
    return gaps;
  }

  SectorSystem& system_;
  const Layout& layout_;
  Slice budget_;
  std::vector<int> years_;
  /// The point last evaluated, and its gaps.
  Buffer x_;
  Stack gaps_;
  Buffer moved_, unused_errors_;
};

AttemptResult solve_with_trade_gaps(SectorSystem& system, Buffer& x, const AttemptOptions& options) {
  WithTradeGaps with_gaps(system);
  AttemptResult result = newton(with_gaps, x, options);
  if (!result.converged) return result;
  // What remains of the gaps is an error in the model's own budgets.
  if (with_gaps.largest_own_error() > options.tolerance) {
    AttemptOptions closer = options;
    closer.tolerance /= 30;
    result.add_counts(newton(with_gaps, x, closer));
  }
  result.residual = with_gaps.largest_own_error();
  result.converged = result.residual <= options.tolerance;
  if (!result.converged) result.worst = "the balance of trade between countries that hardly trade";
  return result;
}

}  // namespace

AttemptResult solve_minding_thin_trade(SectorSystem& system, Buffer& x, const AttemptOptions& options,
                                       bool& met_thin_trade) {
  if (met_thin_trade) {
    Buffer errors(x.size());
    system.evaluate(x.data(), errors.data());
    if (is_thin(system)) return solve_with_trade_gaps(system, x, options);
  }
  const Buffer guess = x;
  const AttemptResult plain = newton(system, x, options);
  if (!std::isfinite(plain.residual) || !is_thin(system)) return plain;
  met_thin_trade = true;
  if (!plain.converged) x = guess;
  AttemptResult result = solve_with_trade_gaps(system, x, options);
  result.add_counts(plain);
  return result;
}

}  // namespace dyntrade::sectors

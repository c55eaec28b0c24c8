#include "growth/solve/thin_trade.hpp"

#include <cmath>
#include <limits>
#include <tuple>

#include "growth/solve/trade_balance.hpp"
#include "newton/newton.hpp"

namespace dyntrade {
namespace {

/// An import share counts as a link where it is above this, divided by the number of countries.
constexpr double linking_share = 0.01;
/// The error in an equation for each unit of ln(GDP/target). A weaker pull needs fewer rounds, but harder ones.
constexpr double pull_to_target = 0.1;
constexpr int most_rounds = 200;
/// Rounds without a fifth off the smallest shift so far, after which they end.
constexpr int rounds_without_progress = 12;

/// Collective among the ranks that share years. One year's values of every country, from this rank's lanes.
std::vector<double> by_country(const Layout& layout, const double* lanes) {
  std::vector<double> all(layout.all_countries, 0.0);
  std::copy_n(lanes, layout.countries.count, &all[layout.countries.first]);
  layout.grid.across_countries().sum(all);
  return all;
}

/// Sets to 1 the entries of `linked`, [year][stride], of the country with the largest supply in each of a year's blocs.
void mark_hubs(const StackedSystem& system, int t, Buffer& linked) {
  const Layout& layout = system.layout();
  const std::size_t row = static_cast<std::size_t>(t) * layout.stride;
  const std::vector<double> supply = by_country(layout, system.view().trade.supply + row);
  const std::vector<int> blocs = system.problem().timeline.blocs(system.problem().first_year + layout.years.first + t);
  std::vector<int> hubs(std::ranges::max(blocs) + 1, -1);
  for (int i = 0; i < layout.all_countries; ++i) {
    int& hub = hubs[blocs[i]];
    if (hub < 0 || supply[i] > supply[hub]) hub = i;
  }
  for (const int hub : hubs) {
    const int lane = hub - layout.countries.first;
    if (lane >= 0 && lane < layout.countries.count) linked[row + lane] = 1;
  }
}

/// The rounds of solve_with_thin_trade. A "shift" is a change in the log of all of a country's nominal values.
class Rebalancing {
 public:
  Rebalancing(StackedSystem& system, Buffer& x, const AttemptOptions& options)
      : system_(system),
        layout_(system.layout()),
        trade_(system.view().trade),
        bond_(system.problem().rules.links_years()),
        options_(options),
        x_(x),
        error_(x.size()),
        shifts_(layout_.cells(), 0.0) {}

  AttemptResult solve() {
    AttemptResult result;
    double shift = 1;
    double smallest_shift = std::numeric_limits<double>::infinity();
    for (int round = 1, improved = 0; round <= most_rounds && round - improved <= rounds_without_progress; ++round) {
      const AttemptResult held = solve_near_targets(std::clamp(0.01 * shift, 0.1 * options_.tolerance, 1e-3));
      result.add_counts(held);
      result.residual = largest_error();
      if (!held.converged && held.residual > std::max(options_.tolerance, 1e-12)) break;
      shift = find_shifts();
      if (shift < 0.8 * smallest_shift) std::tie(smallest_shift, improved) = std::pair(shift, round);
      result.converged = result.residual <= options_.tolerance && shift <= 100 * options_.tolerance;
      if (result.converged || !std::isfinite(shift)) break;
      apply_shifts();
      if (options_.after_step) options_.after_step(result.newton_steps, result.residual, x_.data());
    }
    if (result.converged) return result;
    result.residual = largest_error();
    result.worst = system_.describe_worst(error_.data());
    if (result.residual <= options_.tolerance) {
      result.residual = shift;
      result.worst = "the balance of trade between countries that hardly trade";
    }
    return result;
  }

 private:
  /// The targets are each country's GDP at `x_`, once that has been brought to the units of the numeraire.
  AttemptResult solve_near_targets(double tolerance) {
    system_.evaluate(x_.data(), error_.data());
    std::ranges::fill(shifts_, 0.0);
    const std::size_t cells = static_cast<std::size_t>(system_.numeraire().years()) * layout_.stride;
    std::transform(trade_.numeraire, trade_.numeraire + cells, shifts_.begin(), std::negate{});
    Buffer targets(cells);
    for (std::size_t cell = 0; cell < cells; ++cell) targets[cell] = trade_.gdp[cell] * std::exp(shifts_[cell]);
    if (bond_) {
      layout_.grid.across_years().sum(std::span(shifts_.data(), layout_.stride));
      repeat_first_year();
    }
    apply_shifts();

    // With a bond, the one equation that carries the pull stands for all years.
    system_.numeraire().draw_countries_to(std::move(targets), pull_to_target * (bond_ ? 10 : 1));
    const AttemptResult result =
        newton(system_, x_, {.tolerance = tolerance, .max_newton_steps = 50, .prefix = options_.prefix});
    system_.numeraire().release_countries();
    return result;
  }

  /// In the model's own equations, without the targets.
  double largest_error() {
    system_.evaluate(x_.data(), error_.data());
    return largest_size(error_);
  }

  double largest_size(const Buffer& values) const {
    double largest = 0;
    for (const double value : values) {
      largest = std::isnan(value) ? std::numeric_limits<double>::infinity() : std::max(largest, std::abs(value));
    }
    return system_.ranks().max(largest);
  }

  /// Trade balances in each year or, with a bond, in present value. Returns the largest shift.
  double find_shifts() {
    if (bond_) {
      set_shifts(0, present_value_of_payments());
      repeat_first_year();
    }
    for (int t = 0; t < layout_.years.count && !bond_; ++t) {
      Table payments(layout_.all_countries, layout_.all_countries);
      system_.sums().add_flows(t, 1, trade_.supply, trade_.demand, payments);
      layout_.grid.across_countries().sum(payments.values());
      set_shifts(t, std::move(payments));
    }
    return largest_size(shifts_);
  }

  Table present_value_of_payments() {
    const Problem& problem = system_.problem();
    const double discount = 1 / problem.rules.gross_interest;
    Table payments(layout_.all_countries, layout_.all_countries);
    for (int t = 0; t < layout_.years.count; ++t) {
      // Constant assets in the last year make its trade stand for all later years too.
      const int row = layout_.years.first + t;
      const double weight = std::pow(discount, row) / (row + 1 == layout_.all_years ? 1 - discount : 1);
      system_.sums().add_flows(t, weight, trade_.supply, trade_.demand, payments);
    }
    system_.ranks().sum(payments.values());

    // Each debtor also owes each creditor of its bloc a part of its opening debt.
    if (problem.wealth.empty()) return payments;
    const std::vector<int> blocs = problem.numeraire_blocs(problem.first_year);
    std::vector<double> credit = problem.wealth;
    for (double& value : credit) value = std::max(value, 0.0);
    const std::vector<double> bloc_credit = bloc_totals(blocs, credit);
    for (int i = 0; i < layout_.all_countries; ++i) {
      for (int j = 0; j < layout_.all_countries; ++j) {
        if (problem.wealth[i] >= 0 || credit[j] == 0 || blocs[i] != blocs[j]) continue;
        payments(i, j) -= problem.wealth[i] * credit[j] / bloc_credit[blocs[j]];
      }
    }
    return payments;
  }

  void set_shifts(int t, Table payments) {
    const std::vector<double> shifts = balancing_shifts(std::move(payments), system_.problem().rules.theta);
    for (int lane = 0; lane < layout_.stride; ++lane)
      shifts_[t * layout_.stride + lane] = shifts[layout_.country_in(lane)];
  }

  void repeat_first_year() {
    for (std::size_t cell = layout_.stride; cell < shifts_.size(); ++cell)
      shifts_[cell] = shifts_[cell - layout_.stride];
  }

  void apply_shifts() {
    const int width = layout_.kernel.width;
    for (int t = 0; t < layout_.years.count; ++t) {
      for (int lane = 0; lane < layout_.countries.count; ++lane) {
        const double shift = shifts_[t * layout_.stride + lane];
        double* point = &x_[layout_.place(t, lane)];
        for (const int nominal : unknown::nominal_logs) point[nominal * width] += shift;
      }
    }
  }

  StackedSystem& system_;
  const Layout& layout_;
  const TradeArrays& trade_;
  bool bond_;
  const AttemptOptions& options_;
  Buffer& x_;
  Buffer error_;
  /// [year][stride]
  Buffer shifts_;
};

}  // namespace

bool trade_is_thin(StackedSystem& system) {
  const Rules& rules = system.problem().rules;
  if (rules.saving != SavingRule::balanced && !rules.links_years()) return false;
  const Layout& layout = system.layout();
  const TradeArrays& trade = system.view().trade;
  const double least_share = linking_share / layout.all_countries;

  // A country is linked once it buys enough from those already linked. One year stands for all with the same costs.
  const std::vector<int> years = system.sums().first_year_of_each_run();
  Buffer linked(layout.cells(), 0.0), supply(layout.cells(), 0.0), access(layout.cells());
  for (const int t : years) mark_hubs(system, t, linked);
  const auto each_cell = [&](auto work) {
    for (const int t : years) {
      for (int lane = 0; lane < layout.countries.count; ++lane)
        work(static_cast<std::size_t>(t) * layout.stride + lane);
    }
  };
  for (;;) {
    each_cell([&](std::size_t cell) { supply[cell] = linked[cell] * trade.supply[cell]; });
    system.sums().sum_over_exporters_once_a_run(supply.data(), access.data());
    std::array<double, 2> counts{};
    double& joined = counts[0];
    double& left = counts[1];
    each_cell([&](std::size_t cell) {
      if (linked[cell] == 1) return;
      linked[cell] = access[cell] >= least_share * trade.supply_access[cell] ? 1 : 0;
      ++(linked[cell] == 1 ? joined : left);
    });
    system.ranks().sum(counts);
    if (left == 0 || joined == 0) return left > 0;
  }
}

AttemptResult solve_with_thin_trade(StackedSystem& system, Buffer& x, const AttemptOptions& options) {
  return Rebalancing(system, x, options).solve();
}

}  // namespace dyntrade

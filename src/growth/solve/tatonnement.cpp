#include "growth/solve/tatonnement.hpp"

#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace dyntrade {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int most_price_rounds = 200;
/// Wage rounds without a tenth off the smallest error so far, after which the steps count as too long.
constexpr long patience = 1500;
constexpr int most_price_halvings = 4;
constexpr long rounds_between_reports = 100;

class Market {
 public:
  Market(StackedSystem& system, Buffer& x, const AttemptOptions& options)
      : system_(system),
        layout_(system.layout()),
        view_(system.view()),
        rules_(*view_.rules),
        steps_(layout_.kernel.market),
        options_(options),
        x_(x),
        error_(x.size()) {
    const auto by_year = [&] { return storage_.add(layout_.cells()); };
    market_ = {.guesses_rentals = rules_.investment == InvestmentRule::irreversible && !rules_.links_years(),
               .log_gdp = by_year(),
               .log_price_m = by_year(),
               .log_investment_share = by_year(),
               .log_capital = storage_.add(layout_.cells() + layout_.stride),
               .log_price_c = by_year(),
               .log_price_x = by_year(),
               .consumption = by_year(),
               .investment = by_year(),
               .produced = by_year(),
               .revenue = by_year(),
               .next_assets = by_year(),
               .price_x = by_year(),
               .gross_return = by_year(),
               .profile = by_year()};
  }

  AttemptResult solve() {
    const Buffer guess = x_;
    for (int halvings = 0; halvings <= most_price_halvings; ++halvings) {
      start_from(guess);
      if (iterate(std::ldexp(1.0, -halvings))) break;
    }
    if (!result_.converged) {
      measure();
      result_.worst = system_.describe_worst(error_.data());
    }
    return result_;
  }

 private:
  double largest(double mine) const { return layout_.grid.all().max(mine); }

  void start_from(const Buffer& x) {
    storage_.set_all_to_zero();
    system_.hold(x.data());
    steps_.load(view_, market_);
    for (int lane = 0; lane < layout_.stride && market_.guesses_rentals; ++lane) {
      market_.log_capital[layout_.cells() + lane] = system_.problem().log_final_capital[layout_.country_in(lane)];
    }
  }

  double settle_prices(double tolerance) {
    double change = infinity;
    for (int round = 0; round < most_price_rounds; ++round) {
      steps_.produce(view_, market_);
      system_.sums().sum_over_exporters(view_.trade.supply, view_.trade.supply_access, view_.trade.duties);
      change = largest(steps_.reprice(view_, market_));
      ++result_.tatonnement_iterations;
      if (change <= tolerance || change == infinity) break;
    }
    return change;
  }

  /// Whether the iteration came to rest, at a solution or not. The steps are near the fastest measured on the
  /// built-in data. Inner loops stop once their error is of the order of the outer loop's.
  bool iterate(double caution) {
    const double wage_step = caution * 0.55 / (1 + rules_.theta);
    const double rental_step = caution * 0.06;
    const double share_step = caution * 0.6 / (1 - rules_.mu + 0.25 * rules_.inverse_sigma);
    const double price_slack = 0.5 * caution;
    const double wage_slack = 3 * caution * caution;
    const bool moves_shares = rules_.investment != InvestmentRule::fixed_share && !market_.guesses_rentals;
    double wanted = options_.tolerance;
    double market_error = 1;
    double euler_error = moves_shares ? 1 : 0;
    double smallest = infinity;
    for (long round = 1, improved = 0; round - improved < patience; ++round) {
      const double price_error = settle_prices(price_slack * market_error);
      const double spending_error = steps_.spend(view_, market_, rental_step);
      system_.sums().sum_over_importers(view_.trade.demand, view_.trade.market_access);
      market_error = largest(std::max(spending_error, steps_.move_wages(view_, market_, wage_step)));
      if (moves_shares && market_error <= wage_slack * euler_error) {
        euler_error = largest(steps_.move_investment_shares(view_, market_, share_step));
      }
      system_.numeraire().evaluate(view_.trade.gdp, view_.trade.numeraire);
      steps_.normalise(view_, market_);

      const double error = std::max({price_error, market_error, euler_error});
      if (error == infinity) return false;
      if (error < 0.9 * smallest) std::tie(smallest, improved) = std::pair(error, round);
      if (error <= wanted) {
        measure();
        // An iteration at rest far from a solution has run into the floor under investment.
        if (result_.converged || result_.residual > 1e3 * options_.tolerance) return true;
        wanted = error / 2;
      } else if (options_.after_step && round % rounds_between_reports == 0) {
        steps_.store(view_, market_, x_.data());
        options_.after_step(result_.tatonnement_iterations, error, x_.data());
      }
    }
    return false;
  }

  /// Judges the iterate by the stacked system's equations, as Newton's method is judged.
  void measure() {
    steps_.store(view_, market_, x_.data());
    const Buffer gdp(view_.trade.gdp, view_.trade.gdp + layout_.cells());
    system_.evaluate(x_.data(), error_.data());
    std::ranges::copy(gdp, view_.trade.gdp);
    for (int lane = 0; lane < layout_.stride; ++lane) {
      double* last_year = &error_[layout_.place(view_.years - 1, lane)];
      if (rules_.investment != InvestmentRule::fixed_share) last_year[equation::investment * layout_.kernel.width] = 0;
      if (rules_.links_years()) last_year[equation::saving * layout_.kernel.width] = 0;
    }
    double worst = 0;
    for (const double error : error_) worst = std::isnan(error) ? infinity : std::max(worst, std::abs(error));
    result_.residual = largest(worst);
    result_.converged = result_.residual <= options_.tolerance;
  }

  StackedSystem& system_;
  const Layout& layout_;
  const KernelView& view_;
  const Rules& rules_;
  const MarketKernels& steps_;
  const AttemptOptions& options_;
  Buffer& x_;
  Buffer error_;
  Arrays storage_;
  MarketView market_;
  AttemptResult result_;
};

}  // namespace

AttemptResult tatonnement(StackedSystem& system, Buffer& x, const AttemptOptions& options) {
  return Market(system, x, options).solve();
}

}  // namespace dyntrade

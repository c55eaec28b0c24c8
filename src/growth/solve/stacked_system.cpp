#include "growth/solve/stacked_system.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "growth/solve/equation_parts.hpp"
#include "growth/solve/preconditioner.hpp"

namespace dyntrade {
namespace {

double value_or_zero(const std::vector<double>& values, int country) { return values.empty() ? 0 : values[country]; }

const char* equation_name(int row, const Rules& rules, bool at_horizon) {
  switch (row) {
    case equation::price:
      return "price index";
    case equation::market:
      return "market clearing";
    case equation::capital:
      return "capital accumulation";
    case equation::budget:
      return "budget";
    case equation::investment:
      return investment_condition_name(rules, at_horizon);
    default:
      return saving_condition_name(rules, at_horizon);
  }
}

}  // namespace

StackedSystem::StackedSystem(const Layout& layout, const Problem& problem)
    : layout_(layout),
      problem_(problem),
      sums_(layout, problem),
      numeraire_(layout, problem),
      stocks_(stock_count * static_cast<std::size_t>(layout.stride)),
      stocks_step_(stocks_.size(), 0.0),
      outgoing_(stocks_.size()),
      next_euler_(stocks_.size()),
      slopes_(allocate_trade_arrays()) {
  fill_given();
  const int width = layout.kernel.width;
  for (int lane = 0; lane < layout.stride; ++lane) {
    const int country = layout.country_in(lane);
    const int place = lane / width * stock_count * width + lane % width;
    stocks_[place] = problem.log_stocks.empty() ? 0 : problem.log_stocks.at("capital")[country];
    stocks_[place + width] =
        value_or_zero(problem.wealth, country) / (problem.rules.gross_interest * problem.initial_gdp[country]);
  }
  const int exponentials = count_exponentials(problem.rules);
  view_ = {.rules = &problem.rules,
           .blocks = layout.blocks,
           .years = layout.years.count,
           .stride = layout.stride,
           .holds_horizon = layout.years.first + layout.years.count == layout.all_years,
           .has_tariffs = sums_.has_tariffs(),
           .numeraire_years = numeraire_.years(),
           .given = given_.data(),
           .regime = regime_.data(),
           .stocks = stocks_.data(),
           .exponentials = storage_.add(layout.cells() * exponentials),
           .exponentials_per_year = exponentials,
           .trade = allocate_trade_arrays()};
}

StackedSystem::~StackedSystem() = default;

void StackedSystem::fill_given() {
  const int width = layout_.kernel.width;
  for (int t = 0; t < layout_.years.count; ++t) {
    const int year = problem_.first_year + layout_.years.first + t;
    if (t > 0 && problem_.timeline.same_fundamentals(year, year - 1)) {
      regime_.push_back(regime_.back());
      continue;
    }
    regime_.push_back(t == 0 ? 0 : regime_.back() + 1);
    const Fundamentals fundamentals = problem_.timeline.fundamentals(year, problem_.rules.theta);
    const std::size_t start = given_.size();
    given_.resize(start + static_cast<std::size_t>(layout_.stride) * given::count);
    for (int lane = 0; lane < layout_.stride; ++lane) {
      const int i = layout_.country_in(lane);
      double* rows = &given_[start + lane / width * given::count * width + lane % width];
      rows[given::log_population * width] = std::log(fundamentals.population[i]);
      rows[given::log_technology * width] = std::log(fundamentals.technology[i]);
      rows[given::log_productivity_c * width] = std::log(fundamentals.productivity_consumption[i]);
      rows[given::log_productivity_x * width] = std::log(fundamentals.productivity_investment[i]);
      rows[given::initial_gdp * width] = problem_.initial_gdp[i];
      rows[given::anchor * width] = value_or_zero(problem_.anchor, i);
      rows[given::real * width] = lane < layout_.countries.count ? 1 : 0;
    }
  }
}

TradeArrays StackedSystem::allocate_trade_arrays() {
  const std::size_t cells = layout_.cells();
  return {.supply = storage_.add(cells),
          .demand = storage_.add(cells),
          .gdp = storage_.add(cells),
          .supply_access = storage_.add(cells),
          .market_access = storage_.add(cells),
          .duties = storage_.add(sums_.has_tariffs() ? cells : 0),
          .numeraire = storage_.add(static_cast<std::size_t>(numeraire_.years()) * layout_.stride)};
}

void StackedSystem::pass_stocks_on(const double* x, Buffer& stocks) {
  const int width = layout_.kernel.width;
  for (int block = 0; block < layout_.blocks; ++block) {
    std::copy_n(x + layout_.place(layout_.years.count - 1, block * width) + unknown::capital * width,
                stock_count * width, &outgoing_[block * stock_count * width]);
  }
  layout_.grid.shift(RankGrid::Towards::future, outgoing_, stocks);
}

void StackedSystem::sum_over_partners(const TradeArrays& trade) {
  sums_.sum_over_exporters(trade.supply, trade.supply_access, trade.duties);
  sums_.sum_over_importers(trade.demand, trade.market_access);
  layout_.grid.shift(RankGrid::Towards::past, outgoing_, next_euler_);
}

void StackedSystem::evaluate(const double* x, double* error) {
  hold(x);
  pass_stocks_on(x, stocks_);
  layout_.kernel.own_terms(view_, error, outgoing_.data());
  sum_over_partners(view_.trade);
  numeraire_.evaluate(view_.trade.gdp, view_.trade.numeraire);
  layout_.kernel.trade_terms(view_, next_euler_.data(), error);
}

void StackedSystem::differentiate(const double* step, double* change) {
  pass_stocks_on(step, stocks_step_);
  layout_.kernel.own_slopes(view_, step, stocks_step_.data(), slopes_, change, outgoing_.data());
  sum_over_partners(slopes_);
  numeraire_.differentiate(slopes_.gdp, slopes_.numeraire);
  layout_.kernel.trade_slopes(view_, slopes_, next_euler_.data(), change);
}

void StackedSystem::factor() {
  if (!preconditioner_) preconditioner_ = std::make_unique<Preconditioner>(*this);
  preconditioner_->factor();
}

void StackedSystem::precondition(const double* error, double* step) { preconditioner_->apply(error, step); }

Buffer StackedSystem::scatter(const Table& part) const {
  ranks().on_root([&] {
    if (part.rows() == layout_.all_years && part.columns() == layout_.all_countries * unknown::count) return;
    throw InputError("the checkpoint is of another number of countries or years: remove it, or use another folder");
  });
  return layout_.scatter_unknowns(part);
}

std::vector<Table> StackedSystem::levels() const {
  Buffer local(layout_.cells() * reported::count);
  layout_.kernel.report(view_, local.data());
  std::vector<Table> tables(reported::count);
  for (int level = 0; level < reported::count; ++level)
    tables[level] = layout_.own_table(&local[level * layout_.cells()]);
  return tables;
}

std::string StackedSystem::describe_worst(const double* error) const {
  double largest = -1;
  double place = 0;  // (year × countries + country) × equations + equation, which a double holds exactly
  for (int t = 0; t < layout_.years.count; ++t) {
    for (int lane = 0; lane < layout_.countries.count; ++lane) {
      for (int row = 0; row < equation::count; ++row) {
        const double value = error[layout_.place(t, lane) + row * layout_.kernel.width];
        const double size = std::isnan(value) ? std::numeric_limits<double>::infinity() : std::abs(value);
        if (size <= largest) continue;
        largest = size;
        place = (1.0 * (layout_.years.first + t) * layout_.all_countries + layout_.country_in(lane)) *
                    int{equation::count} +
                row;
      }
    }
  }
  const double worst = layout_.grid.all().max(largest);
  const auto found = static_cast<long>(layout_.grid.all().max(largest == worst ? place : -1));
  const int row = static_cast<int>(found / equation::count / layout_.all_countries);
  return fmt::format(
      "the {} equation of {}{}, {}",
      equation_name(static_cast<int>(found % equation::count), problem_.rules, row + 1 == problem_.years),
      problem_.economy.iso[found / equation::count % layout_.all_countries],
      problem_.rules.stationary ? " in the long run" : fmt::format(" in year {}", problem_.first_year + row),
      std::isinf(worst) ? "which is not a number" : fmt::format("off by {:.2g}", worst));
}

}  // namespace dyntrade

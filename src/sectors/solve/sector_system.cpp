#include "sectors/solve/sector_system.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "sectors/solve/preconditioner.hpp"

namespace dyntrade::sectors {
namespace {

namespace fundamental {
enum : int { population, productivity_consumption, productivity_investment, count };
}  // namespace fundamental

}  // namespace

SectorSystem::SectorSystem(const Layout& layout, const Problem& problem)
    : layout_(layout),
      problem_(problem),
      economy_(*problem.economy.sectors),
      transfers_(problem.transfers.empty() ? economy_.transfers : problem.transfers),
      regimes_(make_regimes(layout, problem)),
      fundamentals_(layout.own_stack(fundamental::count)),
      states_(static_cast<std::size_t>(layout.countries.count) * layout.years.count),
      output_(layout.own_stack(layout.sectors)),
      spending_(layout.own_stack(layout.sectors)),
      price_power_(layout.own_stack(layout.sectors)),
      sums_(layout),
      changes_(layout),
      world_gdp_(layout.world_stack(1)),
      looks_ahead_(layout.own_stack(2)),
      work_(3, layout.sectors + 2, layout.years.count) {
  for (int i = 0; i < layout.countries.count; ++i) households_.emplace_back(problem, layout.countries.first + i);
  if (problem.rules.links_years()) linked_blocs_ = problem.numeraire_blocs(problem.first_year);
  read_fundamentals();
}

SectorSystem::~SectorSystem() = default;

void SectorSystem::read_fundamentals() {
  const Timeline& timeline = problem_.timeline;
  const bool by_sector = std::ranges::count(timeline.shocks(), ShockKind::productivity, &Shock::kind) > 0;
  if (by_sector) log_productivity_ = layout_.own_stack(layout_.sectors);
  Fundamentals given;
  Table productivity;
  for (int t = 0; t < layout_.years.count; ++t) {
    const int year = problem_.first_year + layout_.years.first + t;
    if (t == 0 || !timeline.same_fundamentals(year, year - 1)) {
      given = timeline.fundamentals(year, problem_.rules.theta);
      if (by_sector) productivity = timeline.sector_productivity(year);
    }
    for (int i = 0; i < layout_.countries.count; ++i) {
      const int country = layout_.countries.first + i;
      const View logs = fundamentals_.of_country(i);
      logs(fundamental::population, t) = std::log(given.population[country]);
      logs(fundamental::productivity_consumption, t) = std::log(given.productivity_consumption[country]);
      logs(fundamental::productivity_investment, t) = std::log(given.productivity_investment[country]);
      for (int s = 0; by_sector && s < layout_.sectors; ++s)
        log_productivity_.of_country(i)(s, t) = std::log(productivity(country, s));
    }
  }
}

ConstView SectorSystem::use_shares(int country) const {
  const Table& shares = economy_.use_shares[layout_.countries.first + country];
  return {shares.values().data(), shares.rows(), shares.columns(), shares.columns()};
}

std::vector<double> SectorSystem::stocks_from_past(const double* x, std::vector<double> at_start) const {
  std::vector<double> last;
  for (int i = 0; i < layout_.countries.count; ++i) {
    for (const int stock : {unknown::capital, unknown::assets})
      last.push_back(layout_.part(x, i).aggregates(stock, layout_.years.count - 1));
  }
  layout_.grid.shift(RankGrid::Towards::future, last, at_start);
  return at_start;
}

SectorSystem::BlocTotals SectorSystem::bloc_totals(Stack& by_country) const {
  layout_.share_with_all(by_country);
  const ConstView values = by_country.across_countries(0);
  BlocTotals totals{Table(layout_.countries.count, layout_.years.count),
                    Table(layout_.countries.count, layout_.years.count)};
  const auto add_up = [&](const std::vector<int>& blocs, Slice years, Table& result) {
    const std::vector<double> initial = dyntrade::bloc_totals(blocs, problem_.initial_gdp);
    Eigen::ArrayXXd sums = Eigen::ArrayXXd::Zero(years.count, std::ssize(initial));
    for (int j = 0; j < layout_.all_countries; ++j)
      sums.col(blocs[j]) += values.row(j).segment(years.first, years.count);
    for (int i = 0; i < layout_.countries.count; ++i) {
      const int bloc = blocs[layout_.countries.first + i];
      for (int t = 0; t < years.count; ++t) result(i, years.first + t) = sums(t, bloc) / initial[bloc];
    }
  };
  for (const Regime& regime : regimes_) add_up(regime.blocs, regime.years, totals.of_bloc);
  if (linked_blocs_.empty()) {
    totals.of_numeraire = totals.of_bloc;
  } else {
    add_up(linked_blocs_, {0, 1}, totals.of_numeraire);
  }
  return totals;
}

void SectorSystem::subtract_next_year(double* error) {
  const int years = layout_.years.count;
  std::vector<double> first, from_future(2 * static_cast<std::size_t>(layout_.countries.count));
  for (int i = 0; i < layout_.countries.count; ++i)
    first.insert(first.end(), {looks_ahead_.of_country(i)(0, 0), looks_ahead_.of_country(i)(1, 0)});
  layout_.grid.shift(RankGrid::Towards::past, first, from_future);
  for (int i = 0; i < layout_.countries.count; ++i) {
    const View euler = layout_.part(error, i).aggregates.middle_rows(equation::investment, 2);
    for (int which = 0; which < 2; ++which) {
      euler.row(which).head(years - 1) -= looks_ahead_.of_country(i).row(which).tail(years - 1);
      euler(which, years - 1) -= from_future[2 * i + which];
    }
  }
}

void SectorSystem::evaluate(const double* x, double* error) {
  std::vector<double> at_start;
  for (const CountryHousehold& household : households_)
    at_start.insert(at_start.end(), {household.opening_log_capital(), household.opening_assets()});
  const std::vector<double> stocks = stocks_from_past(x, std::move(at_start));
  for (int i = 0; i < layout_.countries.count; ++i)
    evaluate_country(i, x, &stocks[2 * static_cast<std::size_t>(i)], error);
  sums_.update(layout_, regimes_);
  price_levels_ = bloc_totals(world_gdp_);
  largest_numeraire_ = 0;
  for (int i = 0; i < layout_.countries.count; ++i) evaluate_markets(i, price_levels_, error);
  subtract_next_year(error);
  slopes_are_current_ = false;
}

/// All that follows from the country's own unknowns.
void SectorSystem::evaluate_country(int i, const double* x, const double* stocks, double* error) {
  const int country = layout_.countries.first + i;
  const int sectors = layout_.sectors;
  const auto [outputs, prices, aggregates, both] = layout_.part(x, i);
  const CountryPart<double> errors = layout_.part(error, i);
  const ConstView given = fundamentals_.of_country(i);
  const View input_costs = work_.of_country(0), by_user = work_.of_country(1);
  const View value_added_price = work_.of_country(2);
  const double alpha = problem_.economy.capital_shares[country];
  const double benchmark_price =
      std::log(economy_.gdp[country]) - alpha * std::log(economy_.investment[country] / problem_.rules.delta);

  multiply(use_shares(i), prices, input_costs);
  for (int t = 0; t < layout_.years.count; ++t) {
    CountryYear& state = states_[place(i, t)];
    std::array<double, input::count>& at = state.inputs.values;
    for (int u = 0; u < unknown::count; ++u) at[u] = aggregates(u, t);
    at[input::opening_capital] = t == 0 ? stocks[0] : aggregates(unknown::capital, t - 1);
    at[input::opening_assets] = t == 0 ? stocks[1] : aggregates(unknown::assets, t - 1);
    at[input::price_consumption] =
        input_costs(economy_.consumption_row(), t) - given(fundamental::productivity_consumption, t);
    at[input::price_investment] =
        input_costs(economy_.investment_row(), t) - given(fundamental::productivity_investment, t);
    state.inputs.log_population = given(fundamental::population, t);
    state.inputs.is_terminal = layout_.years.first + t + 1 == layout_.all_years;

    const HouseholdValues values = households_[i].values(state.inputs);
    for (int row = equation::budget; row < equation::count; ++row)
      errors.aggregates(row, t) = values.outputs[output::of_equation(row)];
    looks_ahead_.of_country(i)(0, t) = values.outputs[output::next_for_investment];
    looks_ahead_.of_country(i)(1, t) = values.outputs[output::next_for_saving];
    state.gdp = world_gdp_.of_country(country)(0, t) = std::exp(at[unknown::gdp]);
    state.consumption = by_user(economy_.consumption_row(), t) = state.gdp * values.outputs[output::consumption_share];
    state.investment = by_user(economy_.investment_row(), t) = state.gdp * values.outputs[output::investment_share];
    state.log_price_capital = values.log_price_capital;
    value_added_price(0, t) = at[unknown::gdp] - alpha * at[capital_in_use(problem_.rules)] -
                              (1 - alpha) * state.inputs.log_population - benchmark_price;
  }

  const View output = output_.of_country(i);
  for (int s = 0; s < sectors; ++s) {
    const double theta = economy_.theta[s];
    auto log_cost = input_costs.row(s);
    log_cost += economy_.value_added_shares(country, s) * value_added_price.row(0);
    if (log_productivity_.rows() > 0) log_cost -= log_productivity_.of_country(i).row(s);
    set_to_exp(sums_.supply.of_country(i).row(s), -theta, log_cost.data());
    set_to_exp(price_power_.of_country(i).row(s), theta, &prices(s, 0));
    set_to_exp(output.row(s), 1, &outputs(s, 0));
    for (const Regime& regime : regimes_) {
      const auto [first, count] = regime.years;
      Row years = output.middle_columns(first, count).row(s);
      years = (regime.output(i, s) + regime.cushion(i, s)) * years - regime.cushion(i, s);
    }
    errors.outputs.row(s) = outputs.row(s);
    errors.prices.row(s) = prices.row(s);
    by_user.row(s) = output.row(s);
  }
  multiply_transposed(use_shares(i), by_user, spending_.of_country(i));
  for (int s = 0; s < sectors; ++s)
    sums_.demand.of_country(i).row(s) = spending_.of_country(i).row(s) * price_power_.of_country(i).row(s);
}

/// The terms that other countries bring.
void SectorSystem::evaluate_markets(int i, const BlocTotals& price_levels, double* error) {
  const int country = layout_.countries.first + i;
  const CountryPart<double> errors = layout_.part(error, i);
  auto value_added = work_.of_country(0).row(0), revenue = work_.of_country(0).row(1);
  const View logs = work_.of_country(1);
  value_added.setZero();
  revenue.setZero();
  for (int s = 0; s < layout_.sectors; ++s) {
    set_to_log(logs.row(0), 1, &sums_.supply_access.of_country(i)(s, 0));
    errors.prices.row(s) += logs.row(0) * (1 / economy_.theta[s]);
    for (const Regime& regime : regimes_) {
      // A sector with no buyer has only the equation ln Ĝ = 0.
      if (regime.output(i, s) == 0) continue;
      const auto years = [&](auto view) { return view.middle_columns(regime.years.first, regime.years.count); };
      Row sales = years(logs).row(0);
      sales = years(sums_.supply.of_country(i)).row(s) * years(sums_.market_access.of_country(i)).row(s) +
              regime.cushion(i, s);
      set_to_log(sales, 1 / (regime.output(i, s) + regime.cushion(i, s)), sales.data());
      years(errors.outputs).row(s) -= sales;
    }
    value_added += economy_.value_added_shares(country, s) * output_.of_country(i).row(s);
    revenue += sums_.demand.of_country(i).row(s) * sums_.duties.of_country(i).row(s);
  }
  for (const Regime& regime : regimes_) {
    const auto initial_share_of = [&](const std::vector<int>& blocs) {
      double total = 0;
      for (int j = 0; j < layout_.all_countries; ++j) total += blocs[j] == blocs[country] ? problem_.initial_gdp[j] : 0;
      return total;
    };
    const double of_bloc = initial_share_of(regime.blocs);
    const double of_numeraire = linked_blocs_.empty() ? of_bloc : initial_share_of(linked_blocs_);
    for (int t = regime.years.first; t < regime.years.first + regime.years.count; ++t) {
      CountryYear& state = states_[place(i, t)];
      state.value_added = value_added[t];
      state.tariff_revenue = revenue[t];
      state.transfer = transfers_[country] * price_levels.of_bloc(i, t);
      state.share_of_bloc = state.gdp / (of_bloc * price_levels.of_bloc(i, t));
      state.share_of_numeraire = 0;
      errors.aggregates(equation::gdp, t) = 1 - state.value_added / state.gdp;
      errors.aggregates(equation::budget, t) -= (state.tariff_revenue + state.transfer) / state.gdp;
      if (layout_.years.first + t >= problem_.numeraire_years()) continue;
      const double numeraire = std::log(price_levels.of_numeraire(i, t));
      errors.aggregates(numeraire_equation(), t) += numeraire;
      state.share_of_numeraire = state.gdp / (of_numeraire * price_levels.of_numeraire(i, t));
      largest_numeraire_ = std::max(largest_numeraire_, std::abs(numeraire));
    }
  }
}

void SectorSystem::factor() {
  update_slopes();
  if (!preconditioner_) preconditioner_ = std::make_unique<Preconditioner>(*this);
  preconditioner_->factor();
}

void SectorSystem::precondition(const double* error, double* step) { preconditioner_->apply(error, step); }

Buffer SectorSystem::scatter(const Table& part) const {
  ranks().on_root([&] {
    if (part.rows() == layout_.all_years && part.columns() == layout_.all_countries * layout_.unknowns()) return;
    throw InputError(
        "the checkpoint is of another number of countries, sectors or years: remove it, or use another folder");
  });
  return layout_.scatter_unknowns(part);
}

std::string SectorSystem::describe_worst(const double* error) const {
  const auto size = [](double value) { return std::isnan(value) ? INFINITY : std::abs(value); };
  const std::ptrdiff_t worst = std::ranges::max_element(error, error + layout_.size(), {}, size) - error;
  const auto year = problem_.first_year + layout_.years.first + worst % layout_.years.count;
  const auto row = worst / layout_.years.count % layout_.unknowns();
  const std::string& iso =
      problem_.economy.iso[layout_.countries.first + worst / layout_.years.count / layout_.unknowns()];
  constexpr std::array<const char*, equation::count> names{"GDP", "budget", "capital", "investment", "saving"};
  const std::string what = row >= 2L * layout_.sectors
                               ? fmt::format("the {} equation", names[row - 2L * layout_.sectors])
                               : fmt::format("the {} of sector {}", row < layout_.sectors ? "market" : "price",
                                             problem_.economy.sector_code[row % layout_.sectors]);
  const std::string text = fmt::format(
      "{} in {}{}, {}", what, iso, layout_.all_years > 1 ? fmt::format(" in year {} of the path", year) : "",
      std::isfinite(error[worst]) ? fmt::format("off by {:.2g}", std::abs(error[worst])) : "which is not a number");
  // The lowest rank that has the largest error speaks for all.
  const bool is_largest = size(error[worst]) == ranks().max(size(error[worst]));
  const int speaker = -static_cast<int>(ranks().max(is_largest ? -ranks().rank() : -ranks().size()));
  std::array<char, 400> message{};
  text.copy(message.data(), message.size() - 1);
  MPI_Bcast(message.data(), message.size(), MPI_CHAR, speaker, ranks().handle());
  return message.data();
}

}  // namespace dyntrade::sectors

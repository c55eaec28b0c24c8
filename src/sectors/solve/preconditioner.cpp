#include "sectors/solve/preconditioner.hpp"

#include <algorithm>

namespace dyntrade::sectors {
namespace {

/// Years share matrices until the routes change, but at least this many do, so that a phased shock stays cheap.
constexpr int shortest_period = 4;
/// A period's matrices are those of this year within it, by when capital has gone about half its way.
constexpr int typical_year = 10;

/// What a year's rows hold besides the sectors' responses. The world's is the mean of its countries', weighted by GDP.
struct YearTerms {
  HouseholdSlopes households;
  /// How the economy's own ln Y enters the budget through its transfer, and the numeraire's equation.
  double transfer, numeraire;
};

/// A year's rows once the sectors are eliminated. Fills in the two other matrices of Preconditioner::Level.
PathSolver::YearMatrix year_matrix(const SectorSystem& system, const YearTerms& terms, const EliminatedSectors& sectors,
                                   Eigen::Matrix<double, driver::count, PathSolver::width>& drivers,
                                   Eigen::Matrix<double, PathSolver::width, 2>& price_terms) {
  constexpr int width = PathSolver::width;
  drivers.setZero();
  drivers(driver::gdp, unknown::gdp) = 1;
  drivers(driver::capital, capital_in_use(system.problem().rules)) = 1;
  drivers.bottomRows<2>() = terms.households.block<2, width>(output::consumption_share, 0);
  const Eigen::Matrix<double, response::count, width> responses =
      Eigen::Matrix4d(sectors.from_drivers.bottomRows(response::count)).lazyProduct(drivers);

  // The households' rows are all but that of GDP.
  price_terms.row(equation::gdp).setZero();
  price_terms.bottomRows<width - 1>() = terms.households.block<width - 1, 2>(0, input::price_consumption);
  PathSolver::YearMatrix rows = price_terms.lazyProduct(responses.topRows<2>());
  rows.bottomRows<width - 1>() += terms.households.topLeftCorner<width - 1, width>();
  rows.row(equation::gdp) += responses.row(response::gdp_equation);
  rows.row(equation::budget) += responses.row(response::budget);
  rows(equation::budget, unknown::gdp) += terms.transfer;
  rows(system.numeraire_equation(), unknown::gdp) += terms.numeraire;
  return rows;
}

}  // namespace

Preconditioner::Level::Level(const Layout& layout, int economies)
    : solver(layout, economies),
      drivers(static_cast<std::size_t>(economies) * layout.years.count),
      price_terms(drivers.size()),
      variables(drivers.size()) {}

Preconditioner::Preconditioner(const SectorSystem& system)
    : system_(system),
      layout_(system.layout()),
      countries_(layout_, layout_.countries.count),
      world_(layout_, 1),
      gdp_spillovers_(countries_.variables.size()),
      responses_(1, response::count, layout_.years.count),
      drivers_(1, driver::count, layout_.years.count),
      world_error_(1, layout_.unknowns(), layout_.years.count),
      world_step_(1, layout_.unknowns(), layout_.years.count),
      left_over_(1, 2 * layout_.sectors + response::count, layout_.years.count) {
  choose_periods();
}

void Preconditioner::choose_periods() {
  for (const Regime& regime : system_.regimes()) {
    const bool joins = !periods_.empty() && periods_.back().years.count < shortest_period &&
                       regime.years.count < shortest_period && periods_.back().regime->blocs == regime.blocs;
    if (!joins) {
      const int reference =
          std::clamp(typical_year - layout_.years.first - regime.years.first, 0, regime.years.count - 1);
      const int settled = std::min(regime.years.count - 1, regime.years.first == 0 ? reference : typical_year);
      periods_.push_back(
          {.years = {regime.years.first, 0}, .reference = regime.years.first + settled, .regime = &regime});
    }
    periods_.back().years.count += regime.years.count;
  }
}

void Preconditioner::factor() {
  for (Period& period : periods_) factor_sectors(period);
  factor_years();
}

void Preconditioner::factor_sectors(Period& period) const {
  const int sectors = layout_.sectors, own = layout_.countries.count, first = layout_.countries.first,
            t = period.reference;
  const Regime& regime = *period.regime;
  const TradeSums& sums = system_.sums();
  const Communicator& ranks = layout_.grid.across_countries();

  // By sector and exporter, Σ_i D_ij z_i, with tariffs; then world spending, world sales and world GDP.
  Matrix totals = Matrix::Zero(sectors + 1, layout_.all_countries + 2);
  const int spending = layout_.all_countries, sales = spending + 1;
  for (int i = 0; i < own; ++i) {
    for (int s = 0; s < sectors; ++s) {
      const double demand = sums.demand.of_country(i)(s, t);
      totals.row(s).head(layout_.all_countries) += demand * regime.access[s].row(i);
      totals(s, spending) += demand * sums.supply_access.of_country(i)(s, t);
      totals(s, sales) +=
          sums.supply.of_country(i)(s, t) * sums.market_access.of_country(i)(s, t) + regime.cushion(i, s);
    }
    totals(sectors, 0) += system_.state(i, t).gdp;
  }
  ranks.sum({totals.data(), static_cast<std::size_t>(totals.size())});
  const double world_gdp = totals(sectors, 0);
  const auto over = [](double part, double whole) { return whole > 0 ? part / whole : 0; };

  SectorEquations world(sectors);
  period.countries.clear();
  period.spillovers.clear();
  for (int i = 0; i < own; ++i) {
    const int country = first + i;
    const double gdp = system_.state(i, t).gdp;
    Weights alone(sectors), in_world(sectors), abroad(sectors);
    alone.aggregates = 1;
    in_world.aggregates = gdp / world_gdp;
    for (int s = 0; s < sectors; ++s) {
      const double supply = sums.supply.of_country(i)(s, t), supply_access = sums.supply_access.of_country(i)(s, t);
      const double market_access = sums.market_access.of_country(i)(s, t), duties = sums.duties.of_country(i)(s, t);
      const double at_home = regime.access[s](i, country);
      const bool produces = regime.output(i, s) > 0;
      const double cushioned_sales = supply * market_access + regime.cushion(i, s);
      alone.price[s] = 1;
      alone.cost[s] = at_home * supply / supply_access;
      alone.output[s] = produces ? 1 : 0;
      alone.demand[s] = produces ? at_home * supply / cushioned_sales : 0;
      alone.revenue[s] = duties / gdp;

      // Prices count by their share of world spending, markets by that of world sales, and the rest by GDP.
      in_world.price[s] = over(sums.demand.of_country(i)(s, t) * supply_access, totals(s, spending));
      in_world.cost[s] = over(supply * totals(s, country), totals(s, spending));
      in_world.output[s] = over(cushioned_sales, totals(s, sales));
      in_world.demand[s] = over(supply_access - duties, totals(s, sales));
      in_world.duty[s] = supply * (totals(s, country) - market_access) / world_gdp;
      in_world.revenue[s] = duties / world_gdp;
    }
    abroad.cost = in_world.cost - in_world.price * alone.cost;
    abroad.demand = in_world.demand - in_world.output * alone.demand;
    abroad.duty = in_world.duty;

    SectorEquations equations(sectors);
    equations.add(system_, regime, i, t, alone);
    period.countries.emplace_back(equations);
    period.spillovers.emplace_back(sectors).add(system_, regime, i, t, abroad);
    world.add(system_, regime, i, t, in_world);
  }
  ranks.sum({world.matrix().data(), static_cast<std::size_t>(world.matrix().size())});
  period.world = EliminatedSectors(world);
}

void Preconditioner::factor_years() {
  const int years = layout_.years.count;
  const Communicator& ranks = layout_.grid.across_countries();
  std::vector<double> world_gdp(years);
  for (int i = 0; i < layout_.countries.count; ++i) {
    for (int t = 0; t < years; ++t) world_gdp[t] += system_.state(i, t).gdp;
  }
  ranks.sum(world_gdp);

  std::vector<HouseholdSlopes> mean_slopes(years, HouseholdSlopes::Zero());
  std::vector<PathSolver::YearMatrix> rows(countries_.variables.size());
  for (int i = 0; i < layout_.countries.count; ++i) {
    for (const Period& period : periods_) {
      for (int t = period.years.first; t < period.years.first + period.years.count; ++t) {
        const std::size_t place = static_cast<std::size_t>(i) * years + t;
        const CountryYear& state = system_.state(i, t);
        const YearTerms terms{system_.slopes(i, t), state.transfer / state.gdp * (1 - state.share_of_bloc),
                              state.share_of_numeraire};
        rows[place] =
            year_matrix(system_, terms, period.countries[i], countries_.drivers[place], countries_.price_terms[place]);
        const double weight = state.gdp / world_gdp[t];
        mean_slopes[t] += weight * terms.households;
        gdp_spillovers_[place] = {state.transfer / world_gdp[t] * state.share_of_bloc,
                                  state.share_of_numeraire > 0 ? weight * (1 - state.share_of_numeraire) : 0};
      }
    }
  }
  countries_.solver.factor(rows);

  ranks.sum({mean_slopes.front().data(), mean_slopes.size() * HouseholdSlopes::SizeAtCompileTime});
  rows.resize(years);
  for (const Period& period : periods_) {
    for (int t = period.years.first; t < period.years.first + period.years.count; ++t) {
      const YearTerms terms{mean_slopes[t], 0,
                            layout_.years.first + t < system_.problem().numeraire_years() ? 1.0 : 0.0};
      rows[t] = year_matrix(system_, terms, period.world, world_.drivers[t], world_.price_terms[t]);
    }
  }
  world_.solver.factor(rows);
}

void Preconditioner::eliminate(Level& level, int economy, CountryPart<const double> error, View sectors) {
  const View responses = responses_.of_country(0);
  for (const Period& period : periods_) {
    const auto years = [&](auto view) { return view.middle_columns(period.years.first, period.years.count); };
    const ConstView from_errors = view_of(sectors_of(level, economy, period).from_errors);
    multiply(from_errors.middle_rows(0, sectors.rows), years(error.sectors), years(sectors));
    multiply(from_errors.middle_rows(sectors.rows, response::count), years(error.sectors), years(responses));
  }
  for (int t = 0; t < layout_.years.count; ++t) {
    const std::size_t place = static_cast<std::size_t>(economy) * layout_.years.count + t;
    PathSolver::YearVector& right = level.variables[place];
    right = level.price_terms[place] *
            Eigen::Vector2d(responses(response::price_consumption, t), responses(response::price_investment, t));
    right[equation::gdp] += responses(response::gdp_equation, t);
    right[equation::budget] += responses(response::budget, t);
    for (int row = 0; row < equation::count; ++row) right[row] = error.aggregates(row, t) - right[row];
  }
}

void Preconditioner::substitute(const Level& level, int economy, CountryPart<double> step) {
  const View drivers = drivers_.of_country(0);
  for (int t = 0; t < layout_.years.count; ++t) {
    const std::size_t place = static_cast<std::size_t>(economy) * layout_.years.count + t;
    const Eigen::Vector4d moved = level.drivers[place].lazyProduct(level.variables[place]);
    for (int row = 0; row < driver::count; ++row) drivers(row, t) = moved[row];
    for (int row = 0; row < unknown::count; ++row) step.aggregates(row, t) = level.variables[place][row];
  }
  for (const Period& period : periods_) {
    const auto years = [&](auto view) { return view.middle_columns(period.years.first, period.years.count); };
    add_product(view_of(sectors_of(level, economy, period).from_drivers).middle_rows(0, step.sectors.rows),
                years(drivers), years(step.sectors));
  }
}

void Preconditioner::apply(const double* error, double* step) {
  const int own = layout_.countries.count, last = 2 * layout_.sectors;
  for (int i = 0; i < own; ++i) eliminate(countries_, i, layout_.part(error, i), layout_.part(step, i).sectors);
  countries_.solver.solve(countries_.variables);

  // Each country's step meets its own equations, so the world's error is what the steps do through foreign terms.
  const CountryPart<double> world_error = layout_.part(world_error_.data(), 0);
  const View left_over = left_over_.of_country(0);
  left_over_.set_zero();
  world_error_.set_zero();
  for (int i = 0; i < own; ++i) {
    const CountryPart<double> part = layout_.part(step, i);
    substitute(countries_, i, part);
    for (const Period& period : periods_) {
      const auto years = [&](auto view) { return view.middle_columns(period.years.first, period.years.count); };
      const ConstView spillover = view_of(period.spillovers[i].matrix());
      add_product(spillover.middle_columns(0, last), years(part.sectors), years(left_over), -1);
      add_product(spillover.middle_columns(last, driver::count), years(drivers_.of_country(0)), years(left_over), -1);
    }
    for (int t = 0; t < layout_.years.count; ++t) {
      const Eigen::Vector2d through_gdp =
          gdp_spillovers_[static_cast<std::size_t>(i) * layout_.years.count + t] * part.aggregates(unknown::gdp, t);
      world_error.aggregates(equation::budget, t) -= through_gdp[0];
      world_error.aggregates(system_.numeraire_equation(), t) -= through_gdp[1];
    }
  }
  for (int row = 0; row < last; ++row) world_error.sectors.row(row) = left_over.row(row);
  world_error.aggregates.row(equation::budget) += left_over.row(last + response::budget);
  layout_.grid.across_countries().sum(
      {world_error_.data(), static_cast<std::size_t>(layout_.unknowns()) * layout_.years.count});

  const CountryPart<double> world_step = layout_.part(world_step_.data(), 0);
  eliminate(world_, 0, layout_.part(static_cast<const double*>(world_error_.data()), 0), world_step.sectors);
  world_.solver.solve(world_.variables);
  substitute(world_, 0, world_step);
  for (int i = 0; i < own; ++i) {
    const CountryPart<double> part = layout_.part(step, i);
    for (const Regime& regime : system_.regimes()) {
      for (int s = 0; s < layout_.sectors; ++s) {
        if (regime.output(i, s) == 0) continue;
        part.outputs.row(s).segment(regime.years.first, regime.years.count) +=
            world_step.outputs.row(s).segment(regime.years.first, regime.years.count);
      }
    }
    for (int s = 0; s < layout_.sectors; ++s) part.prices.row(s) += world_step.prices.row(s);
    for (int u = 0; u < unknown::count; ++u) part.aggregates.row(u) += world_step.aggregates.row(u);
  }
}

}  // namespace dyntrade::sectors

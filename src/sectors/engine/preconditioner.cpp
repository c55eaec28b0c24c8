#include "sectors/engine/preconditioner.hpp"

#include <utility>

#include "sectors/engine/elimination.hpp"

namespace dyntrade::sectors {
namespace {

using AddProduct = std::function<void(const Array&, const Array&, bool)>;

AddProduct multiple(double times) {
  return [times](const Array& from, const Array& to, bool /*transposed*/) { add(to, from, times); };
}

/// For arrays that hold all the columns and all the rows of the country's block.
AddProduct part_of(const std::vector<YearlySlope>& slopes, Slice rows, Slice columns) {
  return [&slopes, rows, columns](const Array& from, const Array& to, bool transposed) {
    for (const YearlySlope& slope : slopes) {
      if (!rows.contains(slope.row) || !columns.contains(slope.column)) continue;
      add(to.row(transposed ? slope.column : slope.row), Function::product,
          {slope.values, from.row(transposed ? slope.row : slope.column)});
    }
  };
}

/// Each of the two shifts is the other's transpose.
AddProduct shift(Link& there, Link& back) {
  return [&there, &back](const Array& from, const Array& to, bool transposed) {
    if (from.rows > 0) (transposed ? there : back).add_transposed({&from, 1}, {&to, 1}, {});
  };
}

}  // namespace

Preconditioner::Level::Level(const Layout& layout, const Blocks& blocks, int economies)
    : solver(layout, economies, layout.country_rows.count),
      rows(economies, blocks.rows.drivers.past(), layout.years.count),
      columns(economies, blocks.columns.next_year.past(), layout.years.count),
      path(economies, layout.country_rows.count, layout.years.count) {}

Preconditioner::Preconditioner(const Formulas& formulas, const Blocks& blocks, std::vector<Period> periods)
    : formulas_(formulas),
      layout_(formulas.layout()),
      blocks_(blocks),
      periods_(std::move(periods)),
      countries_(layout_, blocks, layout_.countries.count),
      world_(layout_, blocks, 1),
      last_year_(shift_in_time(layout_, -1, single(zero_))),
      next_year_(shift_in_time(layout_, 1, single(zero_))),
      world_error_(1, layout_.rows() + blocks.responses(), layout_.years.count),
      world_step_(1, layout_.rows(), layout_.years.count) {}

void Preconditioner::factor(const Evaluation& values) {
  for (auto* old : {&countries_.eliminated, &sector_spillovers_, &world_.eliminated}) old->clear();
  for (const Period& period : periods_) {
    TwoLevels<Stack> sectors = blocks_.of_sectors(values, period.typical_year);
    for (const int i : Slice{0, layout_.countries.count})
      eliminate(sectors.countries.of_country(i), layout_.sector_rows.count);
    eliminate(sectors.world.of_country(0), layout_.sector_rows.count);
    countries_.eliminated.push_back(std::move(sectors.countries));
    sector_spillovers_.push_back(std::move(sectors.spillovers));
    world_.eliminated.push_back(std::move(sectors.world));
  }
  TwoLevels<std::vector<YearlySlope>> country = blocks_.of_country(values);
  countries_.slopes = std::move(country.countries);
  country_spillovers_ = std::move(country.spillovers);
  world_.slopes = std::move(country.world);
  factor_years(countries_);
  factor_years(world_);
}

/// Substitutes the drivers, the responses and the foreseen values out of the country's block. Each is worked out as its
/// slopes in the unknowns of last year, this year and next year, which are the three parts of a `width`.
void Preconditioner::factor_years(Level& level) {
  const Blocks::Rows& rows = blocks_.rows;
  const Blocks::Columns& columns = blocks_.columns;
  const int economies = level.rows.countries, unknowns = rows.equations.count, width = 3 * unknowns;
  const int first = layout_.sector_rows.count;
  const auto zeros = [&](int count) {
    Stack stack(economies, count * width, layout_.years.count);
    set(stack, 0);
    return stack;
  };
  const Stack responses = zeros(columns.responses.count), foreseen = zeros(rows.foreseen.count);
  const Stack next_year = zeros(rows.foreseen.count), equations = zeros(unknowns);
  const Slice direct{0, 2 * unknowns};
  const auto place_of = [&](int column) { return (column + unknowns) % (2 * unknowns); };

  for (const YearlySlope& slope : level.slopes) {
    if (!rows.drivers.contains(slope.row) || !direct.contains(slope.column)) continue;
    for (std::size_t k = 0; k < periods_.size(); ++k) {
      const Array of_driver = level.eliminated[k].row(first + slope.row - rows.drivers.first);
      for (int response = 0; response < columns.responses.count; ++response) {
        add(responses.row(response * width + place_of(slope.column)).columns_in(periods_[k].years), Function::product,
            {of_driver.columns_in({first + response, 1}), slope.values.columns_in(periods_[k].years)});
      }
    }
  }
  const auto substitute = [&](Slice part, const Array& result) {
    for (const YearlySlope& slope : level.slopes) {
      if (!part.contains(slope.row)) continue;
      const Array row = result.rows_in({(slope.row - part.first) * width, width});
      const auto through = [&](const Array& slopes, Slice of) {
        return slopes.rows_in({(slope.column - of.first) * width, direct.count});
      };
      if (direct.contains(slope.column)) {
        add(row.row(place_of(slope.column)), slope.values);
      } else if (columns.responses.contains(slope.column)) {
        add(row.rows_in(direct), Function::product, {slope.values, through(responses, columns.responses)});
      } else {
        add(row.rows_in({unknowns, direct.count}), Function::product,
            {slope.values, through(next_year, columns.next_year)});
      }
    }
  };
  substitute(rows.foreseen, foreseen);
  shift(*next_year_, *last_year_)(foreseen, next_year, false);
  substitute(rows.equations, equations);
  level.solver.factor(equations);
}

Preconditioner::Update Preconditioner::by_period(std::vector<Product> products) const {
  return {
      {}, {}, [this, products = std::move(products)](const Array&, const Array&, bool transposed) {
        for (int i = 0; i < products[0].matrices[0].countries; ++i) {
          for (std::size_t n = 0; n < products.size(); ++n) {
            const auto& [from, to, matrices, from_rows, to_rows, sets] =
                products[transposed ? products.size() - 1 - n : n];
            for (std::size_t k = 0; k < periods_.size() && from.rows > 0 && to.rows > 0; ++k) {
              const auto part = [&](const Array& array) { return array.columns_in(periods_[k].years).of_country(i); };
              multiply(matrices[k].rows_in(from_rows).columns_in(to_rows).of_country(i), part(transposed ? to : from),
                       part(transposed ? from : to), {.transposed = !transposed, .adds = transposed || !sets});
            }
          }
        }
      }};
}

void Preconditioner::list_solve(Level& level, const Array& error, const Array& step, const std::vector<Product>& then,
                                std::vector<Update>& list) {
  const Blocks::Rows& rows = blocks_.rows;
  const Blocks::Columns& columns = blocks_.columns;
  const Slice sectors = layout_.sector_rows, country = layout_.country_rows;
  const Slice drivers{sectors.count, rows.drivers.count}, responses{sectors.count, columns.responses.count};
  const auto in_rows = [&](Slice part) { return level.rows.rows_in(part); };
  const auto in_columns = [&](Slice part) { return level.columns.rows_in(part); };
  const auto solve_path = [&level](const Array& from, const Array& to, bool transposed) {
    set(level.path, from, -1);
    level.solver.solve(level.path, transposed);
    add(to, level.path);
  };
  std::vector<Product> to_sectors{
      {error.rows_in(sectors), step.rows_in(sectors), level.eliminated, sectors, sectors, true},
      {in_rows(rows.drivers), step.rows_in(sectors), level.eliminated, drivers, sectors},
      {in_rows(rows.drivers), in_columns(columns.responses), level.eliminated, drivers, responses}};
  for (const Product& product : then) to_sectors.push_back(product);
  list.insert(
      list.end(),
      {// The sectors' responses, as if the drivers did not move.
       by_period({{error.rows_in(sectors), in_columns(columns.responses), level.eliminated, sectors, responses}}),
       // By how much the country's equations then overshoot their errors.
       {level.columns, level.rows, part_of(level.slopes, rows.foreseen, columns.responses)},
       {in_rows(rows.foreseen), in_columns(columns.next_year), shift(*next_year_, *last_year_)},
       {level.columns, level.rows,
        part_of(level.slopes, rows.equations, {columns.responses.first, responses.count + rows.foreseen.count})},
       {error.rows_in(country), in_rows(rows.equations), multiple(-1)},
       // The path of the country's unknowns that takes this back.
       {in_rows(rows.equations), in_columns(columns.unknowns), solve_path},
       {in_columns(columns.unknowns), in_columns(columns.last_year), shift(*last_year_, *next_year_)},
       {in_columns(columns.unknowns), step.rows_in(country), multiple(1)},
       // The drivers, and with them the sectors.
       {level.columns, level.rows, part_of(level.slopes, rows.drivers, {0, columns.last_year.past()})},
       by_period(std::move(to_sectors))});
}

std::vector<Preconditioner::Update> Preconditioner::updates(const Array& error, const Array& step) {
  const Slice sectors = layout_.sector_rows;
  const Slice drivers{sectors.count, blocks_.drivers()}, responses{sectors.count, blocks_.responses()};
  // Every rank solves the world for itself, so whatever enters that level is first summed over the ranks.
  const auto sum_over_ranks = [this](Stack& world, bool when_transposed) {
    return Update{{}, {}, [this, &world, when_transposed](const Array&, const Array&, bool transposed) {
                    if (transposed == when_transposed) layout_.grid.across_countries().sum(world.values());
                  }};
  };
  // Each country's step meets its own equations. The world's errors are what the steps do through other countries.
  const Array world_responses = world_error_.rows_in({layout_.rows(), responses.count});
  std::vector<Product> spillovers;
  for (const auto& [from, from_rows] :
       {std::pair{step.rows_in(sectors), sectors}, {countries_.rows.rows_in(blocks_.rows.drivers), drivers}}) {
    spillovers.push_back({from, world_error_.rows_in(sectors), sector_spillovers_, from_rows, sectors});
    spillovers.push_back({from, world_responses, sector_spillovers_, from_rows, responses});
  }
  std::vector<Update> list;
  list_solve(countries_, error, step, spillovers, list);
  list.push_back({countries_.columns, world_error_.rows_in(layout_.country_rows),
                  part_of(country_spillovers_, blocks_.rows.equations, {0, blocks_.columns.responses.past()})});
  list.push_back(sum_over_ranks(world_error_, false));
  list.push_back({world_responses, world_.columns.rows_in(blocks_.columns.responses), multiple(-1)});
  list_solve(world_, world_error_, world_step_, {}, list);
  list.push_back(sum_over_ranks(world_step_, true));

  list.push_back({world_step_, step, [this](const Array& from, const Array& to, bool /*transposed*/) {
                    add_where_free(formulas_, from, to);
                  }});
  return list;
}

void Preconditioner::clear_work() {
  for (const Stack* work :
       {&countries_.rows, &countries_.columns, &world_.rows, &world_.columns, &world_error_, &world_step_})
    set(*work, 0);
}

void Preconditioner::apply(const double* error, double* step) {
  clear_work();
  set(layout_.array(step).rows_in(layout_.country_rows), 0);
  for (const Update& update : updates(layout_.array(error), layout_.array(step)))
    update.add_product(update.from, update.to, false);
}

void Preconditioner::apply_transposed(const double* step, double* error) {
  clear_work();
  set(layout_.array(error), 0);
  Buffer changed(step, step + layout_.size());
  const std::vector<Update> list = updates(layout_.array(error), layout_.array(changed.data()));
  for (auto update = list.rbegin(); update != list.rend(); ++update)
    update->add_product(update->to, update->from, true);
}

}  // namespace dyntrade::sectors

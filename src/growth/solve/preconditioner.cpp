#include "growth/solve/preconditioner.hpp"

#include <numeric>

#include <lapacke.h>

#include "growth/solve/cost_model.hpp"

namespace dyntrade {
namespace {

/// A year's last equation reaches back to the capital it inherits, and its investment equation on to next year's.
constexpr int below_diagonal = equation::saving - along::column(along::capital);
constexpr int above_diagonal = unknown::count + along::column(along::investment) - equation::investment;
constexpr int band_rows = 2 * below_diagonal + above_diagonal + 1;

/// Solves with the factors from dgbtrf. LAPACK's dgbtrs calls BLAS for every row, which takes five times as long.
void solve_banded(const std::vector<double>& factors, const std::vector<int>& pivots, std::vector<double>& x) {
  constexpr int diagonal = below_diagonal + above_diagonal;
  const int size = static_cast<int>(x.size());
  const auto column = [&](int j) { return &factors[static_cast<std::size_t>(j) * band_rows + diagonal]; };
  for (int j = 0; j < size; ++j) {
    std::swap(x[j], x[pivots[j] - 1]);
    const double value = x[j];
    for (int k = 1; k <= std::min(below_diagonal, size - 1 - j); ++k) x[j + k] -= column(j)[k] * value;
  }
  for (int j = size - 1; j >= 0; --j) {
    const double value = x[j] /= *column(j);
    for (int k = 1; k <= std::min(diagonal, j); ++k) x[j - k] -= column(j)[-k] * value;
  }
}

}  // namespace

Preconditioner::Preconditioner(StackedSystem& system)
    : system_(system),
      layout_(system.layout()),
      backward_(layout_.cells() * layout_.kernel.backward_factors),
      forward_(layout_.cells() * layout_.kernel.forward_factors),
      bloc_gdp_(static_cast<std::size_t>(system.view().numeraire_years) * layout_.stride),
      bloc_weight_(bloc_gdp_.size()),
      duties_paid_(system.view().has_tariffs ? layout_.cells() : 0),
      carried_(stock_count * stock_count * static_cast<std::size_t>(layout_.stride)),
      sums_(static_cast<std::size_t>(layout_.years.count) * world_entry::count * layout_.kernel.width),
      factors_{backward_.data(), forward_.data(), bloc_gdp_.data(), bloc_weight_.data(), duties_paid_.data()},
      totals_(static_cast<std::size_t>(layout_.all_years) * world_entry::count),
      band_(static_cast<std::size_t>(layout_.all_years) * unknown::count * band_rows),
      correction_(static_cast<std::size_t>(layout_.all_years) * unknown::count),
      pivots_(correction_.size()) {}

template <class Pass>
void Preconditioner::pipeline(RankGrid::Towards direction, int size, Pass pass) {
  const int per_block = size * layout_.kernel.width;
  const int stages = pipeline_stages(layout_.blocks, layout_.grid.across_years().size());
  for (int stage = 0; stage < stages; ++stage) {
    const Slice blocks = split_evenly(layout_.blocks, stages, stage);
    const std::span<double> carried(carried_.data(), static_cast<std::size_t>(blocks.count) * per_block);
    layout_.grid.receive(direction, carried);
    for (int b = 0; b < blocks.count; ++b) pass(blocks.first + b, &carried[b * per_block]);
    layout_.grid.send(direction, carried);
  }
}

void Preconditioner::reduce(int entries) {
  const int width = layout_.kernel.width;
  const std::span<double> totals(totals_.data(), static_cast<std::size_t>(layout_.all_years) * entries);
  std::ranges::fill(totals, 0.0);
  for (int entry = 0; entry < layout_.years.count * entries; ++entry) {
    totals[layout_.years.first * entries + entry] = std::reduce(&sums_[entry * width], &sums_[entry * width] + width);
  }
  layout_.grid.all().sum(totals);
}

void Preconditioner::prepare_weights() {
  const KernelView& view = system_.view();
  if (view.has_tariffs) system_.sums().sum_duties_paid(view.trade.demand, duties_paid_.data());
  factors_.numeraire_pull = system_.numeraire().pull();
  system_.numeraire().total(view.trade.gdp, bloc_gdp_.data());
  if (view.rules->links_years()) {
    std::ranges::copy(bloc_gdp_, bloc_weight_.begin());
    return;
  }
  for (std::size_t cell = 0; cell < bloc_weight_.size(); ++cell) {
    bloc_weight_[cell] = view.trade.supply[cell] * view.trade.market_access[cell];
  }
  system_.numeraire().total(bloc_weight_.data(), bloc_weight_.data());
}

void Preconditioner::factor() {
  prepare_weights();
  std::ranges::fill(sums_, 0.0);
  pipeline(RankGrid::Towards::past, stock_count * stock_count, [&](int block, double* carried) {
    layout_.kernel.factor(system_.view(), factors_, block, carried, sums_.data());
  });
  reduce(world_entry::count);
  factor_world();
}

void Preconditioner::factor_world() {
  std::ranges::fill(band_, 0.0);
  const auto add = [&](int row, int column, double value) {
    if (row < 0 || column < 0) return;  // the first year's stocks are given, and no year precedes it
    band_[static_cast<std::size_t>(column) * band_rows + below_diagonal + above_diagonal + row - column] += value;
  };
  for (int t = 0; t < layout_.all_years; ++t) {
    const double* entry = &totals_[static_cast<std::size_t>(t) * world_entry::count];
    const int first = t * unknown::count;
    const int last_year = first - equation::count;
    for (int d = 0; d < along::count; ++d) {
      const int column = first + along::column(d);
      for (int row = 0; row < equation::count; ++row) add(first + row, column, entry[world_entry::own(row, d)]);
      if (d >= along::own_count) continue;
      add(last_year + equation::investment, column, -entry[world_entry::last_investment(d)]);
      add(last_year + equation::saving, column, -entry[world_entry::last_saving(d)]);
    }
  }
  const int size = static_cast<int>(correction_.size());
  const int info = LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, below_diagonal, above_diagonal, band_.data(),
                                       band_rows, pivots_.data());
  world_is_regular_ = info == 0;
}

void Preconditioner::apply(const double* error, double* step) {
  const KernelView& view = system_.view();
  const Kernels& kernel = layout_.kernel;
  std::fill_n(sums_.begin(), view.years * coupled::count * kernel.width, 0.0);
  const auto backward = [&](int block, double* carried) {
    kernel.pass_backward(view, factors_, block, error, step, carried);
  };
  const auto forward = [&](int block, double* carried) {
    kernel.pass_forward(view, factors_, block, step, carried, sums_.data());
  };
  if (layout_.grid.across_years().size() > 1) {
    pipeline(RankGrid::Towards::past, stock_count, backward);
    pipeline(RankGrid::Towards::future, stock_count, forward);
  } else {
    // With every year at hand, a block turns round while it is still in cache.
    pipeline(RankGrid::Towards::past, stock_count, [&](int block, double* carried) {
      backward(block, carried);
      std::fill_n(carried, stock_count * kernel.width, 0.0);
      forward(block, carried);
    });
  }
  correct_by_world(step);
}

void Preconditioner::correct_by_world(double* step) {
  // The first level solved its own terms exactly, so all that is left of the error is the foreign ones.
  reduce(coupled::count);
  std::ranges::fill(correction_, 0.0);
  if (world_is_regular_) {
    for (int t = 0; t < layout_.all_years; ++t) {
      for (int e = 0; e < coupled::count; ++e) {
        correction_[t * equation::count + coupled::equations[e]] = -totals_[t * coupled::count + e];
      }
    }
    solve_banded(band_, pivots_, correction_);
  }
  layout_.kernel.add_to_every_country(system_.view(), &correction_[layout_.years.first * unknown::count], step);
}

}  // namespace dyntrade

#include "growth/solve/preconditioner.hpp"

#include <numeric>

#include <lapacke.h>

#include "growth/solve/cost_model.hpp"

namespace dyntrade {
namespace {

/// A year's last equation reaches back to the capital it inherits, and its investment equation on to next year's.
constexpr int below_diagonal = 7;
constexpr int above_diagonal = 6;
constexpr int band_rows = 2 * below_diagonal + above_diagonal + 1;

/// The column of each direction of a year's derivatives, counted from the year's first unknown.
constexpr std::array<int, year_directions> column_of_direction{0, 1, 2, 3, -2, -1, 4, 5};
constexpr std::array<int, coupled_equations> coupled{equation::price, equation::market, equation::budget};

}  // namespace

Preconditioner::Preconditioner(StackedSystem& system)
    : system_(system),
      layout_(system.layout()),
      backward_(layout_.cells() * backward_factors),
      forward_(layout_.cells() * forward_factors),
      bloc_gdp_(static_cast<std::size_t>(system.view().pinned_years) * layout_.stride),
      bloc_weight_(bloc_gdp_.size()),
      duties_paid_(system.view().has_tariffs ? layout_.cells() : 0),
      links_(4 * static_cast<std::size_t>(layout_.stride)),
      sums_(static_cast<std::size_t>(layout_.years.count) * coarse_entries * layout_.kernel.width),
      factors_{backward_.data(), forward_.data(), bloc_gdp_.data(), bloc_weight_.data(), duties_paid_.data()},
      totals_(static_cast<std::size_t>(layout_.all_years) * coarse_entries),
      band_(static_cast<std::size_t>(layout_.all_years) * unknown::count * band_rows),
      correction_(static_cast<std::size_t>(layout_.all_years) * unknown::count),
      pivots_(correction_.size()) {}

template <class Sweep>
void Preconditioner::pipeline(RankGrid::Towards direction, int link_size, Sweep sweep) {
  const int per_block = link_size * layout_.kernel.width;
  const int stages = pipeline_stages(layout_.blocks, layout_.grid.across_years().size());
  for (int stage = 0; stage < stages; ++stage) {
    const Slice blocks = split_evenly(layout_.blocks, stages, stage);
    const std::span<double> links(links_.data(), static_cast<std::size_t>(blocks.count) * per_block);
    layout_.grid.receive(direction, links);
    for (int b = 0; b < blocks.count; ++b) sweep(blocks.first + b, &links[b * per_block]);
    layout_.grid.send(direction, links);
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
  pipeline(RankGrid::Towards::past, 4, [&](int block, double* link) {
    layout_.kernel.factor(system_.view(), factors_, block, link, sums_.data());
  });
  reduce(coarse_entries);
  factor_world();
}

void Preconditioner::factor_world() {
  std::ranges::fill(band_, 0.0);
  const auto add = [&](int row, int column, double value) {
    if (row < 0 || column < 0) return;  // the first year's stocks are given, and no year precedes it
    band_[static_cast<std::size_t>(column) * band_rows + below_diagonal + above_diagonal + row - column] += value;
  };
  for (int t = 0; t < layout_.all_years; ++t) {
    const double* entry = &totals_[static_cast<std::size_t>(t) * coarse_entries];
    const int first = t * unknown::count;
    for (int row = 0; row < equation::count; ++row) {
      for (const int column : column_of_direction) add(first + row, first + column, *entry++);
    }
    for (const int row : {equation::investment, equation::saving}) {
      for (int d = 0; d < 5; ++d) add(first - equation::count + row, first + column_of_direction[d], -*entry++);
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
  std::fill_n(sums_.begin(), view.years * coupled_equations * kernel.width, 0.0);
  const auto backward = [&](int block, double* link) {
    kernel.sweep_backward(view, factors_, block, error, step, link);
  };
  const auto forward = [&](int block, double* link) {
    kernel.sweep_forward(view, factors_, block, step, link, sums_.data());
  };
  if (layout_.grid.across_years().size() > 1) {
    pipeline(RankGrid::Towards::past, 2, backward);
    pipeline(RankGrid::Towards::future, 2, forward);
  } else {
    // With every year at hand, a block turns round while it is still in cache.
    pipeline(RankGrid::Towards::past, 2, [&](int block, double* link) {
      backward(block, link);
      std::fill_n(link, 2 * kernel.width, 0.0);
      forward(block, link);
    });
  }
  correct_by_world(step);
}

void Preconditioner::correct_by_world(double* step) {
  // The first level solved its own terms exactly, so all that is left of the error is the foreign ones.
  reduce(coupled_equations);
  std::ranges::fill(correction_, 0.0);
  if (world_is_regular_) {
    for (int t = 0; t < layout_.all_years; ++t) {
      for (int e = 0; e < coupled_equations; ++e) {
        correction_[t * equation::count + coupled[e]] = -totals_[t * coupled_equations + e];
      }
    }
    const int size = static_cast<int>(correction_.size());
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', size, below_diagonal, above_diagonal, 1, band_.data(), band_rows,
                        pivots_.data(), correction_.data(), size);
  }
  layout_.kernel.prolong(system_.view(), &correction_[layout_.years.first * unknown::count], step);
}

}  // namespace dyntrade

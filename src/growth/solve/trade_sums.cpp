#include "growth/solve/trade_sums.hpp"

#include <algorithm>

#include <cblas.h>

#include "parallel/row_kernels.hpp"

namespace dyntrade {
namespace {

/// out = keep × out + (matrix or its transpose) × in, for a square column-major matrix and `years` columns.
void multiply(CBLAS_TRANSPOSE transpose, int size, int years, const double* matrix, int matrix_stride, const double* in,
              double keep, double* out) {
  if (years == 1) {
    cblas_dgemv(CblasColMajor, transpose, size, size, 1, matrix, matrix_stride, in, 1, keep, out, 1);
  } else if (const RowKernels& own = row_kernels(); own.width > 2 && size % own.width == 0) {
    // A BLAS that does not know the processor falls back to narrow vectors. Where ours are narrow too, it does better.
    own.multiply(
        {in, size, 1, matrix, matrix_stride, out, size, years, size, size, 1, keep != 0, transpose == CblasTrans});
  } else {
    cblas_dgemm(CblasColMajor, transpose, CblasNoTrans, size, years, size, 1, matrix, matrix_stride, in, size, keep,
                out, size);
  }
}

}  // namespace

TradeSums::TradeSums(const Layout& layout, const Problem& problem)
    : layout_(layout), columns_(layout.stride * layout.grid.across_countries().size()) {
  for (int year = problem.first_year; year <= problem.last_year(); ++year) {
    has_tariffs_ = has_tariffs_ || problem.timeline.has_tariffs(year);
  }
  const int first = problem.first_year + layout.years.first;
  for (int start = 0, t = 1; t <= layout.years.count; ++t) {
    if (t < layout.years.count && problem.timeline.same_routes(first + t, first + start)) continue;
    runs_.push_back(build_run(problem, {start, t - start}));
    start = t;
  }
  share_sizes_.assign(layout.grid.across_countries().size(), static_cast<int>(layout.cells()));
  if (columns_ > layout.stride) exchange_.resize(static_cast<std::size_t>(layout.years.count) * columns_);
}

TradeSums::Run TradeSums::build_run(const Problem& problem, Slice years) const {
  const int year = problem.first_year + layout_.years.first + years.first;
  const Communicator& partners = layout_.grid.across_countries();
  const std::size_t entries = static_cast<std::size_t>(layout_.stride) * columns_;
  Run run{years, Buffer(entries, 0.0), Buffer(problem.timeline.has_tariffs(year) ? entries : 0, 0.0)};

  const std::size_t countries = layout_.all_countries;
  const std::size_t padded = (countries + layout_.kernel.width - 1) / layout_.kernel.width * layout_.kernel.width;
  Buffer row(padded, 1.0);
  std::vector<double> tariff(countries);
  for (int lane = 0; lane < layout_.stride; ++lane) {
    const std::size_t start = static_cast<std::size_t>(lane) * columns_;
    if (lane >= layout_.countries.count) {
      run.net[start + partners.rank() * layout_.stride + lane] = 1;  // a spare lane trades only with itself
      continue;
    }
    problem.timeline.routes_into(layout_.country_in(lane), year, problem.rules.theta, {row.data(), countries}, tariff);
    if (!run.duty.empty()) {
      for (std::size_t j = 0; j < countries; ++j) row[j] *= 1 + tariff[j];
    }
    layout_.kernel.inverse_power(row.data(), padded, problem.rules.theta);
    for (int rank = 0; rank < partners.size(); ++rank) {
      const Slice theirs = split_evenly(layout_.all_countries, partners.size(), rank);
      const std::size_t to = start + rank * layout_.stride;
      std::copy_n(&row[theirs.first], theirs.count, &run.net[to]);
      for (int j = 0; j < theirs.count && !run.duty.empty(); ++j) {
        run.net[to + j] /= 1 + tariff[theirs.first + j];
        run.duty[to + j] = run.net[to + j] * tariff[theirs.first + j];
      }
    }
  }
  return run;
}

const double* TradeSums::from_all_partners(const double* values) {
  const Communicator& partners = layout_.grid.across_countries();
  if (partners.size() == 1) return values;
  const int count = static_cast<int>(layout_.cells());
  MPI_Allgather(values, count, MPI_DOUBLE, exchange_.data(), count, MPI_DOUBLE, partners.handle());
  return exchange_.data();
}

void TradeSums::sum_over_exporters(const double* supply, double* supply_access, double* duties) {
  const Communicator& partners = layout_.grid.across_countries();
  const int stride = layout_.stride;
  supply = from_all_partners(supply);
  for (const Run& run : runs_) {
    const std::size_t first = static_cast<std::size_t>(run.years.first) * stride;
    const std::size_t cells = static_cast<std::size_t>(run.years.count) * stride;
    const auto product = [&](const Buffer& matrix, bool add, double* out) {
      for (int rank = 0; rank < partners.size(); ++rank) {
        multiply(CblasTrans, stride, run.years.count, &matrix[rank * stride], columns_,
                 supply + rank * layout_.cells() + first, add || rank > 0 ? 1 : 0, out + first);
      }
    };
    if (!run.duty.empty()) {
      product(run.duty, false, duties);
      std::copy_n(duties + first, cells, supply_access + first);
    } else if (has_tariffs_) {
      std::fill_n(duties + first, cells, 0.0);
    }
    product(run.net, !run.duty.empty(), supply_access);
  }
}

void TradeSums::sum_over_importers(const double* demand, double* market_access) {
  sum_by_exporter(&Run::net, demand, market_access);
}

void TradeSums::sum_duties_paid(const double* demand, double* duties_paid) {
  sum_by_exporter(&Run::duty, demand, duties_paid);
}

std::vector<int> TradeSums::first_year_of_each_run() const {
  std::vector<int> years(runs_.size());
  std::ranges::transform(runs_, years.begin(), [](const Run& run) { return run.years.first; });
  return years;
}

void TradeSums::sum_over_exporters_once_a_run(const double* supply, double* sums) {
  const int stride = layout_.stride;
  supply = from_all_partners(supply);
  for (const Run& run : runs_) {
    const std::size_t first = static_cast<std::size_t>(run.years.first) * stride;
    for (int rank = 0; rank < layout_.grid.across_countries().size(); ++rank) {
      multiply(CblasTrans, stride, 1, &run.net[rank * stride], columns_, supply + rank * layout_.cells() + first,
               rank > 0 ? 1 : 0, sums + first);
    }
  }
}

void TradeSums::add_flows(int year, double weight, const double* supply, const double* demand, Table& flows) const {
  const Communicator& partners = layout_.grid.across_countries();
  const std::size_t first = static_cast<std::size_t>(year) * layout_.stride;
  std::vector<double> all_supply(columns_);
  MPI_Allgather(supply + first, layout_.stride, MPI_DOUBLE, all_supply.data(), layout_.stride, MPI_DOUBLE,
                partners.handle());
  const Run& run =
      *std::ranges::find_if(runs_, [&](const Run& each) { return year < each.years.first + each.years.count; });
  for (int lane = 0; lane < layout_.countries.count; ++lane) {
    const double* net = &run.net[static_cast<std::size_t>(lane) * columns_];
    for (int rank = 0; rank < partners.size(); ++rank) {
      const Slice theirs = split_evenly(layout_.all_countries, partners.size(), rank);
      for (int j = 0, column = rank * layout_.stride; j < theirs.count; ++j, ++column) {
        flows(layout_.country_in(lane), theirs.first + j) +=
            weight * demand[first + lane] * all_supply[column] * net[column];
      }
    }
  }
}

void TradeSums::sum_by_exporter(Buffer Run::*matrix, const double* demand, double* sums) {
  const Communicator& partners = layout_.grid.across_countries();
  const int stride = layout_.stride;
  for (const Run& run : runs_) {
    const std::size_t first = static_cast<std::size_t>(run.years.first) * stride;
    for (int rank = 0; rank < partners.size(); ++rank) {
      double* out = (partners.size() > 1 ? exchange_.data() + rank * layout_.cells() : sums) + first;
      if ((run.*matrix).empty()) {
        std::fill_n(out, run.years.count * stride, 0.0);
      } else {
        multiply(CblasNoTrans, stride, run.years.count, &(run.*matrix)[rank * stride], columns_, demand + first, 0,
                 out);
      }
    }
  }
  if (partners.size() > 1) {
    // Open MPI's _block form of this call reduces everything on one rank first.
    MPI_Reduce_scatter(exchange_.data(), sums, share_sizes_.data(), MPI_DOUBLE, MPI_SUM, partners.handle());
  }
}

}  // namespace dyntrade

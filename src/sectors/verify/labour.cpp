#include "sectors/verify/sector_conditions.hpp"

namespace dyntrade::verify {
namespace {

/// n, a sector's hires over the number who leave it.
double hiring_rate(const SectorYear& now, int i, int s) {
  return now(&SectorPaths::hires, i, s) / (now.parameters.labour_turnover * now(&SectorPaths::incumbents, i, s));
}

/// A job's value over a recruit's price, Ĵ/Ω̂ = n^(1−μL).
double recruits_per_job(const SectorYear& now, int i, int s) {
  return std::pow(hiring_rate(now, i, s), 1 - now.parameters.labour_mu);
}

double employment_per_head(const SectorYear& now, int i, int s) {
  return now(&SectorPaths::employment, i, s) / now.year.population[i];
}

/// known + slope × Ω̂, where Ω̂ is the price of a recruit in the last year before a surprise.
struct Linear {
  double known = 0, slope = 0;
};

/// The price of a recruit at which the sector would hire as it does, given next year's price. It is in money, and so is
/// Ω̂ times the benchmark's wage.
Linear bid_for_recruit(const SectorYear& now, const SectorYear& next, int i, int s, Linear next_price) {
  const Parameters& p = now.parameters;
  const double turnover = p.labour_turnover, mu = p.labour_mu;
  const double discount = std::exp(-log_required_return(now.context, now.year, next.year, i)) *
                          now(&Paths::price_consumption, i) / next(&Paths::price_consumption, i) *
                          next.year.population[i] / now.year.population[i];
  const double jobs_left = 1 - turnover + (1 - mu) * turnover * std::pow(hiring_rate(next, i, s), mu);
  const double carried = discount * jobs_left * recruits_per_job(next, i, s), needed = recruits_per_job(now, i, s);
  const double earned = (1 - p.beta * (1 - mu * turnover)) * now.wage(i, s);
  return {(earned + carried * next_price.known) / needed, carried * next_price.slope / needed};
}

/// All sectors must bid the same for a recruit, in each of the years that were planned together. The price is not
/// stored, so it is worked out backward from the last of them. At the horizon it is known. Before a surprise it rests
/// on plans that are not stored either, and the one value that fits best is taken.
void check_hiring(std::span<const SectorYear> years, int i, Linear price) {
  struct Gap : Linear {
    const SectorYear* year;
  };
  std::vector<Gap> gaps;
  for (std::size_t t = years.size() - 1; t-- > 0;) {
    const SectorYear& now = years[t];
    std::vector<Linear> bids;
    Linear mean;
    for (int s = 0; s < now.sectors(); ++s) {
      if (!now.holds_factors(i, s)) continue;
      const Linear bid = bids.emplace_back(bid_for_recruit(now, years[t + 1], i, s, price));
      const double weight = now(&SectorPaths::hires, i, s) / now.parameters.labour_turnover;
      mean = {mean.known + weight * bid.known, mean.slope + weight * bid.slope};
    }
    price = mean;
    const double wage = now(&Paths::wage, i);
    for (const Linear& bid : bids)
      gaps.push_back({{(bid.known - mean.known) / wage, (bid.slope - mean.slope) / wage}, &now});
  }
  double cross = 0, square = 0;
  for (const Gap& gap : gaps) {
    cross += gap.known * gap.slope;
    square += gap.slope * gap.slope;
  }
  const double best_fit = square > 0 ? -cross / square : 0;
  for (const Gap& gap : gaps)
    gap.year->record("Each sector hires until a job is worth its cost", i, gap.known + best_fit * gap.slope);
}

/// Returns the price of a recruit.
double check_last_hiring(const SectorYear& last, int i) {
  // Every job is worth the average wage, so all sectors hire at the rate that shares out the recruits.
  const double rate = 1 / last.total(&SectorPaths::incumbents, i);
  for (int s = 0; s < last.sectors(); ++s) {
    if (!last.holds_factors(i, s)) continue;
    last.record("In the last year, a job is worth the same in every sector", i,
                relative_gap(recruits_per_job(last, i, s), std::pow(rate, 1 - last.parameters.labour_mu)));
  }
  return last(&Paths::wage, i) * std::pow(rate, last.parameters.labour_mu - 1);
}

/// The present value of the real wages that a worker who starts in the sector can expect. The last year lasts for ever.
double lifetime_wages(const Context& context, const Paths& paths, int i, int s) {
  const double beta = context.parameters.beta, leaves = context.parameters.labour_turnover;
  // Of a worker who has left the sector, and of one who enters the year in it.
  double elsewhere = 0, in_sector = 0;
  for (int row = paths.years() - 1; row >= 0; --row) {
    const Year year{.paths = &paths, .row = row, .frictions = {.labour = true}};
    const double price = year(&Paths::price_consumption, i);
    const double average = year(&Paths::wage, i) / price, own = SectorYear(context, year).wage(i, s) / price;
    const bool lasts = row == paths.years() - 1;
    elsewhere = lasts ? average / (1 - beta) : average + beta * elsewhere;
    in_sector = leaves * elsewhere + (1 - leaves) * (own + beta * in_sector);
    if (lasts) in_sector /= 1 - (1 - leaves) * beta;
  }
  return in_sector;
}

}  // namespace

void check_worker_gains(const Context& context, const StoredResults& results) {
  constexpr std::string_view condition = "Workers' gains";
  const Solution& solution = results.solution;
  const Paths& against = solution.no_shock ? solution.no_shock->path : context.initial;
  const Year any_year{};
  const SectorYear start(context, any_year);
  for (int i = 0; i < context.economy.countries(); ++i) {
    for (int s = 0; s < start.sectors(); ++s) {
      const double stored = results.worker_gains(i, s);
      if (!start.holds_factors(i, s)) {
        context.errors.require(condition, {}, i, std::isnan(stored));
        continue;
      }
      const double ratio =
          lifetime_wages(context, solution.outcome.path, i, s) / lifetime_wages(context, against, i, s);
      context.errors.record(condition, {}, i, (1 + stored / 100 - ratio) / std::max(1.0, ratio));
    }
  }
}

void check_employment(const SectorYear& now, int i) {
  const double turnover = now.parameters.labour_turnover;
  now.record("Every recruit is hired", i, relative_gap(now.total(&SectorPaths::hires, i), turnover));
  for (int s = 0; s < now.sectors(); ++s) {
    const double employed = employment_per_head(now, i, s), incumbents = now(&SectorPaths::incumbents, i, s),
                 hires = now(&SectorPaths::hires, i, s);
    if (!now.year.frictions.labour) {
      const double share = now.labour_share(i, s) * now(&SectorPaths::value_added, i, s) /
                           (now(&Paths::wage, i) * now.year.population[i]);
      now.record("Without frictions, employment follows the wage bill", i,
                 std::abs(employed - share) + std::abs(incumbents - share) + std::abs(hires / turnover - share));
    } else if (now.holds_factors(i, s)) {
      const double growth = 1 - turnover + turnover * std::pow(hiring_rate(now, i, s), now.parameters.labour_mu);
      now.record("Employment is those who stay and those hired", i, relative_gap(employed, incumbents * growth));
    } else {
      now.record("A sector with no value added holds no factors", i,
                 std::abs(employed) + std::abs(incumbents) + std::abs(hires));
    }
  }
}

void check_labour_path(std::span<const SectorYear> path, int i) {
  const SectorYear& first = path.front();
  for (int s = 0; s < first.sectors(); ++s) {
    if (!first.holds_factors(i, s)) continue;
    const double share = first.labour_share(i, s) * first.first_value_added(i, s) / first.first_wage(i);
    first.record("Sectors start with workers in proportion to wage bills", i,
                 relative_gap(first(&SectorPaths::incumbents, i, s), share));
    for (std::size_t t = 1; t < path.size(); ++t) {
      path[t].record("Each sector keeps last year's workers", i,
                     relative_gap(path[t](&SectorPaths::incumbents, i, s), employment_per_head(path[t - 1], i, s)));
    }
  }
  std::size_t start = 0;
  for (std::size_t t = 1; t < path.size(); ++t) {
    if (!path[t].year.surprise) continue;
    check_hiring(path.subspan(start, t - start), i, {.slope = 1});
    start = t;
  }
  check_hiring(path.subspan(start), i, {.known = check_last_hiring(path.back(), i)});
}

}  // namespace dyntrade::verify

#include "dynamics/solve/reporting.hpp"

#include <algorithm>
#include <limits>

#include "parallel/spread.hpp"

namespace dyntrade {
namespace {

constexpr double not_defined = std::numeric_limits<double>::quiet_NaN();

/// Each bloc's GDP over its initial share of the world's.
Table price_levels(const Table& gdp, const Problem& problem) {
  Table level = Table::like(gdp);
  std::vector<int> blocs;
  std::vector<double> shares;
  for (const int t : gdp.held()) {
    const int year = problem.first_year + t;
    if (blocs.empty() || !problem.timeline.same_routes(year, year - 1)) {
      blocs = problem.timeline.blocs(year);
      shares = bloc_totals(blocs, problem.initial_gdp);
    }
    std::vector<double> totals = bloc_totals(blocs, gdp.row(t));
    std::ranges::transform(totals, shares, totals.begin(), std::divides{});
    for (int i = 0; i < gdp.columns(); ++i) level(t, i) = totals[blocs[i]];
  }
  return level;
}

void deflate(Table& table, const Table& price_level) {
  const int per_country = table.columns() / price_level.columns();
  double* value = table.values().data();
  for (const double level : price_level.values()) {
    for (int s = 0; s < per_country; ++s) *value++ /= level;
  }
}

/// All but the financial tables, which are those of balanced trade.
ReportedPath report_real_side(Levels& levels, const Problem& problem) {
  Table price_level = price_levels(levels.paths.gdp, problem);
  Paths paths = std::move(levels.paths);
  for (const Field& field : paths.fields()) {
    if (field.kind == FieldKind::nominal) deflate(field.of(paths), price_level);
    if (field.kind == FieldKind::from_accounts) field.of(paths) = Table::like(price_level);
  }
  paths.interest_rate = Table::like(paths.gdp, not_defined);
  paths.final_capital = shared_row(paths.holders, levels.next_capital, problem.years - 1);
  paths.final_assets.assign(problem.countries(), 0.0);
  for (const int t : paths.held_years()) {
    for (int i = 0; i < problem.countries(); ++i) {
      paths.net_exports(t, i) = paths.gdp(t, i) + paths.revenue(t, i) -
                                paths.price_consumption(t, i) * paths.consumption(t, i) -
                                paths.price_investment(t, i) * paths.investment(t, i);
    }
  }
  return {std::move(paths), std::move(price_level)};
}

}  // namespace

ReportedPath report_path(Levels levels, const Problem& problem, const Opening& opening) {
  ReportedPath result = report_real_side(levels, problem);
  if (!problem.rules.links_years()) return result;
  Paths& paths = result.paths;
  const Table& level = result.price_level;
  // Debts across a closed border are in units of the whole world's GDP, which a bloc's own units need not equal.
  const bool in_debt = std::ranges::any_of(opening.wealth, [](double wealth) { return wealth != 0; });
  Table& next_assets = levels.next_assets;
  deflate(next_assets, level);
  paths.final_assets = shared_row(paths.holders, next_assets, problem.years - 1);
  const Slice years = paths.held_years(), year_before{years.first - 1, std::min(1, years.count)};
  const Table assets_before = fetch_rows(paths.holders, next_assets, year_before);
  const Table level_before = fetch_rows(paths.holders, level, year_before);
  for (const int t : years) {
    for (int i = 0; i < problem.countries(); ++i) {
      if (t == 0) {
        paths.assets(0, i) = opening.state.assets(0, i);
        paths.interest_rate(0, i) =
            in_debt ? (1 + opening.state.interest_rate(0, i)) / level(0, i) - 1 : opening.state.interest_rate(0, i);
      } else {
        paths.assets(t, i) = (t > years.first ? next_assets : assets_before)(t - 1, i);
        paths.interest_rate(t, i) =
            problem.rules.gross_interest * (t > years.first ? level : level_before)(t - 1, i) / level(t, i) - 1;
      }
      paths.current_account(t, i) = next_assets(t, i) - paths.assets(t, i);
    }
  }
  return result;
}

Paths report_one_year(Levels levels, const Problem& problem, bool with_assets) {
  Paths paths = report_real_side(levels, problem).paths.one_year(0);
  if (!with_assets) return paths;
  const double interest_rate = problem.rules.gross_interest - 1;
  for (int i = 0; i < problem.countries(); ++i) {
    paths.interest_rate(0, i) = interest_rate;
    if (problem.rules.saving == SavingRule::balanced) continue;
    paths.assets(0, i) = paths.final_assets[i] = -(paths.net_exports(0, i) + paths.transfer(0, i)) / interest_rate;
  }
  return paths;
}

Opening opening_at(const ReportedPath& path, int first_year, int year, const std::vector<int>& blocs) {
  const Paths paths = path.paths.one_year(year - first_year);
  const std::vector<double> price_level = shared_row(path.paths.holders, path.price_level, year - first_year);
  std::vector<double> floating_gdp(paths.countries());
  for (int i = 0; i < paths.countries(); ++i) floating_gdp[i] = paths.gdp(0, i) * price_level[i];
  const std::vector<double> floating = bloc_totals(blocs, floating_gdp);
  const std::vector<double> shown = bloc_totals(blocs, paths.gdp.row(0));
  Opening opening{year, paths};
  for (int i = 0; i < paths.countries(); ++i) {
    // 1 unless a blockade is in force, when the blocs' units are brought back to a common one.
    const double conversion = price_level[i] * shown[blocs[i]] / floating[blocs[i]];
    const double gross_interest = (1 + paths.interest_rate(0, i)) * conversion;
    opening.state.interest_rate(0, i) = gross_interest - 1;
    opening.wealth.push_back(paths.assets(0, i) == 0 ? 0 : gross_interest * paths.assets(0, i));
  }
  return opening;
}

}  // namespace dyntrade

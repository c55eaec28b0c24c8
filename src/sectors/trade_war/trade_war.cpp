#include "sectors/trade_war/trade_war.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "sectors/results/sector_flows.hpp"
#include "sectors/trade_war/observed.hpp"

namespace dyntrade::trade_war {
namespace {

/// The one sector whose trade does not count as goods.
constexpr std::string_view services = "SERV";
constexpr int elasticity_years = 20;
constexpr double small_tariff = 1e-4;

int index_of(const std::vector<std::string>& iso, const std::string& code) {
  return static_cast<int>(std::ranges::find(iso, code) - iso.begin());
}

/// A solve's trade in goods, [year][sector], where year 0 is the base year.
using GoodsTrade = std::vector<std::vector<sectors::SectorFlows>>;

GoodsTrade goods_trade(const Solution& solution, int years) {
  const Economy& economy = solution.economy;
  const Timeline unshocked(economy, {});
  sectors::FlowsByYear path(solution);
  GoodsTrade trade(years + 1);
  for (int year = 0; year <= years; ++year) {
    if (year > 0) path.go_to(year);
    for (int s = 0; s < economy.sector_count(); ++s) {
      if (economy.sector_code[s] == services) continue;
      trade[year].push_back(year > 0 ? path.of(s)
                                     : sectors::flows_of(economy, unshocked, 1, solution.initial_steady_state, 0, s));
    }
  }
  return trade;
}

double log_of_partner_over_others(const std::vector<sectors::SectorFlows>& goods, int importer, int partner) {
  double from_partner = 0, from_others = 0;
  for (const sectors::SectorFlows& flows : goods) {
    for (int j = 0; j < flows.values.columns(); ++j) {
      if (j != importer) (j == partner ? from_partner : from_others) += flows.values(importer, j);
    }
  }
  return std::log(from_partner / from_others);
}

/// `trade` follows a small tariff by `importer` on `exporter`. In X_ij X_ji / (X_ii X_jj) both countries' costs and
/// spending cancel, as they do under the fixed effects of an estimate. Sectors are weighted by the trade that is taxed.
Elasticity measure_elasticity(const GoodsTrade& trade, int year, int i, int j) {
  Elasticity sum;
  double weights = 0;
  for (std::size_t s = 0; s < trade[0].size(); ++s) {
    const sectors::SectorFlows &before = trade[0][s], &after = trade[year][s];
    const auto ratio = [&](const Table& flows) { return flows(i, j) * flows(j, i) / (flows(i, i) * flows(j, j)); };
    if (!std::isnormal(ratio(before.values))) continue;
    const double weight = before.values(i, j), rise = std::log((1 + after.tariffs(i, j)) / (1 + before.tariffs(i, j)));
    sum.with_tariffs -= weight * std::log(ratio(after.shares) / ratio(before.shares)) / rise;
    sum.before_tariffs -= weight * std::log(ratio(after.values) / ratio(before.values)) / rise;
    weights += weight;
  }
  return {sum.with_tariffs / weights, sum.before_tariffs / weights};
}

}  // namespace

Reproduction reproduce(const std::filesystem::path& folder) {
  Settings settings;
  settings.set("economy.data", folder.string());
  settings.assign(fmt::format("economy.first_year={}", base_year + 1));
  settings.set("shock.war.tariff", (folder / "changes.csv").string());
  const Scenario scenario = resolve_scenario(Communicator::self(), settings);
  const std::vector<std::string>& iso = scenario.data->iso;
  if (!scenario.data->sectors || std::ranges::count(iso, "USA") == 0 || std::ranges::count(iso, "CHN") == 0)
    throw InputError(folder.string() + ": give --data flows by sector in which USA and CHN are countries");
  const int usa = index_of(iso, "USA"), china = index_of(iso, "CHN");

  Reproduction result{.warnings = scenario.warnings};
  result.diversions = read_observed(folder / "outcomes.csv", iso, base_year + elasticity_years, result.warnings);
  const int war_years = std::ranges::max(result.diversions, {}, &Diversion::year).year - base_year;
  const auto solved = [&](bool gradual, const std::vector<Shock>& shocks, int years) {
    Experiment experiment = scenario.experiment;
    experiment.parameters.frictions = {gradual, gradual, gradual};
    experiment.shocks = shocks;
    const Solution solution = solve(Communicator::self(), *scenario.data, experiment);
    for (const std::string& warning : solution.warnings) {
      if (std::ranges::count(result.warnings, warning) == 0) result.warnings.push_back(warning);
    }
    result.residual = std::max(result.residual, solution.statistics.residual);
    return goods_trade(solution, years);
  };

  const Shock probe{{}, {.importers = {usa}, .exporters = {china}}, "small tariff", ShockKind::tariff, small_tariff};
  for (const bool gradual : {true, false}) {
    const GoodsTrade war = solved(gradual, scenario.experiment.shocks, war_years);
    for (Diversion& row : result.diversions) {
      const int i = index_of(iso, row.importer), j = index_of(iso, row.exporter);
      (gradual ? row.gradual : row.instant) =
          log_of_partner_over_others(war[row.year - base_year], i, j) - log_of_partner_over_others(war[0], i, j);
    }
    const GoodsTrade probed = solved(gradual, {probe}, elasticity_years);
    for (int year = 1; year <= elasticity_years; ++year)
      (gradual ? result.gradual : result.instant).push_back(measure_elasticity(probed, year, usa, china));
  }
  return result;
}

}  // namespace dyntrade::trade_war

#include "dynamics/scenario/lost_detail.hpp"

#include <cmath>

#include "base/format.hpp"
#include "base/weighted_mean.hpp"

namespace dyntrade {
namespace {

/// Under this shock alone, in full.
double rate_under(const Shock& shock, double size, double before) {
  if (shock.kind == ShockKind::tariff_at_least) return std::max(before, size);
  if (shock.kind == ShockKind::tariff_at_most) return std::min(before, size);
  return shock.replaces_rate() ? size : before + size;
}

}  // namespace

void LostDetail::add_route(int importer, int exporter, int sector, std::span<const Portion> portions,
                           const std::vector<bool>& counted) {
  std::set<int> present;
  for (const Portion& portion : portions) {
    for (const Claim& claim : portion.claims) {
      const Piece& piece = pieces_[claim.piece];
      if (!counted[claim.piece]) continue;
      present.insert(claim.piece);
      Account& account = accounts_[piece.written];
      const bool is_idle = claim.size == 0 && (piece.shock().states_rate() ? portion.tariff == 0
                                                                           : piece.shock().kind != ShockKind::suspend);
      if (importer != exporter) account.between += portion.weight;
      if (importer != exporter || is_idle || portion.weight == 0) continue;
      account.within += portion.weight;
      account.regions.insert(importer);
    }
  }
  if (importer == exporter || !world_.flows.held().contains(importer)) return;
  const std::span<const double> tariffs = world_.tariffs_into(importer, sector);
  for (const int piece : present)
    compare_with_mean(piece, portions, world_.flows_in(sector)(importer, exporter),
                      tariffs.empty() ? 0 : tariffs[exporter]);
}

void LostDetail::compare_with_mean(int piece, std::span<const Portion> portions, double flow, double tariff) {
  const Shock& shock = pieces_[piece].shock();
  // The mean of gravity effects or of embargoes is exact at given prices, and a cut's effect depends on costs that are
  // not known yet.
  const bool starts_from_zero = shock.kind == ShockKind::cost || shock.kind == ShockKind::export_tax;
  if (!starts_from_zero && !shock.on_tariffs()) return;
  WeightedMean in_force, after, trade_after;
  for (const Portion& portion : portions) in_force.add(portion.tariff, portion.weight);
  for (const Portion& portion : portions) {
    const double before = starts_from_zero ? 0 : tariff + portion.tariff - in_force.mean();
    const auto claim = std::ranges::find(portion.claims, piece, &Claim::piece);
    const double rate = claim == portion.claims.end() ? before : rate_under(shock, claim->size, before);
    if (rate <= -1) return;
    after.add(rate, portion.weight);
    trade_after.add(std::pow((1 + rate) / (1 + before), -theta_), portion.weight);
  }
  Account& account = accounts_[pieces_[piece].written];
  account.trade += flow;
  account.change_apart += flow * (trade_after.mean() - 1);
  account.change_at_mean += flow * (std::pow((1 + after.mean()) / (1 + (starts_from_zero ? 0 : tariff)), -theta_) - 1);
}

void LostDetail::add_warnings(const std::vector<WrittenShock>& written, std::vector<std::string>& warnings) {
  for (const WrittenShock& one : written) {
    if (!accounts_.contains(&one)) continue;
    const Account& account = accounts_.at(&one);
    const std::string name = "shock." + one.shock.name;
    if (account.within > 0) {
      std::vector<std::string> regions;
      for (const int region : account.regions) regions.push_back(world_.iso[region]);
      warnings.push_back(
          fmt::format("{} does not reach {:.3g}% of the trade that it covers, which lies within {} and has become home "
                      "sales; keep those countries apart if that matters",
                      name, 100 * account.within / (account.within + account.between), listed(regions)));
    }
    std::array sums{account.trade, account.change_apart, account.change_at_mean};
    world_.holders.sum(sums);
    const double apart = sums[1] / sums[0], at_mean = sums[2] / sums[0];
    // A quarter of the effect, and at least a hundredth of the trade.
    if (!(std::abs(apart - at_mean) > std::max(0.01, std::max(std::abs(apart), std::abs(at_mean)) / 4))) continue;
    warnings.push_back(fmt::format(
        "{} differs widely within routes that the economy adds up, and each route gets the mean. At given prices and "
        "an elasticity of {:g}, the means change trade on those routes by {:+.1f}%, and the separate rates would "
        "change it by {:+.1f}%; keep those countries, sectors or products apart for a closer answer",
        name, theta_, 100 * at_mean, 100 * apart));
  }
}

}  // namespace dyntrade

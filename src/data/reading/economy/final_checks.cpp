#include "data/reading/economy/final_checks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/format.hpp"
#include "data/reading/economy/plausibility.hpp"

namespace dyntrade::data_files {

void raise_output_to_exports(MergedData& merged, Context& context) {
  SectorData& data = merged.sectors;
  std::vector<std::string> raised;
  double shortfall = 0, output = 0;
  for (int s = 0; s < data.sectors(); ++s) {
    output = std::reduce(data.flows[s].values().begin(), data.flows[s].values().end(), output);
    for (int i = 0; i < merged.world.countries(); ++i) {
      double& home = data.flows[s](i, i);
      if (!(home < 0)) continue;
      raised.push_back(fmt::format("{} in {}", data.code[s], merged.world.iso[i]));
      shortfall -= home;
      merged.world.flows(i, i) -= std::exchange(home, 0);
    }
  }
  if (shortfall > 0.5 * output) {
    context.faults.add(
        merged.output_file,
        fmt::format("exports are far above output, as for {}; add the missing rows, or if the units differ "
                    "set economy.trade_scale, such as 1e-3 for thousands against millions",
                    listed(raised, 3)));
    context.faults.throw_if_any();
  }
  if (raised.empty()) return;
  context.warnings.push_back(fmt::format(
      "{}: output is missing or below exports for {}. It is raised to exports there, by {:.2g}% of world output "
      "in all, which leaves no home sales",
      merged.output_file, listed(raised, 6), 100 * shortfall / output));
}

void check_sales(const MergedData& merged, Context& context) {
  // A country whose rows were refused would only be named a second time as one without trade.
  if (context.faults.empty()) check_connected(merged.world, merged.places, merged.record.file, context.faults);
  const WorldData& world = merged.world;
  const std::vector<double> exports = exports_of(world.flows);
  std::vector<int> faulty;
  for (int i = 0; i < world.countries(); ++i) {
    // Exports that equal output can leave a rounding error of either sign.
    if (world.flows(i, i) <= 1e-13 * exports[i]) faulty.push_back(i);
  }
  if (merged.by_sector) {
    std::vector<std::string> codes;
    for (const int i : faulty) codes.push_back(world.iso[i]);
    if (codes.empty()) return;
    context.faults.add(
        merged.record.file,
        fmt::format("there are no home sales in any sector for {}; add each country's flows to itself, give "
                    "output by sector in gross_output.csv, or choose countries with economy.keep",
                    listed(codes)));
    return;
  }
  const bool most = faulty.size() > 1 && 2 * faulty.size() > world.iso.size();
  if (most) faulty.resize(std::min<std::size_t>(faulty.size(), 5));
  for (const int i : faulty) {
    context.faults.add(
        merged.places[i],
        fmt::format("the exports of {} ({}), {:.6g}, reach its gross output, {:.6g}, leaving no home sales; "
                    "correct them (re-exports do this), or use economy.merge or economy.drop",
                    world.iso[i], world.name[i], exports[i], exports[i] + world.flows(i, i)));
  }
  if (most) {
    context.faults.add(merged.record.file,
                       "exports reach gross output in most countries, so their units probably differ; set "
                       "economy.trade_scale, such as 1e-6 for dollars against millions");
  }
}

void check_uses_against_trade(const MergedData& merged, const std::string& uses_file, Context& context) {
  const SectorData& data = merged.sectors;
  const auto total = [](std::span<const double> values) { return std::reduce(values.begin(), values.end()); };
  for (int i = 0; i < merged.world.countries(); ++i) {
    const double final_use = total(data.consumption.row(i)) + total(data.investment.row(i));
    const double ratio = (final_use + total(data.inputs[i].values())) / total(merged.world.flows.row(i));
    if (final_use == 0) {
      context.faults.add(uses_file, merged.world.iso[i] + " has no final use; add its rows for the user 'consumption'");
    } else if (ratio < 0.2 || ratio > 5) {
      context.faults.add(
          uses_file, fmt::format("the uses of {} are {:.2g} times its purchases in {}; give both files the same units",
                                 merged.world.iso[i], ratio, merged.record.file));
    }
  }
}

void warn_of_doubtful_units(const MergedData& merged, Context& context) {
  const std::span<const double> all_flows = merged.world.flows.values();
  const std::vector<double> exports = exports_of(merged.world.flows);
  const double traded = std::reduce(exports.begin(), exports.end()) / std::reduce(all_flows.begin(), all_flows.end());
  if (traded < 0.005 && exports.size() > 1 && !merged.output_file.empty()) {
    context.warnings.push_back(
        fmt::format("only {:.2g}% of gross output is traded; if {} is in other units, set economy.trade_scale",
                    100 * traded, merged.record.file));
  }
  double revenue = 0, taxed = 0;
  for (int s = 0; s < merged.sectors.sectors(); ++s) {
    const auto flows = merged.sectors.flows[s].values(), rates = merged.sectors.tariffs[s].values();
    for (std::size_t k = 0; k < flows.size(); ++k) {
      revenue += flows[k] * rates[k];
      taxed += rates[k] > 0 ? flows[k] : 0;
    }
  }
  // The rates of WITS are known to be in per cent.
  if (revenue > 0.75 * taxed && !merged.detail.has_tariffs_by_product) {
    context.warnings.push_back(
        fmt::format("the tariffs in force average {:.0f}% where they are levied; if they are in per cent, put a % in "
                    "the column's header",
                    100 * revenue / taxed));
  }
}

}  // namespace dyntrade::data_files

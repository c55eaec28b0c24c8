#include "dynamics/shocks/shock_sentences.hpp"

#include <cmath>

#include "base/format.hpp"
#include "base/text_table.hpp"
#include "data/countries/builtin_groups.hpp"
#include "dynamics/shocks/shock_effects.hpp"
#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

constexpr int usual_digits = 3, most_digits = 10;
constexpr double same_value = 1e-12;

/// A round figure, as a user writes it, is given in full. Any other has this many significant digits, and all its
/// whole per cents.
std::string per_cent(double share, int digits = usual_digits) {
  const double size = std::abs(100 * share);
  if (size < 1e-10) return "0%";
  constexpr int decimals_written = 4;
  const bool is_round = std::abs(std::remainder(size, 1e-4)) < 1e-10 * size;
  const int decimals =
      is_round ? decimals_written : std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size))));
  std::string text = fmt::format("{:.{}f}", 100 * share, decimals);
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text + '%';
}

/// Such as "falls by 10%".
std::string change(double share) {
  return fmt::format("{} by {}", share < 0 ? "falls" : "rises", per_cent(std::abs(share)));
}

/// Such as "a, b and c".
std::string joined_by_and(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t k = 0; k < words.size(); ++k)
    text += (k == 0 ? "" : k + 1 < words.size() ? ", " : " and ") + words[k];
  return text;
}

class Sentences {
 public:
  Sentences(const Experiment& experiment, const WorldData& data)
      : experiment_(experiment), list_{.iso = data.iso, .sectors = data.sector_codes()} {}

  std::string of(std::span<const Shock> pieces, const std::vector<ShockEffect>& effects) const {
    const Shock& first = pieces.front();
    std::string text;
    for (const ShockEffect& effect : effects) {
      if (effect.pairs > 0) text += (text.empty() ? "" : "; ") + on_routes(first, effect);
    }
    if (!first.on_routes()) text = on_countries(first) + ", " + when(first);
    return fmt::format("Shock '{}': {}.{}", printable(first.name), text.empty() ? "it changes no route" : text,
                       news(pieces));
  }

 private:
  std::string year(int number) const { return experiment_.year_name(number); }

  static std::vector<std::string> codes_of(const std::vector<std::string>& codes, const std::vector<int>& list) {
    std::vector<std::string> chosen;
    chosen.reserve(list.size());
    for (const int k : list) chosen.push_back(codes[k]);
    return chosen;
  }

  /// Such as "USA", "USA and CAN" or "17 countries (AUT, BGR, CYP and others)".
  static std::string some_of(const std::vector<std::string>& codes, std::string_view plural) {
    constexpr std::size_t most_named = 8;
    if (codes.size() <= most_named) return joined_by_and(codes);
    return fmt::format("{} {} ({}, {}, {} and others)", codes.size(), plural, codes[0], codes[1], codes[2]);
  }

  std::string countries(const std::vector<int>& list, std::string_view everyone = "every country") const {
    if (list.empty() || list.size() == list_.iso.size()) return std::string(everyone);
    const std::vector<std::string> codes = codes_of(list_.iso, list);
    constexpr std::size_t union_size = 27;
    if (list.size() == union_size && codes == builtin_group("EU", list_).members) return "the EU";
    return some_of(codes, "countries");
  }

  /// One end of the routes, whose other end is `other`.
  std::string end_of_routes(const std::vector<int>& list, const std::vector<int>& other) const {
    const bool lacks_only_other = list.size() > 1 && other.size() == 1 && list.size() + 1 == list_.iso.size() &&
                                  std::ranges::count(list, other[0]) == 0;
    return lacks_only_other ? "every other country" : countries(list, "every other country");
  }

  std::string in_sectors(const std::vector<int>& sectors) const {
    if (list_.sectors.size() < 2) return "";
    if (sectors.empty() || sectors.size() == list_.sectors.size()) return " in every sector";
    const std::vector<std::string> codes = codes_of(list_.sectors, sectors);
    return codes.size() > 1 && codes == builtin_group("GOODS", list_).members ? " in all goods"
                                                                              : " in " + some_of(codes, "sectors");
  }

  std::string routes(const ShockEffect& effect) const {
    const std::string sectors = in_sectors(effect.sectors);
    if (!effect.has_all_routes && effect.pairs > 1) {
      return fmt::format("on its routes{} into {}, between {} pairs of countries,",
                         list_.sectors.size() < 2 ? ""
                                                  : fmt::format(" in {} sector{}", effect.sectors.size(),
                                                                effect.sectors.size() == 1 ? "" : "s"),
                         countries(effect.importers), effect.pairs);
    }
    if (effect.importers == effect.exporters) {
      return effect.importers.size() == list_.iso.size()
                 ? "on every route" + sectors
                 : fmt::format("on sales between {}{}", countries(effect.importers), sectors);
    }
    return fmt::format("on sales from {} to {}{}", end_of_routes(effect.exporters, effect.importers),
                       end_of_routes(effect.importers, effect.exporters), sectors);
  }

  static bool is_tax(const ShockEffect& effect) {
    return effect.field == &RouteRate::tariff || effect.field == &RouteRate::export_tax;
  }

  static std::string level_of(const ShockEffect& effect, double value, int digits = usual_digits) {
    if (is_tax(effect)) return per_cent(value, digits);
    if (std::abs(value - 1) < same_value) return "its starting level";
    return fmt::format("{} {} its starting level", per_cent(std::abs(value - 1), digits),
                       value < 1 ? "below" : "above");
  }

  static std::string movement(const ShockEffect& effect, double before, double after) {
    int digits = usual_digits;
    while (digits < most_digits && level_of(effect, before, digits) == level_of(effect, after, digits)) ++digits;
    if (is_tax(effect)) return fmt::format("goes from {} to {}", per_cent(before, digits), per_cent(after, digits));
    if (before == 1) return change(after - 1);
    return (after == 1 ? "returns to " : "goes to ") + level_of(effect, after, digits);
  }

  /// `before` and `after` are the shares of the trade that are open.
  static std::string embargo_step(double before, double after) {
    if (after == 1) return before == 1 ? "stays lifted" : "is lifted";
    if (after == 0) return before == 0 ? "stays in force" : before == 1 ? "takes effect" : "covers all of them";
    return fmt::format("covers {} of them", per_cent(1 - after));
  }

  /// Of a run of years, it tells only the two ends.
  std::string rate_step(const ShockEffect& effect, const ShockEffect::Step& step) const {
    const bool moves = std::abs(step.after - step.before) >= same_value,
               is_one_year = step.first_year == step.last_year;
    std::string text = moves ? movement(effect, step.before, step.after)
                             : (is_one_year ? "stays at " : "is at ") + level_of(effect, step.after);
    if (!is_tax(effect) && !step.is_uniform) text += " on average";
    text += is_one_year ? " in " + year(step.first_year)
            : moves     ? fmt::format(" between {} and {}", year(step.first_year), year(step.last_year))
                        : fmt::format(" both before {} and in {}", year(step.first_year), year(step.last_year));
    return text;
  }

  std::string step_text(const ShockEffect& effect, const ShockEffect::Step& step) const {
    std::string text = effect.field == &RouteRate::open
                           ? embargo_step(step.before, step.after) + " in " + year(step.first_year)
                           : rate_step(effect, step);
    if (step.others.empty()) return text;
    std::vector<std::string> others;
    for (const std::string& name : step.others) others.push_back("'" + printable(name) + "'");
    return fmt::format("{} (together with {})", text, some_of(others, "shocks"));
  }

  std::string_view subject_of(const ShockEffect& effect) const {
    const bool is_uniform = std::ranges::all_of(effect.steps, &ShockEffect::Step::is_uniform);
    if (effect.field == &RouteRate::tariff) return is_uniform ? "the tariff" : "the average tariff";
    if (effect.field == &RouteRate::export_tax) return is_uniform ? "the export tax" : "the average export tax";
    if (effect.field == &RouteRate::open) return "the embargo";
    if (effect.field == &RouteRate::excess_cost) return "the iceberg cost in excess of 1 (d - 1)";
    if (effect.field == &RouteRate::cost) return "the iceberg cost d";
    // Slow buyers take years to respond as much as a gravity coefficient says.
    return experiment_.parameters.frictions.sourcing ? "at given prices, the long-run level of spending"
                                                     : "at given prices, spending";
  }

  std::string on_routes(const Shock& shock, const ShockEffect& effect) const {
    const bool is_embargo = effect.field == &RouteRate::open;
    std::vector<std::string> steps;
    for (const ShockEffect::Step& step : effect.steps) steps.push_back(step_text(effect, step));
    if (effect.further_steps > 0) steps.push_back(fmt::format("has {} more steps", effect.further_steps));
    if (effect.is_lasting && !shock.end && steps.size() == 1 && !steps[0].starts_with("stays"))
      steps.emplace_back(!is_embargo                        ? "stays there"
                         : shock.kind == ShockKind::embargo ? "stays in force"
                                                            : "stays so");
    if (shock.trade_to_gdp && shock.size == 0) steps = {"changes from " + year(shock.start)};
    std::string text = fmt::format("{} {} {}", subject_of(effect), routes(effect), joined_by_and(steps));
    if (shock.trade_to_gdp) text += fmt::format(", so that world trade comes to {:g}% of GDP", *shock.trade_to_gdp);
    if (effect.covered < 0.9995 && !is_embargo)
      text += fmt::format(". That is a mean, since the shock covers {} of that trade", per_cent(effect.covered));
    return text;
  }

  std::string on_countries(const Shock& shock) const {
    const std::string who = countries(shock.countries);
    const auto of_countries = [&](std::string_view subject) {
      return fmt::format("{} {} in {}", subject, change(shock.size), who);
    };
    switch (shock.kind) {
      case ShockKind::autarky_each:
        return "all foreign trade stops in " + who;
      case ShockKind::autarky_bloc:
        return fmt::format("all trade stops between the bloc of {} and the rest of the world", who);
      case ShockKind::productivity:
        return of_countries("productivity" + in_sectors(shock.sectors));
      case ShockKind::productivity_consumption:
        return of_countries("productivity in consumption goods");
      case ShockKind::productivity_investment:
        return of_countries("productivity in investment goods");
      case ShockKind::productivity_intermediates:
        return of_countries("productivity in traded goods");
      default:
        return of_countries("population");
    }
  }

  std::string when(const Shock& shock) const {
    const std::string span = !shock.end ? fmt::format("from {} on", year(shock.start))
                             : *shock.end == shock.start
                                 ? fmt::format("in {} alone", year(shock.start))
                                 : fmt::format("from {} to {}", year(shock.start), year(*shock.end));
    return shock.phase_in == 1 ? span : fmt::format("{}, phased in over {} years", span, shock.phase_in);
  }

  std::string news(std::span<const Shock> pieces) const {
    const int announced = pieces.front().announced;
    if (announced > 1) {
      const bool is_sudden = std::ranges::count(pieces, announced, &Shock::start) > 0;
      return fmt::format(" {} as a surprise in {}.", is_sudden ? "It comes" : "The news comes", year(announced));
    }
    const bool later = std::ranges::any_of(pieces, [](const Shock& piece) { return piece.start > 1; });
    return later ? fmt::format(" Everyone knows of it from {}.", year(1)) : "";
  }

  const Experiment& experiment_;
  const CountryList list_;
};

}  // namespace

std::vector<std::string> shock_sentences(const Experiment& experiment, const WorldData& data) {
  const std::vector<std::span<const Shock>> written = shocks_by_name(experiment.shocks);
  const std::vector<std::vector<ShockEffect>> effects =
      shock_effects(RateSchedule(experiment.shocks, data.countries()), data);
  const Sentences words(experiment, data);
  std::vector<std::string> sentences;
  for (std::size_t k = 0; k < written.size(); ++k) sentences.push_back(words.of(written[k], effects[k]));
  return sentences;
}

}  // namespace dyntrade

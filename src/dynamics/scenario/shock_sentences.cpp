#include "dynamics/scenario/shock_sentences.hpp"

#include <cmath>
#include <set>
#include <tuple>

#include "base/format.hpp"
#include "base/text_table.hpp"
#include "dynamics/shocks/shock_routes.hpp"

namespace dyntrade {
namespace {

std::string per_cent(double share) { return fmt::format("{:.10g}%", std::round(1e6 * share) / 1e4 + 0.0); }

/// Such as "falls by 10%".
std::string change(double share) {
  return fmt::format("{} by {}", share < 0 ? "falls" : "rises", per_cent(std::abs(share)));
}

class Sentences {
 public:
  Sentences(const Experiment& experiment, const std::vector<std::string>& iso, const std::vector<std::string>& sectors)
      : experiment_(experiment), iso_(iso), sectors_(sectors) {}

  std::string of(std::span<const Shock> pieces) const {
    const Shock& first = pieces.front();
    std::string text;
    constexpr std::size_t most_pieces = 6;
    for (const Shock& piece : pieces.first(std::min(pieces.size(), most_pieces))) {
      text += (text.empty() ? "" : "; ") + what(piece) + in_sectors(piece) + ", " + when(piece);
    }
    if (pieces.size() > most_pieces) text += fmt::format("; and {} more spans of years", pieces.size() - most_pieces);
    return fmt::format("Shock '{}': {}.{}", printable(first.name), text, news(pieces));
  }

 private:
  std::string year(int number) const {
    return fmt::format("{}{}", experiment_.first_year == 1 ? "year " : "", experiment_.calendar_year(number));
  }

  bool is_everyone(const std::vector<int>& list) const { return list.empty() || list.size() == iso_.size(); }

  /// Such as "USA", "USA and CAN" or "17 countries (AUT, BGR, CYP and others)".
  static std::string some_of(const std::vector<std::string>& codes, const std::vector<int>& list,
                             std::string_view plural) {
    constexpr std::size_t most_named = 8;
    if (list.size() > most_named) {
      return fmt::format("{} {} ({}, {}, {} and others)", list.size(), plural, codes[list[0]], codes[list[1]],
                         codes[list[2]]);
    }
    std::string text = codes[list[0]];
    for (std::size_t k = 1; k < list.size(); ++k) text += (k + 1 < list.size() ? ", " : " and ") + codes[list[k]];
    return text;
  }

  std::string countries(const std::vector<int>& list, std::string_view everyone = "every country") const {
    return is_everyone(list) ? std::string(everyone) : some_of(iso_, list, "countries");
  }

  std::string in_sectors(const Shock& shock) const {
    if (sectors_.size() < 2 || (!shock.on_routes() && shock.kind != ShockKind::productivity)) return "";
    std::set<int> hit(shock.sectors.begin(), shock.sectors.end());
    if (!shock.routes.empty() && shock.routes[0].sector != RouteShock::every_sector) {
      hit.clear();
      for (const RouteShock& route : shock.routes) hit.insert(route.sector);
    }
    if (hit.empty() || hit.size() == sectors_.size()) return ", in every sector";
    return ", in " + some_of(sectors_, {hit.begin(), hit.end()}, "sectors");
  }

  std::string routes(const Shock& shock) const {
    // A sector may be a service.
    const std::string_view goods = sectors_.empty() ? "goods" : "sales";
    std::set<std::pair<int, int>> pairs;
    std::set<int> importers;
    for (const RouteShock& route : shock.routes) {
      pairs.emplace(route.importer, route.exporter);
      importers.insert(route.importer);
    }
    if (pairs.size() == 1)
      return fmt::format("on {} from {} to {}", goods, iso_[shock.routes[0].exporter], iso_[shock.routes[0].importer]);
    if (!pairs.empty())
      return fmt::format("on {} routes into {}", pairs.size(), countries({importers.begin(), importers.end()}));
    if (is_everyone(shock.importers) && is_everyone(shock.exporters)) return "on every route";
    if (shock.importers == shock.exporters)
      return fmt::format("on {} between {}", sectors_.empty() ? "goods traded" : "trade", countries(shock.importers));
    return fmt::format("on {} from {} to {}", goods, countries(shock.exporters, "every other country"),
                       countries(shock.importers, "every other country"));
  }

  std::string on_routes(const Shock& shock) const {
    double low = shock.routes.empty() ? shock.size : shock.routes[0].size;
    double high = low;
    for (const RouteShock& route : shock.routes)
      std::tie(low, high) = std::pair(std::min(low, route.size), std::max(high, route.size));
    const auto span = [&](auto text) { return low == high ? text(low) : text(low) + " to " + text(high); };
    // For the kinds whose size is a change: `sign` is that of the change that a positive size brings.
    const auto changes = [&](double sign) {
      if (low == high) return change(sign * low);
      return fmt::format("changes by between {} and {}", per_cent(std::min(sign * low, sign * high)),
                         per_cent(std::max(sign * low, sign * high)));
    };
    if (shock.trade_to_gdp) {
      return fmt::format("the iceberg cost in excess of 1 (d - 1) {} {}, so that world trade comes to {:g}% of GDP",
                         shock.size == 0 ? "changes" : changes(-1), routes(shock), *shock.trade_to_gdp);
    }
    switch (shock.kind) {
      case ShockKind::cut:
        return fmt::format("the iceberg cost in excess of 1 (d - 1) {} {}", changes(-1), routes(shock));
      case ShockKind::cost:
        return fmt::format("the iceberg cost d {} {}", changes(1), routes(shock));
      case ShockKind::gravity_effect:
        return fmt::format("a gravity coefficient of {} applies {}, which changes that trade by {} at given prices",
                           span([](double size) { return fmt::format("{:g}", size); }), routes(shock),
                           span([](double size) { return fmt::format("{:+.1f}%", 100 * std::expm1(size)); }));
      case ShockKind::tariff_level:
        return fmt::format("the importer sets its tariff to {} {}", span(per_cent), routes(shock));
      default:
        return fmt::format("the importer levies {} tariff of {} {}", sectors_.empty() ? "a" : "an extra",
                           span(per_cent), routes(shock));
    }
  }

  std::string what(const Shock& shock) const {
    if (shock.on_routes()) return on_routes(shock);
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
        return of_countries("productivity");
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
    if (announced > 1) return fmt::format(" It comes as a surprise in {}.", year(announced));
    const bool later = std::ranges::any_of(pieces, [](const Shock& piece) { return piece.start > 1; });
    return later ? fmt::format(" Everyone knows of it from {}.", year(1)) : "";
  }

  const Experiment& experiment_;
  const std::vector<std::string>& iso_;
  const std::vector<std::string>& sectors_;
};

}  // namespace

std::vector<std::string> shock_sentences(const Experiment& experiment, const std::vector<std::string>& iso,
                                         const std::vector<std::string>& sectors) {
  std::vector<std::string> sentences;
  for (const std::span<const Shock> pieces : shocks_by_name(experiment.shocks)) {
    sentences.push_back(Sentences(experiment, iso, sectors).of(pieces));
  }
  return sentences;
}

}  // namespace dyntrade

#include "sectors/cp2015/reproduction.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/format.hpp"
#include "dynamics/scenario/scenario.hpp"
#include "dynamics/solve/solve.hpp"
#include "files/builtin.hpp"
#include "files/csv_reader.hpp"
#include "sectors/results/sector_flows.hpp"

namespace dyntrade::cp2015 {
namespace {

/// One of the paper's experiments, solved.
class TariffChange {
 public:
  TariffChange(const std::filesystem::path& folder, const std::string& name, DataCache& cache) : folder_(folder) {
    Settings settings;
    settings.set("economy.data", folder.string());
    settings.set("economy.deficits", name == "nafta_with_deficits" ? "observed" : "none");
    settings.set("shock.paper.tariff", (folder / (name == "world" ? "world.csv" : "nafta.csv")).string());
    const Scenario scenario = resolve_scenario(Communicator::self(), settings, cache);
    solution_ = solve(Communicator::self(), *scenario.data, scenario.experiment);
    effects_ = sectors::static_effects(solution_);
    solution_.warnings.insert(solution_.warnings.begin(), scenario.warnings.begin(), scenario.warnings.end());
  }

  const Solution& solution() const { return solution_; }

  /// `name` is one of those of the file of published figures.
  double measure(const std::string& iso, const std::string& name) const {
    const int i = country(iso);
    if (name == "real_wage") return effects_.real_wage[i];
    if (name == "welfare") return measure(iso, "terms_of_trade") + measure(iso, "volume_of_trade");
    if (name.starts_with("imports_from_")) return growth_of_imports(i, country(name.substr(name.rfind('_') + 1)));
    double total = 0;
    for (const Table& by_partner : name.starts_with('t') ? effects_.terms_of_trade : effects_.volume_of_trade) {
      for (int j = 0; j < by_partner.columns(); ++j) {
        const bool left_out = name.ends_with(is_in_nafta(solution_.economy.iso[j]) ? "_row" : "_nafta");
        total += left_out ? 0 : by_partner(i, j);
      }
    }
    return total;
  }

 private:
  int country(const std::string& iso) const {
    const std::vector<std::string>& codes = solution_.economy.iso;
    const auto found = std::ranges::find(codes, iso);
    if (found != codes.end()) return static_cast<int>(found - codes.begin());
    throw InputError(
        fmt::format("{}: the paper's tables have {}, and these data have not; give --data the paper's 31 regions",
                    folder_.string(), iso));
  }

  double growth_of_imports(int importer, int exporter) const {
    const Economy& economy = solution_.economy;
    const auto imports = [&](const std::vector<Shock>& shocks, const Paths& year) {
      const Timeline timeline(economy, shocks);
      double total = 0;
      for (int s = 0; s < economy.sectors->sectors(); ++s)
        total += sectors::flows_of(economy, timeline, 1, year, 0, s).values(importer, exporter);
      return total;
    };
    return 100 * (imports(solution_.experiment.shocks, solution_.outcome.fixed_capital) /
                      imports({}, solution_.initial_steady_state) -
                  1);
  }

  std::filesystem::path folder_;
  Solution solution_;
  sectors::StaticEffects effects_;
};

std::string in_words(std::string measure) {
  static const std::map<std::string, std::string> words{{"tot_nafta", "terms of trade, with NAFTA"},
                                                        {"tot_row", "terms of trade, with others"},
                                                        {"vot_nafta", "volume of trade, with NAFTA"},
                                                        {"vot_row", "volume of trade, with others"}};
  if (words.contains(measure)) return words.at(measure);
  std::ranges::replace(measure, '_', ' ');
  return measure;
}

}  // namespace

bool is_in_nafta(const std::string& iso) { return iso == "MEX" || iso == "CAN" || iso == "USA"; }

Reproduction reproduce(const std::filesystem::path& folder) {
  Reproduction result;
  DataCache cache;
  std::map<std::string, TariffChange> changes;
  for (const std::string name : {"nafta", "nafta_with_deficits", "world"}) {
    const TariffChange& change = changes.try_emplace(name, folder, name, cache).first->second;
    const Solution& solution = change.solution();
    const Welfare& welfare = solution.welfare;
    for (int i = 0; i < solution.economy.countries(); ++i) {
      const std::string& iso = solution.economy.iso[i];
      result.gains.push_back({name, iso, change.measure(iso, "welfare"), welfare.static_gain[i],
                              welfare.dynamic_gain[i], welfare.steady_state_gain[i]});
    }
    for (const std::string& warning : solution.warnings) {
      if (std::ranges::count(result.warnings, warning) == 0) result.warnings.push_back(warning);
    }
    result.residual = std::max(result.residual, solution.statistics.residual);
  }

  const CsvTable published =
      CsvTable::read(builtin_folder() / "published/caliendo_parro2015_tables.csv", {}, {.decimal_mark = '.'});
  for (int row = 0; row < published.rows(); ++row) {
    const auto text = [&](const char* column) { return std::string(published.text(row, published.column(column))); };
    const std::string printed = text("percent");
    const double last_digit = std::pow(10.0, 1 - static_cast<double>(printed.size() - printed.find('.')));
    result.figures.push_back({"Table " + text("table"), text("country"), in_words(text("measure")),
                              published.number(row, published.column("percent")),
                              changes.at(text("scenario")).measure(text("country"), text("measure")), last_digit / 2});
  }
  std::ranges::stable_sort(result.figures, {}, &PublishedFigure::table);
  return result;
}

}  // namespace dyntrade::cp2015

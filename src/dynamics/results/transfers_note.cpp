#include "dynamics/results/transfers_note.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/model/decomposition.hpp"
#include "dynamics/model/formula_scope.hpp"
#include "dynamics/results/results_file.hpp"
#include "dynamics/trade_model.hpp"

namespace dyntrade {

std::string note_on_transfers(const Solution& solution, const std::vector<int>& first) {
  if (!solution.initial_steady_state.has("transfers")) return "";
  const Table parts = sources_of_gains(solution);
  Table transfers(1, parts.rows()), gains(1, parts.rows());
  for (int i = 0; i < parts.rows(); ++i) {
    transfers(0, i) = parts(i, source::transfers);
    gains(0, i) = solution.welfare.dynamic_gain[i];
  }
  FormulaScope formulas({"by country"});
  formulas.set("transfers", transfers);
  formulas.set("dynamic_gain", gains);
  const Table notable = formulas.table("notable_transfers", gains);
  std::vector<std::tuple<bool, double, std::string>> driven;
  for (int i = 0; i < parts.rows(); ++i) {
    if (notable(0, i) == 0) continue;
    driven.emplace_back(std::ranges::count(first, i) == 0, -notable(0, i),
                        fmt::format("{} ({:+.2f} of {:+.2f})", solution.economy.iso[i], transfers(0, i), gains(0, i)));
  }
  if (driven.empty()) return "";
  std::ranges::sort(driven);
  std::vector<std::string> countries;
  countries.reserve(driven.size());
  for (auto& [is_later, size, text] : driven) countries.push_back(std::move(text));
  return fmt::format(
      "Deficits {}. The change in what they buy is over half of the gain in {}. "
      "To see the gains without them, set economy.deficits = \"none\".",
      solution.experiment.parameters.deficit_rule == DeficitRule::own ? "follow each country's own income"
                                                                      : "are held at fixed shares of world GDP",
      listed(countries, 5));
}

std::vector<std::string> notes_on_model(const Solution& solution, const std::vector<int>& first) {
  std::vector notes{note_on_transfers(solution, first), trade_model(solution.economy).note_on_short_run(solution)};
  std::erase(notes, "");
  return notes;
}

}  // namespace dyntrade

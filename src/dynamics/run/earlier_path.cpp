#include "dynamics/run/earlier_path.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"
#include "dynamics/results/results_file.hpp"

namespace dyntrade {

EarlierPath::EarlierPath(const std::filesystem::path& results_file) : file_(results_file) {
  Solution earlier = read_results(results_file).solution;
  iso_ = std::move(earlier.economy.iso);
  path_ = std::move(earlier.outcome.path);
}

std::vector<std::string> EarlierPath::unmatched(std::span<const std::string> iso) const {
  std::vector<std::string> codes;
  std::ranges::set_symmetric_difference(std::set(iso.begin(), iso.end()), std::set(iso_.begin(), iso_.end()),
                                        std::back_inserter(codes));
  return codes;
}

std::optional<Paths> EarlierPath::for_countries(std::span<const std::string> iso) const {
  if (std::ranges::equal(iso, iso_)) return path_;
  if (!unmatched(iso).empty()) return std::nullopt;
  Paths guess = path_;
  Paths stored = path_;
  const std::vector<Table*> from = stored.tables(), to = guess.tables();
  for (int country = 0; country < guess.countries(); ++country) {
    const auto source = static_cast<int>(std::ranges::find(iso_, iso[country]) - iso_.begin());
    guess.final_capital[country] = path_.final_capital[source];
    guess.final_assets[country] = path_.final_assets[source];
    for (std::size_t k = 0; k < from.size(); ++k) {
      const int width = from[k]->columns() / guess.countries();
      for (int row = 0; row < guess.years(); ++row)
        std::copy_n(&(*from[k])(row, source * width), width, &(*to[k])(row, country * width));
    }
  }
  return guess;
}

Paths EarlierPath::require_countries(std::span<const std::string> iso) const {
  if (std::optional<Paths> guess = for_countries(iso)) return std::move(*guess);
  throw InputError(
      fmt::format("--first-guess {} and this scenario do not share {}; use a result for the same countries",
                  file_.string(), listed(unmatched(iso))));
}

}  // namespace dyntrade

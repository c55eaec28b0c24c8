#include "growth/model/input_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

/// Checks the fields of one object against its list of countries.
class Fields {
 public:
  Fields(std::string_view owner, const std::vector<std::string>& iso, const std::vector<std::string>& names)
      : owner_(owner), iso_(iso) {
    if (iso.empty()) throw InputError(fmt::format("{}::iso is empty; give it the code of each country", owner));
    require_length("name", names.size());
  }

  void require_positive(std::string_view field, const std::vector<double>& values) const {
    require_length(field, values.size());
    const auto wrong = std::ranges::find_if_not(values, is_positive);
    if (wrong == values.end()) return;
    throw InputError(fmt::format("{}::{} is {} for {}; it must be a number above 0", owner_, field, *wrong,
                                 iso_[wrong - values.begin()]));
  }

  void require_positive_or_empty(std::string_view field, const std::vector<double>& values) const {
    if (!values.empty()) require_positive(field, values);
  }

  /// `fits(value, is_home)` judges one route, and `rule` says what it asks.
  void require_routes(std::string_view field, const Table& values, const auto& fits, std::string_view rule) const {
    const auto countries = std::ssize(iso_);
    if (values.rows() != countries || values.columns() != countries) {
      throw InputError(fmt::format("{}::{} is {} by {}; give it a row and a column for each of the {} countries",
                                   owner_, field, values.rows(), values.columns(), countries));
    }
    for (const int i : values.held()) {
      for (int j = 0; j < countries; ++j) {
        if (fits(values(i, j), i == j)) continue;
        throw InputError(
            fmt::format("{}::{} is {} from {} to {}; {}", owner_, field, values(i, j), iso_[j], iso_[i], rule));
      }
    }
  }

 private:
  void require_length(std::string_view field, std::size_t length) const {
    if (length == iso_.size()) return;
    throw InputError(fmt::format("{}::{} has {} values; give it one for each of the {} countries", owner_, field,
                                 length, iso_.size()));
  }

  std::string_view owner_;
  const std::vector<std::string>& iso_;
};

}  // namespace

void check_world_data(const WorldData& data) {
  const Fields fields("WorldData", data.iso, data.name);
  fields.require_positive("population", data.population);
  fields.require_positive("gdp_ppp", data.gdp_ppp);
  fields.require_positive("price_consumption", data.price_consumption);
  fields.require_positive("price_investment", data.price_investment);
  fields.require_positive("price_intermediates", data.price_intermediates);
  fields.require_positive_or_empty("gdp_nominal", data.gdp_nominal);
  fields.require_positive_or_empty("capital", data.capital);
  fields.require_positive_or_empty("investment_share", data.investment_share);
  fields.require_routes(
      "flows", data.flows, [](double flow, bool home) { return is_positive(flow) || (flow == 0 && !home); },
      "home sales must be above 0, and other flows at least 0");
}

void check_economy(const Economy& economy) {
  const Fields fields("Economy", economy.iso, economy.name);
  const Fundamentals& fundamentals = economy.fundamentals;
  fields.require_positive("fundamentals.population", fundamentals.population);
  fields.require_positive("fundamentals.technology", fundamentals.technology);
  fields.require_positive("fundamentals.productivity_consumption", fundamentals.productivity_consumption);
  fields.require_positive("fundamentals.productivity_investment", fundamentals.productivity_investment);
  fields.require_positive("gdp_guess", economy.gdp_guess);
  fields.require_positive("home_share_guess", economy.home_share_guess);
  fields.require_positive_or_empty("capital_output_ratio", economy.capital_output_ratio);
  fields.require_routes(
      "iceberg", economy.iceberg, [](double cost, bool home) { return home ? cost == 1 : cost > 0; },
      "it must be 1 at home and above 0 elsewhere, and 1e8 closes a route");
}

}  // namespace dyntrade

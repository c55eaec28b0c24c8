#include "growth/rss2017/scores.hpp"

#include <algorithm>
#include <cmath>

namespace dyntrade::rss2017 {
namespace {

/// A published gain is rounded by up to 0.05, and so is the one that the economy was fitted to.
constexpr double gain_tolerance = 0.1;

/// One unit of the last decimal printed, as for the gains, or half a unit of a whole number.
double tolerance_of(const PublishedValue& value) {
  const std::size_t point = value.text.find('.');
  return point == std::string::npos ? 0.5 : std::pow(0.1, value.text.size() - point - 1);
}

void score_gains(Scorecard& figures, const GainTable& published, const GainTable& ours) {
  for (int k = 0; k < published.gains.columns(); ++k) {
    const std::string& column = published.columns[k];
    if (column == fitted_column) continue;
    const std::string table = column.starts_with("fixed_price")  ? "Table F.1, model 1"
                              : column.starts_with("imbalances") ? "Table F.1, model 5"
                                                                 : "Table F.1, models 2 to 4";
    for (int row = 0; row < published.gains.rows(); ++row) {
      PublishedFigure figure{table,         published.iso[row], column, published.gains(row, k), ours.gains(row, k),
                             gain_tolerance};
      const double apparent = ours.gains(row, ours.find(apparent_column));
      if (column == published_name(apparent_column) && std::abs(apparent - figure.published) <= gain_tolerance) {
        figure.reason = apparent_sum_note;
      }
      figures.push_back(std::move(figure));
    }
  }
}

}  // namespace

Scorecard score(const Reproduction& reproduction) {
  Scorecard figures;
  score_gains(figures, reproduction.published.table_f1, reproduction.economies.back().gains);
  const auto figure_of = [&](const PublishedValue& value) {
    const bool of_data = value.key.starts_with("fit_");
    const EconomyResults& economy = reproduction.economies[of_data ? 0 : 1];
    return PublishedFigure{of_data ? "Fit of the rebuilt data" : "Table 2 and the text",
                           value.section,
                           value.item,
                           value.value,
                           economy.fact(value.key),
                           tolerance_of(value)};
  };
  for (const PublishedValue& value : reproduction.published.values) {
    if (value.key == fitted_fact || !value.rereads.empty()) continue;
    PublishedFigure figure = figure_of(value);
    for (const PublishedValue& other : reproduction.published.values) {
      if (other.rereads == value.key && figure_of(other).verdict() == "met") figure.reason = other.note + ".";
    }
    figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace dyntrade::rss2017

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text_table.hpp"
#include "dynamics/results/results_file.hpp"
#include "files/atomic_file.hpp"
#include "files/csv_writer.hpp"
#include "growth/rss2017/reproduction.hpp"
#include "growth/rss2017/scores.hpp"

namespace dyntrade::rss2017 {
namespace {

std::string signed_text(double value, int decimals) {
  const std::string text = fixed(value, decimals);
  return value > 0 && text != fixed(0, decimals) ? "+" + text : text;
}

/// "fixed_rate_steady" on two lines.
std::string heading(std::string column) {
  column[column.rfind('_')] = '\n';
  return column;
}

/// The published gain beside ours in that row and column, or NaN for the true long run, which the paper does not give.
double published_gain(const GainTable& published, const GainTable& ours, int row, int column) {
  const int place = published.find(published_name(ours.columns[column]));
  return place < 0 ? NAN : published.gains(row, place);
}

/// Some of our columns, each with the paper's.
std::string gain_block(const GainTable& published, const GainTable& ours, int first, int end) {
  std::vector<std::string> headings{"", ""};
  for (int k = first; k < end; ++k) {
    headings.push_back(heading(ours.columns[k]) + "\nours");
    if (!std::isnan(published_gain(published, ours, 0, k))) headings.insert(headings.end(), {"paper", "diff"});
  }
  TextTable table(headings, 2);
  for (int row = 0; row < ours.gains.rows(); ++row) {
    std::vector<std::string> cells{ours.iso[row], ours.name[row]};
    for (int k = first; k < end; ++k) {
      cells.push_back(fixed(ours.gains(row, k), 1));
      const double theirs = published_gain(published, ours, row, k);
      if (std::isnan(theirs)) continue;
      cells.push_back(fixed(theirs, 1));
      cells.push_back(signed_text(ours.gains(row, k) - theirs, 1));
    }
    table.add_row(std::move(cells));
  }
  return table.text();
}

struct Errors {
  double sum = 0, largest = 0;
  int cells = 0;
  std::string worst;

  void add(const GainTable& published, const GainTable& ours, int column) {
    for (int row = 0; row < published.gains.rows(); ++row, ++cells) {
      const double error = std::abs(ours.gains(row, column) - published_gain(published, ours, row, column));
      sum += error;
      if (error >= largest) worst = published.iso[row];
      largest = std::max(largest, error);
    }
  }
};

std::string error_table(const Reproduction& reproduction) {
  const GainTable& published = reproduction.published.table_f1;
  TextTable table({"column", "rebuilt\nmean", "largest", "in", "fitted\nmean", "largest", "in"});
  const auto add_row = [&](const std::string& name, const std::vector<int>& columns) {
    std::vector<std::string> cells{name};
    for (const EconomyResults& economy : reproduction.economies) {
      Errors errors;
      for (const int column : columns) errors.add(published, economy.gains, column);
      cells.insert(cells.end(), {fixed(errors.sum / errors.cells, 2), fixed(errors.largest, 2),
                                 errors.largest < 0.005 ? "-" : errors.worst});
    }
    table.add_row(std::move(cells));
  };
  std::vector<int> tested;
  for (int k = 0; k < published.gains.columns(); ++k) {
    const bool is_target = published.columns[k] == fitted_column;
    add_row(published.columns[k] + (is_target ? " (the fit's target)" : ""), {k});
    if (!is_target) tested.push_back(k);
  }
  table.add_rule();
  add_row(fmt::format("the {} cells outside the target", tested.size() * published.iso.size()), tested);
  add_row(fmt::format("{} (our inference)", apparent_column), {reproduction.economies[0].gains.find(apparent_column)});
  return table.text();
}

std::string note_on(const Reproduction& reproduction, const PublishedValue& published) {
  if (published.key == fitted_fact) return "Trade before the cut is a target of the fit";
  return published.key.starts_with("fit_") ? reproduction.fit_note : published.note;
}

std::string facts_table(const Reproduction& reproduction) {
  TextTable table({"", "paper", "rebuilt", "diff", "fitted", "diff"});
  std::string section, notes;
  for (const PublishedValue& published : reproduction.published.values) {
    if (published.section != section) {
      if (!section.empty()) table.add_row({""});
      section = published.section;
      table.add_row({section});
      if (published.key.starts_with("fit_")) table.add_row({"(" + reproduction.fit_note + ")"});
    }
    const std::string note = published.key.starts_with("fit_") ? "" : note_on(reproduction, published);
    if (notes.find(note) == std::string::npos) notes += "Note: " + note + ".\n";
    std::vector<std::string> cells{"  " + published.item, published.text};
    for (const EconomyResults& economy : reproduction.economies) {
      const double ours = economy.fact(published.key);
      cells.push_back(fixed(ours, published.decimals));
      cells.push_back(signed_text(ours - published.value, published.decimals));
    }
    table.add_row(std::move(cells));
  }
  return table.text() + "\n" + notes;
}

std::string table_f1_csv(const GainTable& published, const GainTable& ours) {
  std::vector<std::string> header{"iso", "name"};
  header.insert(header.end(), published.columns.begin(), published.columns.end());
  CsvWriter csv(header);
  for (int row = 0; row < published.gains.rows(); ++row) {
    csv.add(published.iso[row]).add(published.name[row]);
    for (int k = 0; k < published.gains.columns(); ++k) csv.add(ours.gains(row, k));
    csv.end_row();
  }
  return csv.text();
}

std::string comparison_csv(const Reproduction& reproduction) {
  const GainTable& published = reproduction.published.table_f1;
  CsvWriter csv({"economy", "iso", "name", "column", "published", "ours", "difference"});
  for (const EconomyResults& economy : reproduction.economies) {
    const GainTable& ours = economy.gains;
    for (int row = 0; row < ours.gains.rows(); ++row) {
      for (int k = 0; k < ours.gains.columns(); ++k) {
        const double theirs = published_gain(published, ours, row, k);
        csv.add(economy.run.key).add(ours.iso[row]).add(ours.name[row]).add(ours.columns[k]);
        csv.add(theirs).add(ours.gains(row, k)).add(ours.gains(row, k) - theirs).end_row();
      }
    }
  }
  return csv.text();
}

std::string facts_csv(const Reproduction& reproduction) {
  CsvWriter csv(
      {"key", "section", "item", "published", "rebuilt", "rebuilt_difference", "fitted", "fitted_difference", "note"});
  for (const PublishedValue& published : reproduction.published.values) {
    csv.add(published.key).add(published.section).add(published.item).add(published.value);
    for (const EconomyResults& economy : reproduction.economies) {
      csv.add(economy.fact(published.key)).add(economy.fact(published.key) - published.value);
    }
    csv.add(note_on(reproduction, published)).end_row();
  }
  return csv.text();
}

}  // namespace

std::string reproduction_text(const Reproduction& reproduction) {
  const GainTable& published = reproduction.published.table_f1;
  std::string text =
      "Ravikumar, Santacreu and Sposi (January 2017): gains from a permanent 55% cut in all trade costs.\n"
      "The counts are for the fitted economy, without the fit's targets. Every diff is ours less the paper's.\n\n" +
      scorecard_text(score(reproduction));
  for (const EconomyResults& economy : reproduction.economies) {
    const std::string title = fmt::format("Table F.1, {} economy: {}", economy.run.key, economy.run.label);
    const GainTable& ours = economy.gains;
    const int model3 = ours.find("baseline_dynamic"), model5 = ours.find("imbalances_dynamic");
    text += fmt::format("\n{}\nModels 1 and 2, in per cent\n\n{}", title, gain_block(published, ours, 0, model3));
    text += fmt::format("\n{}\nModels 3 and 4, in per cent\n\n{}", title, gain_block(published, ours, model3, model5));
    text += fmt::format(
        "\n{}\nModel 5, in per cent. The paper's steady state is year {}; \"steady\" is the true long run. \"dynamic\" "
        "is "
        "the true gain, and \"apparent\" the paper's apparent sum.\n{}\n\n{}",
        title, last_year_read, apparent_sum_note, gain_block(published, ours, model5, ours.gains.columns()));
  }
  text += "\n";
  for (const EconomyResults& economy : reproduction.economies) {
    text += fmt::format("{}: {}\n", economy.run.key, economy.run.label);
  }
  text += "\nAbsolute errors against Table F.1, in points\n\n" + error_table(reproduction);
  text += "\nTable 2 and the figures in the text\n\n" + facts_table(reproduction);
  if (reproduction.figure1.empty()) {
    text +=
        "\nFigure 1 is skipped: it needs observations with capital and investment_share, which do not ship (--data "
        "DIR).\n";
  }
  return text;
}

void write_reproduction(const std::filesystem::path& folder, const Reproduction& reproduction) {
  const auto& [rebuilt, fitted] = reproduction.economies;
  StagedFiles files;
  for (const EconomyResults& economy : reproduction.economies) {
    for (const auto& [preset, solved] : economy.run.presets) {
      stage_results_file(files, folder / economy.run.key / (preset + ".h5"), solved.solution, solved.scenario,
                         sources_of_gains(solved.solution));
    }
  }
  if (reproduction.figure1.empty()) {
    files.remove(folder / "figure1.csv");
  } else {
    files.add(folder / "figure1.csv", reproduction.figure1);
  }
  files.add(folder / "table_f1.csv", table_f1_csv(reproduction.published.table_f1, rebuilt.gains));
  files.add(folder / "table_f1_fitted.csv", table_f1_csv(reproduction.published.table_f1, fitted.gains));
  files.add(folder / "table_f1_comparison.csv", comparison_csv(reproduction));
  files.add(folder / "facts.csv", facts_csv(reproduction));
  files.add(folder / "scorecard.csv", scorecard_csv(score(reproduction)));
  files.commit();
}

}  // namespace dyntrade::rss2017

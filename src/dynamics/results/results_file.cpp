#include "dynamics/results/results_file.hpp"

#include "dynamics/measures/places.hpp"
#include "dynamics/model/decomposition.hpp"
#include "dynamics/results/stored_fields.hpp"
#include "dynamics/results/stored_routes.hpp"
#include "dynamics/results/stored_shocks.hpp"
#include "dynamics/results/worker_gains.hpp"
#include "dynamics/shocks/timeline.hpp"
#include "dynamics/trade_model.hpp"
#include "files/archive.hpp"
#include "parallel/runtime.hpp"

namespace dyntrade {
namespace {

using archive::Length;

const std::string format = "dyntrade results";
constexpr int format_version = 3;

struct Size {
  int years = 0;
  int countries = 0;
  /// 0 in the one-sector model.
  int sectors = 0;
  int version = format_version;
  Frictions frictions = {};

  static archive::Shape shape(std::initializer_list<int> lengths) { return {lengths.begin(), lengths.end()}; }
  archive::Shape by_year() const { return shape({years, countries}); }
};

struct FundamentalField {
  const char* name;
  std::vector<double> Fundamentals::*values;
  Table YearlyFundamentals::*table;
  std::string_view description;
};

constexpr std::array<FundamentalField, 4> fundamental_fields{{
    {"population", &Fundamentals::population, &YearlyFundamentals::population, "Population L"},
    {"technology", &Fundamentals::technology, &YearlyFundamentals::technology, "Technology T in intermediates"},
    {"productivity_consumption", &Fundamentals::productivity_consumption, &YearlyFundamentals::productivity_consumption,
     "Productivity A_c in consumption goods"},
    {"productivity_investment", &Fundamentals::productivity_investment, &YearlyFundamentals::productivity_investment,
     "Productivity A_x in investment goods"},
}};

// Each transfer function is one part of the layout. A Saver gets const data, and a Loader data to fill in.

void transfer_trade(archive::Saver& file, const Solution& solution) {
  trade_model(solution.economy).save_economy(file, solution);
}

void transfer_trade(archive::Loader& file, Solution& solution) {
  trade_model(file.reader()).load_economy(file, solution);
}

void transfer_economy(auto& file, auto& solution, Size size) {
  auto& economy = solution.economy;
  const int countries = size.countries;
  file.list("/countries/iso", economy.iso, {countries}, "Country codes");
  file.list("/countries/name", economy.name, {countries}, "Country names");
  for (const FundamentalField& field : fundamental_fields) {
    file.list(std::string("/economy/") + field.name, economy.fundamentals.*field.values, {countries},
              field.description);
  }
  transfer_trade(file, solution);
  const Length if_known{.count = countries, .or_empty = true};
  file.list("/economy/gdp_guess", economy.gdp_guess, if_known, "First guess of initial GDP, in any one unit");
  file.list("/economy/home_share_guess", economy.home_share_guess, if_known, "First guess of the initial home share");
  file.list("/economy/capital_output_ratio", economy.capital_output_ratio, if_known,
            "Value of capital over GDP in the data");
}

/// Those of every model. A model keeps its own with its economy.
void transfer_parameters(auto& file, auto& parameters) {
  const std::string group = "/parameters";
  for (const NumericParameter& parameter : numeric_parameters()) {
    if (!parameter.needs_sectors)
      transfer_number(file, group, parameter.name, parameters.*parameter.member, parameter.neutral);
  }
  file.choice(group, "investment", parameters.investment, {"euler", "fixed-share"});
  file.choice(group, "closure", parameters.closure, {"balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa"});
  file.attribute(group, "one_final_price", parameters.one_final_price);
}

void transfer_start(auto& file, auto& start, int countries) {
  const Length if_set{.count = countries, .or_empty = true};
  file.attribute("/initial_position", "capital_from_data", start.capital_from_data);
  file.list("/initial_position/capital_multiple", start.capital_multiple, if_set,
            "Year 1's capital as a multiple of the steady state's, or of the data's");
  file.list("/initial_position/assets", start.assets, if_set, "Year 1's foreign assets, as a share of world GDP");
}

void transfer_solver(auto& file, auto& options, auto& statistics) {
  const std::string group = "/solver";
  file.choice(group, "method", options.method, {"newton", "tatonnement"});
  file.attribute(group, "horizon", options.horizon);
  file.attribute(group, "tolerance", options.tolerance);
  file.attribute(group, "max_newton_steps", options.max_newton_steps);
  file.attribute(group, "residual", statistics.residual);
  file.attribute(group, "newton_steps", statistics.newton_steps);
  file.attribute(group, "krylov_iterations", statistics.krylov_iterations);
  file.attribute(group, "continuation_steps", statistics.continuation_steps);
  file.attribute(group, "tatonnement_iterations", statistics.tatonnement_iterations);
  file.attribute(group, "ranks", statistics.ranks);
  file.attribute(group, "grid_countries", statistics.grid.countries);
  file.attribute(group, "grid_years", statistics.grid.years);
  file.attribute(group, "solve_seconds", statistics.solve_seconds);
}

template <class State>
void transfer_one_year(auto& file, const std::string& group, State& state, Size size) {
  for (const Field& field : fields_of(size.sectors, size.frictions))
    transfer_field(file, group, field, field.of(state), {.countries = size.countries});
  if constexpr (!std::is_const_v<State>) {
    state.final_capital.assign(state.capital.values().begin(), state.capital.values().end());
    state.final_assets.assign(state.assets.values().begin(), state.assets.values().end());
  }
}

void transfer_outcome(auto& file, const std::string& group, auto& outcome, Size size) {
  for (const Field& field : fields_of(size.sectors, size.frictions))
    transfer_field(file, group + "/paths", field, field.of(outcome.path), {size.years, size.countries});
  file.list(group + "/final_stocks/capital", outcome.path.final_capital, {size.countries},
            "Capital at the start of the year after the horizon");
  file.list(group + "/final_stocks/assets", outcome.path.final_assets, {size.countries},
            "Net foreign assets at the start of the year after the horizon");
  transfer_one_year(file, group + "/final_steady_state", outcome.steady_state, size);
  transfer_one_year(file, group + "/fixed_capital", outcome.fixed_capital, size);
}

void transfer_solution(auto& file, auto& solution, auto& scenario, Size size) {
  transfer_economy(file, solution, size);
  for (const WelfareColumn& column : welfare_columns) {
    file.list("/welfare/" + std::string(column.name), solution.welfare.*column.values, {size.countries},
              column.description);
  }
  transfer_parameters(file, solution.experiment.parameters);
  size.frictions = solution.experiment.parameters.frictions;
  transfer_shocks(file, solution.experiment.shocks, {size.countries, size.sectors, size.version});
  transfer_start(file, solution.experiment.initial, size.countries);
  transfer_solver(file, solution.experiment.solver, solution.statistics);
  transfer_one_year(file, "/initial_steady_state", solution.initial_steady_state, size);
  transfer_outcome(file, "", solution.outcome, size);
  if (solution.no_shock) transfer_outcome(file, "/no_shock", *solution.no_shock, size);
  file.list("/warnings", solution.warnings, {}, "The solver's warnings");
  file.text("/scenario", scenario, "The resolved scenario, as TOML");
}

/// What version 2 of the format added.
void transfer_calendar_and_floor(auto& file, auto& experiment) {
  file.attribute("/", "first_year", experiment.first_year);
  file.attribute("/parameters", "cost_floor", experiment.parameters.cost_floor);
}

void transfer_fundamentals(auto& file, YearlyFundamentals& fundamentals, Size size) {
  for (const FundamentalField& field : fundamental_fields) {
    file.parts(std::string("/fundamentals/") + field.name, fundamentals.*field.table, size.years, size.by_year(),
               field.description);
  }
}

void save_timeline(archive::Saver& file, const Solution& solution, Size size) {
  const Timeline timeline(solution.economy, solution.experiment.shocks);
  YearlyFundamentals fundamentals;
  for (const FundamentalField& field : fundamental_fields) {
    fundamentals.*field.table = Table::like(solution.outcome.path.gdp);
  }
  for (const int row : solution.outcome.path.held_years()) {
    const Fundamentals now = timeline.fundamentals(row + 1, solution.experiment.parameters.theta);
    for (const FundamentalField& field : fundamental_fields)
      std::ranges::copy(now.*field.values, (fundamentals.*field.table).row(row).begin());
  }
  transfer_fundamentals(file, fundamentals, size);
  save_routes(file, solution, timeline);
}

void write_groups_and_money(Hdf5Writer& file, const Solution& solution) {
  const Economy& economy = solution.economy;
  if (economy.nominal_gdp > 0) file.attribute("/economy", "world_gdp", economy.nominal_gdp);
  const std::vector<CountryGroup>& groups = solution.experiment.groups;
  if (groups.empty()) return;
  std::vector<std::string> names(groups.size());
  std::ranges::transform(groups, names.begin(), &CountryGroup::name);
  file.write("/groups/name", names, "Groups of countries");
  file.write("/groups/members", membership(groups, economy.countries()), "[group, country]: 1 for a member");
}

void read_groups_and_money(const Hdf5Reader& reader, Solution& solution) {
  Economy& economy = solution.economy;
  if (!economy.sectors && reader.has_attribute("/economy", "world_gdp"))
    economy.nominal_gdp = reader.double_attribute("/economy", "world_gdp");
  if (!reader.has("/groups")) return;
  const std::vector<std::string> names = reader.strings("/groups/name");
  const Table members = reader.table("/groups/members");
  if (members.rows() != std::ssize(names) || members.columns() != economy.countries())
    reader.refuse("/groups/members does not have a row for each group and a column for each country");
  for (const int row : members.held()) {
    CountryGroup& group = solution.experiment.groups.emplace_back(CountryGroup{names[row], {}});
    for (int i = 0; i < economy.countries(); ++i) {
      if (members(row, i) > 0) group.members.push_back(i);
    }
    if (group.members.empty()) reader.refuse("/groups/members has a group without members");
  }
}

/// What is derived from the rest, and so left out of the checksum.
void write_derived_parts(Hdf5Writer& file, const Solution& solution, const Table& sources, const Table& workers) {
  file.write("/shock_sentences", solution.shock_sentences, "The shocks in words");
  write_groups_and_money(file, solution);
  if (!workers.empty())
    file.write("/worker_gains", workers, "The gain of a worker who starts in the sector, in per cent");
  for (int k = 0; k < sources.columns(); ++k) {
    std::vector<double> column(sources.rows());
    for (const int i : sources.held()) column[i] = sources(i, k);
    file.write("/decomposition/" + std::string(source::names[k]), column,
               "This source's part of the dynamic gain, in points");
  }
  file.attribute("/provenance", "program_version", program_version());
  file.attribute("/provenance", "commit", std::string(program_commit()));
  file.attribute("/provenance", "command_line", command_line());
  file.attribute("/provenance", "petsc_version", petsc_version());
  file.attribute("/provenance", "mpi_version", mpi_version());
  file.attribute("/provenance", "hdf5_version", hdf5_version());
  file.attribute("/provenance", "petsc_options", petsc_options());
}

}  // namespace

Table sources_of_gains(const Solution& solution) {
  Table all = decompose_gains(solution.experiment.parameters, solution.initial_steady_state, solution.outcome,
                              solution.no_shock);
  if (has_kind(solution.experiment.shocks, ShockKind::export_tax)) return all;
  Table others(all.rows(), source::export_tax_revenue);
  for (const int i : all.held()) std::copy_n(all.row(i).begin(), others.columns(), others.row(i).begin());
  return others;
}

void stage_results_file(StagedFiles& files, const std::filesystem::path& target, const Solution& solution,
                        const std::string& scenario, const Table& sources) {
  const Communicator& ranks = solution.outcome.path.holders;
  const Size size{solution.outcome.path.years(), solution.economy.countries(),
                  static_cast<int>(solution.economy.sector_code.size())};
  std::optional<Hdf5Writer> file;
  // A small file is built sooner in memory.
  const bool is_small = (size.sectors + 1.0) * size.countries * (size.countries + size.years) < 5e4 &&
                        count_cost_regimes(solution.experiment) < 20;
  ranks.on_root(
      [&] { is_small ? file.emplace(format, format_version) : file.emplace(format, format_version, files, target); });
  archive::Saver saver(file ? &*file : nullptr, ranks);
  transfer_solution(saver, solution, scenario, size);
  save_timeline(saver, solution, size);
  transfer_calendar_and_floor(saver, solution.experiment);
  saver.finish();
  const Table workers = worker_gains(solution);
  ranks.on_root([&] {
    write_derived_parts(*file, solution, sources, workers);
    file->attribute("/", "checksum", saver.checksum().text());
    const std::string_view bytes = file->finish();
    if (is_small) files.add(target, bytes);
  });
}

StoredResults read_results(const std::filesystem::path& file) {
  const Hdf5Reader reader(file, format, format_version);
  const Table gdp = reader.table("/paths/gdp");
  if (gdp.empty()) reader.refuse("/paths/gdp is empty");
  const Size size{gdp.rows(), gdp.columns(),
                  reader.has("/sectors") ? static_cast<int>(reader.strings("/sectors/code").size()) : 0,
                  static_cast<int>(reader.integer_attribute("/", "format_version"))};

  StoredResults stored;
  archive::Loader loader(reader);
  if (reader.has("/no_shock")) stored.solution.no_shock.emplace();
  transfer_solution(loader, stored.solution, stored.scenario, size);
  transfer_fundamentals(loader, stored.fundamentals, size);
  load_routes(loader, stored);
  if (size.version == 1) {
    stored.solution.experiment.parameters.cost_floor = true;
  } else {
    transfer_calendar_and_floor(loader, stored.solution.experiment);
  }
  read_groups_and_money(reader, stored.solution);
  if (reader.has("/shock_sentences")) stored.solution.shock_sentences = reader.strings("/shock_sentences");
  if (stored.solution.experiment.parameters.frictions.labour)
    stored.worker_gains = reader.table("/worker_gains", size.countries, size.sectors);
  if (reader.has_attribute("/", "checksum")) {
    stored.checksum_matches = reader.text_attribute("/", "checksum") == loader.checksum().text();
  }
  if (!stored.checksum_matches.value_or(true)) loader.refuse_gaps();
  return stored;
}

}  // namespace dyntrade

// The model with sectors: its example, its baseline and its bound, and how it grows with ranks and with size.

#include <array>

#include "base/format.hpp"
#include "benchmark.hpp"

namespace dyntrade::benchmark {
namespace {

constexpr WorldSize example_size{81, 150, 28};

/// In one Krylov iteration: two products for each sector, two for each country's uses, and two in the preconditioner.
double flops_in_iteration(WorldSize size) {
  const double countries = size.countries, sectors = size.sectors;
  const double per_country =
      2 * countries * sectors + 2 * (sectors + 2) * sectors + 2 * (2 * sectors + 4) * (2 * sectors + 2);
  return 2 * per_country * countries * size.years;
}

void print_bound(const std::string& of, double flops, double bytes, const Sample& example, const Sample& limits) {
  const double products = flops / limits[0], memory = bytes / limits[1];
  print_table("Roofline (" + of + ")",
              {{"", "counted", "this machine's rate", "ms"},
               {"arithmetic", fmt::format("{:.1f} Gflop", flops / 1e9), fmt::format("{:.0f} Gflop/s", limits[0] / 1e9),
                fmt::format("{:.0f}", 1e3 * products)},
               {"memory traffic", fmt::format("{:.1f} GB", bytes / 1e9), fmt::format("{:.0f} GB/s", limits[1] / 1e9),
                fmt::format("{:.0f}", 1e3 * memory)},
               {"bound, the two in turn", "", "", fmt::format("{:.0f}", 1e3 * (products + memory))},
               {"measured", "", "", fmt::format("{:.0f}", 1e3 * example[solved::solve_seconds])}});
}

/// The sizes of a country's year in the preconditioner, with all frictions.
struct SlowYear {
  double sectors;
  double unknowns = 4 * sectors + 6, states = 3 * sectors + 2, leads = 2 * sectors + 1, spillovers = 2 * sectors + 2;
  double inputs = unknowns + states + leads, matrix = inputs * (inputs + spillovers);

  /// The two passes over the supplier weights take 23 flops a route, and the best price takes 2.
  double flops_in_iteration(WorldSize size) const {
    const double recursions = 2 * (states * states + leads * leads + states * leads);
    const double products = 2 * sectors * sectors + unknowns * (states + leads) + inputs * (unknowns + spillovers);
    return (25 * size.countries * sectors + 2 * (recursions + products)) * size.countries * size.years;
  }
};

void print_roofline_with_frictions(const Sample& example, const Sample& limits) {
  const double krylov = example[solved::krylov_iterations], newton = example[solved::newton_steps];
  const SlowYear year{example_size.sectors};
  const double points = 1.0 * example_size.countries * example_size.years;
  // One factoring eliminates three matrices, and takes about 25 products of the states and leads.
  const double factoring =
      2 * (3 * year.unknowns * year.matrix + 25 * year.states * year.states * (year.states + year.leads));
  const double flops =
      (krylov + newton / 3) * year.flops_in_iteration(example_size) + factoring * example_size.countries;
  const double equations = 2 * year.unknowns + 60 * year.sectors, basis = krylov / newton / 2 + 1;
  const double per_iteration = equations + 3 * year.matrix / example_size.years + (2 * basis + 9) * year.unknowns;
  const double per_step = equations + (basis + 8) * year.unknowns;
  print_bound("the same with all frictions", flops,
              sizeof(double) * (krylov * per_iteration + newton * per_step) * points, example, limits);
}

void print_roofline(const Sample& example, const Sample& limits) {
  const double krylov = example[solved::krylov_iterations], newton = example[solved::newton_steps];
  // Doubles read or written for each country and year. GMRES reads its basis twice, which is half built on average.
  constexpr double sectors = example_size.sectors, vector = 2 * sectors + 5, slopes = 72, factors = 150;
  constexpr double equations = 4 * vector + 14 * sectors;
  const double basis = krylov / newton / 2 + 1;
  const double per_iteration = equations + slopes + factors + 6 * vector + (2 * basis + 5) * vector;
  const double per_step = equations + slopes + 2 * factors + (basis + 8) * vector;
  const double bytes =
      sizeof(double) * (krylov * per_iteration + newton * per_step) * example_size.countries * example_size.years;
  const double flops = (krylov + newton / 2) * flops_in_iteration(example_size);
  print_bound("the example with sectors", flops, bytes, example, limits);
}

}  // namespace

void sectors_leg() {
  const std::string example = test::source_folder() / sector_example;
  const std::vector<std::string> phased{example, "--set", "shock.everyone.phase_in=140", "--set",
                                        "shock.china.phase_in=140"};
  const std::vector<Sample> results = medians_of(
      11, {[] { return solve_once({}); }, [&] { return solve_once({example}); }, [&] { return solve_once(phased); },
           [&] {
             return solve_once({example, "--set", "model.frictions=all"});
           },
           [] { return in_worker("limits", example_size); }});
  const std::array names{"default", "`us-tariffs.toml`", "the same, phased in over 140 years",
                         "`us-tariffs.toml` with all frictions"};
  std::vector<std::vector<std::string>> rows{
      {"scenario", "solve, ms", "against default", "process, ms", "peak, MB", "Newton", "Krylov"}};
  for (const int i : {0, 1, 2, 3}) {
    const Sample& result = results[i];
    rows.push_back({names[i], fmt::format("{:.0f}", 1e3 * result[solved::solve_seconds]),
                    fmt::format("{:.1f}", result[solved::solve_seconds] / results[0][solved::solve_seconds]),
                    fmt::format("{:.0f}", 1e3 * result[solved::process_seconds]),
                    fmt::format("{:.0f}", result[solved::megabytes]), fmt::format("{}", result[solved::newton_steps]),
                    fmt::format("{}", result[solved::krylov_iterations])});
  }
  print_table("Sectors (one core, medians of 11)", rows);
  fmt::print("\nPhasing the tariffs in takes {:.2f} times as long to solve, and {:.2f} times as long in all.\n",
             results[2][solved::solve_seconds] / results[1][solved::solve_seconds],
             results[2][solved::process_seconds] / results[1][solved::process_seconds]);
  fmt::print("With all frictions it takes {:.1f} times as long to solve.\n",
             results[3][solved::solve_seconds] / results[1][solved::solve_seconds]);
  print_roofline(results[1], results[4]);
  print_roofline_with_frictions(results[3], results[4]);

  enum : int { ours, theirs, damping, wage_updates, gap };
  const Sample baseline = median_of(3, [] { return in_worker("static", example_size); });
  const auto row = [&](const std::string& name, double seconds) {
    return std::vector{name, fmt::format("{:.0f}", 1e3 * seconds), fmt::format("{:.2f}", seconds / baseline[theirs])};
  };
  print_table("The usual method (the same example, residual 1e-11)",
              {{"solve", "ms", "against the first row"},
               row("one static equilibrium, by damped iteration", baseline[theirs]),
               row("one static equilibrium, by our solver", baseline[ours]),
               row("all 150 years and the steady states, by our solver", results[1][solved::solve_seconds])});
  fmt::print("\nThe best damping was {}, with {} updates of wages. Its gains differ from ours by {:.1g} points.\n",
             baseline[damping], baseline[wage_updates], baseline[gap]);
}

void sector_size_leg() {
  enum : int { seconds, newton_steps, krylov_iterations, megabytes };
  std::vector<std::vector<std::string>> rows{{"frictions", "countries", "sectors", "years", "operations, times",
                                              "solve, s", "times", "peak, MB", "times", "Newton", "Krylov"}};
  for (const bool slow : {false, true}) {
    // With frictions, 150 years of the largest world would need more memory than most machines have.
    const std::vector<WorldSize> sizes{example_size, {81, 1500, 28}, {200, slow ? 40 : 150, 110}};
    std::vector<std::function<Sample()>> runs;
    runs.reserve(sizes.size());
    for (const WorldSize size : sizes) runs.emplace_back([=] { return in_worker(slow ? "frictions" : "solve", size); });
    const std::vector<Sample> results = medians_of(slow ? 1 : 3, runs);
    const auto flops = [&](WorldSize size) {
      return slow ? SlowYear{1.0 * size.sectors}.flops_in_iteration(size) : flops_in_iteration(size);
    };
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const Sample& result = results[i];
      const auto times = [](double value, double first) { return fmt::format("{:.1f}", value / first); };
      rows.push_back({slow ? "all" : "none", fmt::format("{}", sizes[i].countries), fmt::format("{}", sizes[i].sectors),
                      fmt::format("{}", sizes[i].years), times(flops(sizes[i]), flops(sizes[0])),
                      fmt::format("{:.2f}", result[seconds]), times(result[seconds], results[0][seconds]),
                      fmt::format("{:.0f}", result[megabytes]), times(result[megabytes], results[0][megabytes]),
                      fmt::format("{}", result[newton_steps]), fmt::format("{}", result[krylov_iterations])});
    }
  }
  print_table("Size with sectors (one rank, all costs 10% lower; medians of 3, and with frictions one run)", rows);
}

}  // namespace dyntrade::benchmark

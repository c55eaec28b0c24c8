// The model with sectors: its example, its baseline and its bound, and how it grows with ranks and with size.

#include <array>

#include "base/format.hpp"
#include "benchmark.hpp"

namespace dyntrade::benchmark {
namespace {

constexpr WorldSize example_size{81, 150, 28};

double unknowns(WorldSize size) { return 1.0 * size.countries * size.years * (2 * size.sectors + 5); }

/// In one Krylov iteration: two products for each sector, two for each country's uses, and two in the preconditioner.
double flops_in_iteration(WorldSize size) {
  const double countries = size.countries, sectors = size.sectors;
  const double per_country =
      2 * countries * sectors + 2 * (sectors + 2) * sectors + 2 * (2 * sectors + 4) * (2 * sectors + 2);
  return 2 * per_country * countries * size.years;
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
  const double products = flops / limits[0], memory = bytes / limits[1];
  print_table("Roofline (the example with sectors)",
              {{"", "counted", "this machine's rate", "ms"},
               {"matrix products", fmt::format("{:.1f} Gflop", flops / 1e9),
                fmt::format("{:.0f} Gflop/s", limits[0] / 1e9), fmt::format("{:.0f}", 1e3 * products)},
               {"memory traffic", fmt::format("{:.1f} GB", bytes / 1e9), fmt::format("{:.0f} GB/s", limits[1] / 1e9),
                fmt::format("{:.0f}", 1e3 * memory)},
               {"bound, the two in turn", "", "", fmt::format("{:.0f}", 1e3 * (products + memory))},
               {"measured", "", "", fmt::format("{:.0f}", 1e3 * example[solved::solve_seconds])}});
}

}  // namespace

void sectors_leg() {
  const std::string example = test::source_folder() / sector_example;
  const std::vector<std::string> phased{example, "--set", "shock.everyone.phase_in=140", "--set",
                                        "shock.china.phase_in=140"};
  const std::vector<Sample> results =
      medians_of(11, {[] { return solve_once({}); }, [&] { return solve_once({example}); },
                      [&] { return solve_once(phased); }, [] { return in_worker("limits", example_size); }});
  const std::array names{"default", "`us-tariffs.toml`", "the same, phased in over 140 years"};
  std::vector<std::vector<std::string>> rows{
      {"scenario", "solve, ms", "against default", "process, ms", "peak, MB", "Newton", "Krylov"}};
  for (const int i : {0, 1, 2}) {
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
  print_roofline(results[1], results[3]);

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
  const std::vector<WorldSize> sizes{example_size, {81, 1500, 28}, {200, 150, 110}};
  std::vector<std::function<Sample()>> runs;
  runs.reserve(sizes.size());
  for (const WorldSize size : sizes) runs.emplace_back([size] { return in_worker("solve", size); });
  const std::vector<Sample> results = medians_of(3, runs);
  enum : int { seconds, newton_steps, krylov_iterations, megabytes };
  std::vector<std::vector<std::string>> rows{{"countries", "sectors", "years", "unknowns, times", "operations, times",
                                              "solve, s", "times", "peak, MB", "times", "Newton", "Krylov"}};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const Sample& result = results[i];
    const auto times = [](double value, double first) { return fmt::format("{:.1f}", value / first); };
    rows.push_back({fmt::format("{}", sizes[i].countries), fmt::format("{}", sizes[i].sectors),
                    fmt::format("{}", sizes[i].years), times(unknowns(sizes[i]), unknowns(sizes[0])),
                    times(flops_in_iteration(sizes[i]), flops_in_iteration(sizes[0])),
                    fmt::format("{:.2f}", result[seconds]), times(result[seconds], results[0][seconds]),
                    fmt::format("{:.0f}", result[megabytes]), times(result[megabytes], results[0][megabytes]),
                    fmt::format("{}", result[newton_steps]), fmt::format("{}", result[krylov_iterations])});
  }
  print_table("Size with sectors (one rank, all costs 10% lower, medians of 3)", rows);
}

}  // namespace dyntrade::benchmark

// How the solve grows with the problem and with ranks, on seeded synthetic worlds with the default model and shock.

#include "base/format.hpp"
#include "benchmark.hpp"
#include "growth/solve/cost_model.hpp"
#include "growth/solve/kernels/kernels.hpp"
#include "sectors/solve/sector_costs.hpp"

namespace dyntrade::benchmark {
namespace {

namespace worked {
enum : int { seconds, newton_steps, krylov_iterations, megabytes };
}  // namespace worked

std::string name_of(GridShape grid) { return fmt::format("{}x{}", grid.countries, grid.years); }

}  // namespace

void size_leg() {
  const std::vector<ProblemSize> sizes{{93, 150},   {10, 150}, {200, 150}, {930, 150},
                                       {2000, 150}, {93, 500}, {93, 1500}};
  std::vector<std::function<Sample()>> runs;
  runs.reserve(sizes.size());
  for (const ProblemSize size : sizes)
    runs.emplace_back([size] { return in_worker("solve", {size.countries, size.years}); });
  const std::vector<Sample> results = medians_of(9, runs);
  std::vector<std::vector<std::string>> rows{
      {"countries", "years", "solve, ms", "against the first row", "peak, MB", "Newton", "Krylov"}};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const Sample& result = results[i];
    rows.push_back({fmt::format("{}", sizes[i].countries), fmt::format("{}", sizes[i].years),
                    fmt::format("{:.0f}", 1e3 * result[worked::seconds]),
                    fmt::format("{:.1f}", result[worked::seconds] / results[0][worked::seconds]),
                    fmt::format("{:.0f}", result[worked::megabytes]), fmt::format("{}", result[worked::newton_steps]),
                    fmt::format("{}", result[worked::krylov_iterations])});
  }
  print_table("Size (one rank, medians of 9)", rows);
}

void traffic_leg() {
  constexpr ProblemSize size{400, 150};
  std::vector<std::vector<std::string>> rows{
      {"grid", "messages", "modelled", "bytes", "modelled", "Krylov", "messages in the whole solve"}};
  bool agree = true;
  for (const GridShape grid : {GridShape{4, 1}, {2, 2}, {1, 4}, {4, 2}, {3, 3}, {16, 1}, {4, 4}, {1, 16}}) {
    const Sample counted = in_worker("traffic", {size.countries, size.years}, grid);
    const Traffic model = iteration_traffic(size, grid, kernels().width);
    agree = agree && counted[0] == model.messages && counted[1] == model.bytes;
    rows.push_back({name_of(grid), fmt::format("{}", counted[0]), fmt::format("{}", model.messages),
                    fmt::format("{}", counted[1]), fmt::format("{}", model.bytes), fmt::format("{}", counted[2]),
                    fmt::format("{}", counted[3])});
  }
  print_table("Traffic of the busiest rank in one Krylov iteration (400 countries, 150 years)", rows);
  if (!agree) throw std::runtime_error("the traffic counted is not the cost model's");
}

void projection_leg() {
  constexpr int most_ranks = 4096;
  std::vector<std::vector<std::string>> rows{{"countries", "sectors", "years", "most ranks at 70% efficiency",
                                              "on 2 ranks", "on 16", "on 64", "on 512", "on 4,096",
                                              "best grid of those"}};
  for (const WorldSize size :
       {WorldSize{93, 150}, {93, 1500}, {930, 150}, {2000, 150}, {2000, 1500}, {81, 150, 28}, {200, 150, 110}}) {
    const auto [countries, years, sectors] = size;
    const auto best = [size](int ranks) {
      return size.sectors > 0 ? sectors::best_grid(size.countries, size.sectors, size.years, ranks)
                              : choose_grid({size.countries, size.years}, ranks);
    };
    const auto time = [size](GridShape grid) {
      return size.sectors > 0 ? sectors::modelled_time(size.countries, size.sectors, size.years, grid)
                              : modelled_seconds({size.countries, size.years}, grid);
    };
    const auto speed_up = [&](int ranks) { return time({1, 1}) / time(best(ranks)); };
    int efficient = 1;
    while (efficient < most_ranks && speed_up(2 * efficient) >= 0.7 * 2 * efficient) efficient *= 2;
    rows.push_back({std::to_string(countries), std::to_string(std::max(1, sectors)), std::to_string(years),
                    std::to_string(efficient)});
    for (const int ranks : {2, 16, 64, 512, most_ranks}) rows.back().push_back(fmt::format("{:.1f}", speed_up(ranks)));
    rows.back().push_back(name_of(best(most_ranks)));
  }
  print_table("Projection from the cost models (not measured)", rows);
}

}  // namespace dyntrade::benchmark

// How the solve grows with the problem and with ranks, on seeded synthetic worlds with the default model and shock.

#include "base/format.hpp"
#include "benchmark.hpp"
#include "growth/solve/cost_model.hpp"
#include "growth/solve/kernels/kernels.hpp"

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

void ranks_leg() {
  static constexpr ProblemSize size{930, 150};
  const std::vector<GridShape> grids{{1, 1}, {2, 1}, {1, 2}};
  std::vector<std::function<Sample()>> runs;
  runs.reserve(grids.size());
  for (const GridShape grid : grids)
    runs.emplace_back([=] { return in_worker("twice", {size.countries, size.years}, grid); });
  const std::vector<Sample> results = medians_of(21, runs);
  // A second solve in the same process finds its memory already mapped, as a sweep's cases do.
  enum : int { first, second, krylov_iterations };
  std::vector<std::vector<std::string>> rows{{"grid", "first solve, ms", "speed-up", "second solve, ms", "speed-up",
                                              "modelled", "peak a rank, MB", "less an idle rank's", "Krylov"}};
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Sample& result = results[i];
    const double peak = in_worker("solve", {size.countries, size.years}, grids[i]).back();
    const double idle = in_worker("idle", {}, grids[i]).back();
    rows.push_back({name_of(grids[i]), fmt::format("{:.0f}", 1e3 * result[first]),
                    fmt::format("{:.2f}", results[0][first] / result[first]),
                    fmt::format("{:.0f}", 1e3 * result[second]),
                    fmt::format("{:.2f}", results[0][second] / result[second]),
                    fmt::format("{:.2f}", modelled_seconds(size, {1, 1}) / modelled_seconds(size, grids[i])),
                    fmt::format("{:.0f}", peak), fmt::format("{:.0f}", peak - idle),
                    fmt::format("{}", result[krylov_iterations])});
  }
  print_table("Ranks (930 countries, 150 years, medians of 21)", rows);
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
  std::vector<std::vector<std::string>> rows{{"countries", "years", "most ranks at 70% efficiency", "speed-up",
                                              "on 64 ranks", "on 512", "on 4,096", "best grid of those"}};
  for (const ProblemSize size : {ProblemSize{93, 150}, {93, 1500}, {930, 150}, {2000, 150}, {2000, 1500}}) {
    const auto speed_up = [&](int ranks) {
      return modelled_seconds(size, {1, 1}) / modelled_seconds(size, choose_grid(size, ranks));
    };
    int efficient = 1;
    while (efficient < most_ranks && speed_up(2 * efficient) >= 0.7 * 2 * efficient) efficient *= 2;
    rows.push_back({fmt::format("{}", size.countries), fmt::format("{}", size.years), fmt::format("{}", efficient),
                    fmt::format("{:.1f}", speed_up(efficient)), fmt::format("{:.1f}", speed_up(64)),
                    fmt::format("{:.1f}", speed_up(512)), fmt::format("{:.1f}", speed_up(most_ranks)),
                    name_of(choose_grid(size, most_ranks))});
  }
  print_table("Projection from the cost model (not measured)", rows);
}

}  // namespace dyntrade::benchmark

#include "cycles/report/common_keys.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade::cycles {
namespace {

void add_number(std::vector<Key>& keys, const char* name, const Value& fallback, Range range, const char* meaning) {
  const Type type = fallback.kind() == Value::Kind::integer ? Type::integer : Type::number;
  keys.push_back({name, type, fallback, range, {}, meaning});
}

}  // namespace

void add_filter_keys(std::vector<Key>& keys, const std::string& default_filter) {
  const std::vector<std::string> filters{"hodrick-prescott", "baxter-king", "none"};
  keys.push_back({"moments.filter", Type::text, default_filter, {}, filters, "What the series pass through"});
  add_number(keys, "moments.smoothing", 1600.0, Range::from(0.01).up_to(1e7), "Hodrick-Prescott: the penalty");
  add_number(keys, "moments.shortest", 6.0, Range::from(2), "Baxter-King: the shortest cycle kept, in quarters");
  add_number(keys, "moments.longest", 32.0, Range::above(2), "Baxter-King: the longest cycle kept, in quarters");
  add_number(keys, "moments.lags", 12, Range::from(1).up_to(1000), "Baxter-King: the number of leads and of lags");
}

Filter read_filter(const Settings& settings) {
  const std::string& filter = settings.text("moments.filter");
  if (filter == "none") return Filter::none();
  if (filter == "hodrick-prescott") return Filter::hodrick_prescott(settings.number("moments.smoothing"));
  const double shortest = settings.number("moments.shortest"), longest = settings.number("moments.longest");
  if (shortest >= longest) {
    throw InputError(fmt::format("{} is {}; it must be below moments.longest, {}", settings.place("moments.shortest"),
                                 shortest, longest));
  }
  return Filter::baxter_king(shortest, longest, settings.integer("moments.lags"));
}

std::string describe_filter(const Settings& settings) {
  const std::string& filter = settings.text("moments.filter");
  if (filter == "none") return "unfiltered";
  if (filter == "hodrick-prescott") {
    return fmt::format("Hodrick-Prescott filter, smoothing {}", settings.number("moments.smoothing"));
  }
  return fmt::format("Baxter-King filter, {} to {} quarters, {} lags", settings.number("moments.shortest"),
                     settings.number("moments.longest"), settings.integer("moments.lags"));
}

void add_path_keys(std::vector<Key>& keys) {
  const Range length = Range::from(0).up_to(1'000'000);
  add_number(keys, "responses.periods", 40, length, "Quarters of each impulse response, the impact included");
  add_number(keys, "simulation.periods", 0, length, "Quarters to simulate; 0 for no simulation");
  add_number(keys, "simulation.burn_in", 1000, length, "Quarters simulated from the steady state and thrown away");
  add_number(keys, "simulation.seed", 1, Range::from(0), "The same seed gives the same draws");
}

PathOptions read_paths(const Settings& settings, Detail detail) {
  if (detail == Detail::statistics) return {};
  return {.response_periods = settings.integer("responses.periods"),
          .simulation_periods = settings.integer("simulation.periods"),
          .burn_in = settings.integer("simulation.burn_in"),
          .seed = static_cast<std::uint64_t>(settings.integer("simulation.seed"))};
}

void add_solver_keys(std::vector<Key>& keys) {
  const std::vector<std::string> methods{"automatic", "qz", "cyclic-reduction"};
  keys.push_back({"solver.method", Type::text, "automatic", {}, methods, "How the linear model is solved"});
  add_number(keys, "solver.unit_root_tolerance", FirstOrderOptions().unit_root_tolerance,
             Range::from(1e-13).up_to(1e-4), "A root whose modulus is this close to 1 is a unit root");
}

FirstOrderOptions read_solver(const Settings& settings) {
  FirstOrderOptions options{.unit_root_tolerance = settings.number("solver.unit_root_tolerance")};
  if (settings.text("solver.method") == "qz") options.method = Method::qz;
  if (settings.text("solver.method") == "cyclic-reduction") options.method = Method::cyclic_reduction;
  return options;
}

}  // namespace dyntrade::cycles

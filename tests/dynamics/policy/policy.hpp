#pragma once

#include "base/format.hpp"
#include "data/project.hpp"
#include "dynamics/scenario/answers.hpp"
#include "dynamics/shocks/rate_schedule.hpp"
#include "dynamics/shocks/shock_sentences.hpp"
#include "dynamics/verify/verify.hpp"

namespace dyntrade::test {

inline std::filesystem::path policy_case(const std::string& file) {
  return source_folder() / "tests/dynamics/policy/cases" / file;
}

inline Answer answer_to(const std::string& file, const Texts& assignments = {}) {
  return Answer(Settings::read(Communicator::self(), policy_case(file)), assignments);
}

/// A copy of one of the cases, to add files to.
class PolicyProject : public Project {
 public:
  explicit PolicyProject(const std::string& name) { std::filesystem::copy(policy_case(name), folder()); }
};

/// The whole tariff on a route, or another of its numbers, in a year that counts from 1.
inline double rate(const Scenario& scenario, const std::string& from, const std::string& to, const std::string& sector,
                   int year = 1, double RouteRate::*field = &RouteRate::tariff) {
  const WorldData& data = *scenario.data;
  const RoutesOf routes{place_of(data.iso, to), sector.empty() ? 0 : place_of(data.sectors->code, sector)};
  return RateSchedule(scenario.experiment.shocks, data.countries())
             .rates(routes, year, data.tariffs_into(routes.importer, routes.sector))[place_of(data.iso, from)].*
         field;
}

inline std::string sentences_of(const Scenario& scenario) {
  return listed(shock_sentences(scenario.experiment, *scenario.data), 99);
}

/// `verify` restates the shocks from the stored file, with none of the schedule's code.
inline void check_verifies(const Solution& solution) {
  const Scratch folder;
  write_results(folder.path(), solution);
  const StoredResults stored = read_results(folder / "results.h5");
  CHECK(stored.checksum_matches == true);
  for (const ConditionError& found : equilibrium_errors(stored)) {
    CAPTURE(found.condition);
    CHECK(found.error < 1e-8);
  }
}

inline Approx to_printed_digit(double gain) { return Approx(gain).epsilon(0).margin(5.1e-5); }

}  // namespace dyntrade::test

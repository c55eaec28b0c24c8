#include "sweep/sweep_check.hpp"

#include <algorithm>
#include <random>
#include <set>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"

namespace dyntrade {

std::string check_cases(const SweepCases& cases, const std::function<void(const Settings&)>& check) {
  constexpr std::int64_t most_checked = 1000;
  std::set<std::int64_t> numbers;
  std::mt19937_64 random;
  for (std::int64_t k = 0; k < std::min(cases.count(), most_checked); ++k) {
    numbers.insert(cases.count() <= most_checked ? k : static_cast<std::int64_t>(random() % cases.count()));
  }
  numbers.insert({0, cases.count() - 1});
  Faults faults;
  std::set<std::string> messages;
  for (const std::int64_t number : numbers) {
    try {
      check(cases.settings(number));
    } catch (const InputError& error) {
      if (messages.insert(error.what()).second) faults.add(fmt::format("case {}", number), error.what());
    }
  }
  faults.throw_if_any();
  if (cases.count() <= most_checked) return fmt::format("The sweep has {} cases, all valid.", cases.count());
  return fmt::format("The sweep has {} cases; a sample of {} is valid.", cases.count(), numbers.size());
}

}  // namespace dyntrade

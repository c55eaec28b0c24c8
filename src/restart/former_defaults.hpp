#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "parallel/communicator.hpp"
#include "restart/identity.hpp"
#include "settings/settings.hpp"

/// Saved work goes on under the rules that it began with. Every identity that this release writes records the keys
/// whose defaults have changed, so one that lacks such a key comes from a release before the change.
namespace dyntrade {

/// A key that an earlier release lacked, and whose default is not what that release did.
struct ChangedDefault {
  std::string key;
  Value former, present;
  /// What the former value does, such as "raised calibrated trade costs to 1".
  std::string former_rule;
};

/// Collective. Gives `settings` the former value of each such key, and says so on standard error. Throws InputError
/// where the settings ask for another value. Rank 0 calls `saved`, which gives nothing where there is no saved work;
/// `place` names that work. Returns whether it changed the settings.
bool keep_former_defaults(const Communicator& ranks, const std::function<std::optional<Identity>()>& saved,
                          std::span<const ChangedDefault> changes, const std::string& place, Settings& settings);

/// Records those keys in the identity of new work, and leaves them out of that of work from an earlier release.
void record_changed_defaults(std::span<const ChangedDefault> changes, const Settings& settings, Identity& identity);

}  // namespace dyntrade

#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "restart/identity.hpp"
#include "settings/settings.hpp"

/// Saved work goes on under the rules that it began with. Every identity that this release writes records the keys
/// whose defaults have changed, so one that lacks such a key comes from a release before the change.
namespace dyntrade {

/// Collective. Gives `settings` the former value of each such key, and says so on standard error. Throws InputError
/// where the settings ask for another value. Rank 0 calls `saved`, which gives nothing where there is no saved work;
/// `place` names that work.
void keep_former_defaults(const Communicator& ranks, const std::function<std::optional<Identity>()>& saved,
                          std::span<const ChangedDefault> changes, const std::string& place, Settings& settings);

/// Records those keys in the identity of new work, and leaves them out of that of work from an earlier release.
void record_changed_defaults(std::span<const ChangedDefault> changes, const Settings& settings, Identity& identity);

}  // namespace dyntrade

#include "restart/former_defaults.hpp"

#include <cstdio>

#include "base/error.hpp"
#include "base/format.hpp"

namespace dyntrade {

bool keep_former_defaults(const Communicator& ranks, const std::function<std::optional<Identity>()>& saved,
                          std::span<const ChangedDefault> changes, const std::string& place, Settings& settings) {
  std::optional<Identity> identity;
  ranks.on_root([&] { identity = saved(); });
  bool changed = false;
  for (const auto& [key, former, present, former_rule] : changes) {
    int is_earlier = identity && !identity->records(key) ? 1 : 0;
    ranks.broadcast(is_earlier);
    if (is_earlier == 0) continue;
    const std::string history = fmt::format("{} was begun by an earlier release, which {}", place, former_rule);
    if (settings.has("sweep." + key) || (settings.is_given(key) && settings.at(key).value != former)) {
      throw InputError(
          fmt::format("{}. Set {} = {} to go on with it, or choose another --out", history, key, former.to_toml()));
    }
    settings.set(key, former, {.place = place, .kind = Origin::Kind::earlier_release});
    changed = true;
    if (!ranks.is_root()) continue;
    fmt::print(stderr, "warning: {}, so it goes on with {} = {}. A run in a new folder would use {}\n", history, key,
               former.to_toml(), present.to_toml());
  }
  return changed;
}

void record_changed_defaults(std::span<const ChangedDefault> changes, const Settings& settings, Identity& identity) {
  for (const ChangedDefault& change : changes) {
    const Setting* setting = settings.find(change.key);
    if (setting != nullptr && setting->origin.kind == Origin::Kind::earlier_release) {
      identity.erase(change.key);
    } else if (!identity.records(change.key)) {
      identity.add(change.key, plain_text(change.present));
    }
  }
}

}  // namespace dyntrade

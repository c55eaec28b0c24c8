#include "models/models.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/faults.hpp"
#include "base/format.hpp"

namespace dyntrade {
namespace {

constexpr const char* name_key = "model.name";

}  // namespace

Key Models::naming_key() const {
  Key key{.name = name_key, .type = Type::text, .meaning = "Which business-cycle model"};
  for (const auto& model : models_) {
    if (!model->name().empty()) key.choices.push_back(model->name());
  }
  return key;
}

Model& Models::chosen(const Settings& settings) const {
  if (const Setting* given = settings.find(name_key)) {
    Settings alone;
    alone.set(name_key, given->value, given->origin);
    const std::string name = Keys({naming_key()}).resolve(alone).text(name_key);
    return **std::ranges::find(models_, name, &Model::name);
  }
  const auto found = std::ranges::find_if(models_, [&](const auto& model) { return model->claims(settings); });
  if (found == models_.end()) throw InputError("no model takes this scenario; set model.name under [model]");
  return **found;
}

Model& Models::chosen_for(const std::string& command, const Settings& settings) const {
  if (!settings.children("sweep").empty()) {
    throw InputError(settings.place("sweep") + ": this is a sweep; run it with 'dyntrade sweep', or remove the table");
  }
  Model& model = chosen(settings);
  if (model.command() == command) return model;
  if (settings.has(name_key)) {
    throw InputError(fmt::format("{} chooses a business-cycle model; run it with 'dyntrade {}', or use model.preset",
                                 settings.place(name_key), model.command()));
  }
  throw InputError(fmt::format(
      "the scenario has no model.name; set it under [model] to one of {}, or use `dyntrade {}` for the growth model",
      listed(naming_key().choices), model.command()));
}

const Model* Models::chosen_if_any(const Settings& settings) const {
  try {
    return &chosen(settings);
  } catch (const InputError&) {
    return nullptr;  // The scenario is invalid, and says so when it runs.
  }
}

std::vector<InputFile> Models::input_files(const Settings& settings) const {
  const Model* model = chosen_if_any(settings);
  return model != nullptr ? model->input_files(settings) : std::vector<InputFile>{};
}

std::vector<ChangedDefault> Models::changed_defaults(const Settings& settings) const {
  const Model* model = chosen_if_any(settings);
  return model != nullptr ? model->changed_defaults() : std::vector<ChangedDefault>{};
}

Verification Models::verify(const std::filesystem::path& results) const {
  for (const auto& model : models_) {
    if (std::optional<Verification> found = model->verify(results)) return std::move(*found);
  }
  throw InputError(results.string() + " is from no model that can be verified; name a results.h5 of `dyntrade solve`");
}

}  // namespace dyntrade

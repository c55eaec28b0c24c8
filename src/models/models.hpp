#pragma once

#include <memory>
#include <vector>

#include "models/model.hpp"

namespace dyntrade {

/// A list of models, and the choice among them. src/registry.cpp makes the program's.
class Models {
 public:
  /// Of the models that claim a scenario, the one added first gets it.
  void add(std::shared_ptr<Model> model) { models_.push_back(std::move(model)); }

  /// Throws InputError where model.name is none of theirs.
  Model& chosen(const Settings& settings) const;
  /// The same, and throws InputError where `command` is not the one that solves it.
  Model& chosen_for(const std::string& command, const Settings& settings) const;
  /// The key that chooses among the models that have a name.
  Key naming_key() const;

  /// Those of the chosen model; none where the settings choose none.
  std::vector<InputFile> input_files(const Settings& settings) const;
  std::vector<ChangedDefault> changed_defaults(const Settings& settings) const;

  /// Throws InputError where no model can check the file.
  Verification verify(const std::filesystem::path& results) const;

 private:
  const Model* chosen_if_any(const Settings& settings) const;

  std::vector<std::shared_ptr<Model>> models_;
};

}  // namespace dyntrade

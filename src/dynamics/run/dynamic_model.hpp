#pragma once

#include <memory>

#include "models/model.hpp"

namespace dyntrade {

/// The dynamic models, between which the data choose. They take every scenario that has no model.name.
std::shared_ptr<Model> dynamic_model();

}  // namespace dyntrade

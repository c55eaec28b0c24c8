#pragma once

#include <memory>

#include "models/model.hpp"

namespace dyntrade {

/// The one-sector model of Ravikumar, Santacreu and Sposi. It takes every scenario that no other model does.
std::shared_ptr<Model> growth_model();

}  // namespace dyntrade

#pragma once

#include "data/countries/country_codes.hpp"
#include "data/reading/context.hpp"
#include "data/reading/usual_columns.hpp"

#pragma once
// fmt::format and fmt::print. Up to version 10 they are in the light header, which compiles faster.

#if __has_include(<fmt/base.h>)
#include <fmt/format.h>
#else
#include <fmt/core.h>
#endif

#pragma once

#include <map>
#include <string>

#include "growth/rss2017/economy_run.hpp"

namespace dyntrade::rss2017 {

/// Our values for Table 2 and the figures in the text, by PublishedValue::key. Call it on rank 0.
std::map<std::string, double> measure_facts(const EconomyRun& run);

}  // namespace dyntrade::rss2017

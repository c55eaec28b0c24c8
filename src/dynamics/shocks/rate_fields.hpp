#pragma once

#include <array>

#include "dynamics/shocks/rate_schedule.hpp"

namespace dyntrade {

/// One of the numbers of RouteRate that shocks move.
using RateField = double RouteRate::*;
inline constexpr std::array rate_fields{&RouteRate::tariff,  &RouteRate::excess_cost, &RouteRate::cost,
                                        &RouteRate::gravity, &RouteRate::export_tax,  &RouteRate::open};

/// Null for a shock that changes no number of its own.
inline RateField field_of(const Shock& shock) {
  if (shock.on_tariffs()) return &RouteRate::tariff;
  if (shock.kind == ShockKind::cut) return &RouteRate::excess_cost;
  if (shock.kind == ShockKind::cost) return &RouteRate::cost;
  if (shock.kind == ShockKind::export_tax) return &RouteRate::export_tax;
  if (shock.kind == ShockKind::embargo) return &RouteRate::open;
  return shock.kind == ShockKind::gravity_effect ? &RouteRate::gravity : nullptr;
}

}  // namespace dyntrade

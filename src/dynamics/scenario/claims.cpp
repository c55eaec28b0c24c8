#include "dynamics/scenario/claims.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace dyntrade {
namespace {

bool lists_some_products(const RouteRow& row) { return row.products && !row.products->covers_sector; }

bool is_narrower(const Claim& inner, const Claim& outer, std::size_t countries) {
  if (outer.is_inherited || (inner.is_inherited && outer.row->exporters.size() < countries)) return false;
  return breadth_of_claim(*inner.row) < breadth_of_claim(*outer.row) && lies_within(*inner.row, *outer.row) &&
         (lists_some_products(*inner.row) || !lists_some_products(*outer.row));
}

}  // namespace

std::size_t breadth_of_claim(const RouteRow& row) { return 2 * breadth(row) - (lists_some_products(row) ? 1 : 0); }

bool RivalRates::clash(const Claim& one, const Claim& other, std::span<const Claim> claims) const {
  const Piece &first = pieces_[one.piece], &second = pieces_[other.piece];
  const int start = std::max(first.start, second.start), end = std::min(first.end, second.end);
  if (first.written == second.written || first.shock().kind != second.shock().kind || first.since != second.since ||
      end < start)
    return false;
  if (one.size == other.size && first.shock().phase_in == second.shock().phase_in) return false;
  if (is_narrower(one, other, countries_.iso.size()) || is_narrower(other, one, countries_.iso.size())) return false;
  // A third shock settles it, if households know of that one as soon as they know of both.
  return std::ranges::none_of(claims, [&](const Claim& claim) {
    const Piece& third = pieces_[claim.piece];
    const Shock& shock = third.shock();
    if (third.start > start || third.end < end ||
        shock.announced > std::max(first.shock().announced, second.shock().announced))
      return false;
    if (shock.suspends(first.shock()) || shock.suspends(second.shock())) return shock.strength(start) == 1;
    const bool is_suspended =
        std::ranges::any_of(claims, [&](const Claim& pause) { return pieces_[pause.piece].shock().suspends(shock); });
    return shock.kind == first.shock().kind && third.since == first.since && !is_suspended &&
           is_narrower(claim, one, countries_.iso.size()) && is_narrower(claim, other, countries_.iso.size());
  });
}

void RivalRates::check(std::span<const Claim> claims, int importer, int exporter, int sector) {
  for (const Claim& one : claims) {
    const WrittenShock* first = pieces_[one.piece].written;
    if (!first->shock.replaces_rate()) continue;
    for (const Claim& other : claims) {
      const WrittenShock* second = pieces_[other.piece].written;
      if (second <= first || !clash(one, other, claims) || !refused_.emplace(first, second).second) continue;
      faults_.add(second->place,
                  fmt::format("{} sets the tariff on sales from {} to {}{} to {:g}%, and {} sets it to {:g}% from the "
                              "same year. Neither lies within the other; start one later, or add a shock for just the "
                              "routes that they share",
                              first->size_key, countries_.iso[exporter], countries_.iso[importer],
                              countries_.sectors.size() > 1 ? " in " + countries_.sectors[sector] : "", 100 * one.size,
                              second->size_key, 100 * other.size));
    }
  }
}

}  // namespace dyntrade

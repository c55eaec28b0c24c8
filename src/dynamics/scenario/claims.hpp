#pragma once

#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "data/routes/route_spans.hpp"
#include "dynamics/scenario/written_shock.hpp"

namespace dyntrade {

/// The rows of one written shock that hold through the same years, and that yield to the same other rows.
struct Piece {
  const WrittenShock* written = nullptr;
  /// `end` is RouteRow::for_ever for one that lasts. `since` is as Shock::since.
  int start = 1, end = RouteRow::for_ever, since = 1;
  /// For a tariff_level or a tariff_total. It is lower for a piece that lies within another.
  std::size_t breadth = 0;

  const Shock& shock() const { return written->shock; }
  auto order() const { return std::tuple(written, start, end, since, breadth); }
  bool operator<(const Piece& other) const { return order() < other.order(); }
};

/// What a piece says of the trade on one route of the data, in one sector or in one product of it.
struct Claim {
  /// The place in a list of pieces.
  int piece = 0;
  const RouteRow* row = nullptr;
  double size = 0;
  /// Whether the row's partner has no rate for this product, so that the world's or its union's holds.
  bool is_inherited = false;
};

/// As Piece::breadth. A list of some products is narrower than their sector.
std::size_t breadth_of_claim(const RouteRow& row);

/// Refuses two levels, or two totals, of which neither starts later and neither is the narrower.
class RivalRates {
 public:
  /// It refers to its arguments. `countries` are those of the data before any merging.
  RivalRates(const std::vector<Piece>& pieces, const CountryList& countries, Faults& faults)
      : pieces_(pieces), countries_(countries), faults_(faults) {}

  /// `claims` are all those on the same trade. Each pair of shocks is refused only once.
  void check(std::span<const Claim> claims, int importer, int exporter, int sector);

 private:
  bool clash(const Claim& one, const Claim& other, std::span<const Claim> claims) const;

  const std::vector<Piece>& pieces_;
  const CountryList& countries_;
  Faults& faults_;
  std::set<std::pair<const WrittenShock*, const WrittenShock*>> refused_;
};

}  // namespace dyntrade

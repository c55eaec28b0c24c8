#pragma once

#include "sectors/engine/formulas.hpp"
#include "sectors/solve/world_sums.hpp"

namespace dyntrade::sectors {

/// Sums over routes that are weighted by the buyers' past choices of supplier. The weights follow
///
///     ω_ij = kept × last year's ω_ij + F_ij a_i b_j,
///
/// and are not stored: each call works them out again, year by year, for a few importers at a time. Ranks that hold
/// later years wait for the weights of those few, so that all ranks work at once.
///
/// The arguments are a, b, a demand term z_i and a supply term y_j. The results are Σ_j T_ij ω_ij y_j for each table T
/// of `over_exporters`, and then Σ_i T_ij ω_ij z_i for each of `over_importers`. There are one or two of each.
class SupplierSums final : public Link {
 public:
  struct Tables {
    Routes feed;
    std::vector<Routes> over_exporters, over_importers;
  };
  /// `kept` is by sector, and `opening` has the weights before the first year. The layout must outlive it.
  SupplierSums(const Layout& layout, Tables tables, std::vector<double> kept, const RouteMatrices& opening);

  void evaluate(Arrays arguments, Arrays results) override;
  void differentiate(Arrays arguments, Arrays results) override;
  /// With the slopes of one year, a and b act as if they had been constant for ever; see Formulas::acting_slowly.
  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override;

  /// At the point last evaluated, one sector's [own importer, exporter] once so many of this rank's years have passed.
  Matrix weights_after(int sector, int years) const;
  /// Takes those weights from the end of the year before to the end of `year`.
  void advance(int sector, int year, Matrix& weights) const;

 private:
  /// A table, with one sector's values by [own importer, own year] and by [own year, exporter].
  struct Term {
    const RouteTable* table;
    View by_importer, by_exporter;
  };
  /// As FadingSums has them. The feed of the weights themselves starts from their opening values, and others from zero.
  struct Pass {
    std::vector<Term> feeds, importer_sums, exporter_sums;
  };
  /// The four arguments in one sector, or changes in them.
  struct Point {
    View a, b, demand, supply;
  };
  /// One year's slopes of a result, in the two arguments of the other party and in the one of its own.
  struct YearlySlopes {
    Routes by_trade, by_choice;
    Stack by_own_choice;
  };

  Point point(int sector) const;
  Term own_feed(int sector) const { return {tables_.feed.get(), point(sector).a, point(sector).b}; }
  /// [own year, exporter], from or to one sector of an array of own countries. Both are collective.
  void gather(const Array& own, int sector, View by_exporter) const;
  void add_to_owners(ConstView by_exporter, const Array& own, int sector) const;
  /// The sums that give the results from these demand and supply terms.
  Pass sums_into(Arrays results, const Array& by_exporter, int sector, const Point& terms) const;
  /// Takes some importers' weights through some own years, and adds to the pass's sums.
  void run(const Pass& pass, int sector, Slice importers, View carried, Slice years, int direction = 1) const;
  /// The same for all importers and years: from the weights that this rank began with, or from what the ranks before
  /// it in that direction pass on.
  void run_from_opening(const Pass& pass, int sector) const;
  void run_across_ranks(const Pass& pass, int sector, int direction, const View* opening = nullptr) const;
  void find_slopes_of(int year);

  const Layout& layout_;
  Tables tables_;
  std::vector<double> kept_;
  /// [sector, own importer, exporter], at this rank's first year.
  Stack opening_;
  /// The point last evaluated: [sector, own importer, own year] and [sector, own year, exporter].
  Stack a_, demand_, b_, supply_;
  /// By result.
  std::vector<YearlySlopes> slopes_;
  std::optional<int> year_of_slopes_;
};

/// Null where the formulas have none.
const SupplierSums* supplier_sums_in(const Formulas& formulas);

}  // namespace dyntrade::sectors

#include "sectors/engine/link.hpp"

#include <cmath>

namespace dyntrade::sectors {
namespace {

class ShiftInTime final : public Link {
 public:
  ShiftInTime(const Layout& layout, int years_ahead, Array beyond)
      : layout_(layout), years_ahead_(years_ahead), beyond_(beyond) {}

  void evaluate(Arrays arguments, Arrays results) override {
    set(results[0], 0);
    add_shifted(arguments[0], results[0], years_ahead_, beyond_);
  }
  void differentiate(Arrays arguments, Arrays results) override {
    set(results[0], 0);
    add_shifted(arguments[0], results[0], years_ahead_, single(zero_));
  }
  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override {
    if (!scope.year) add_shifted(results[0], arguments[0], -years_ahead_, single(zero_));
  }
  int years_ahead() const override { return years_ahead_; }

 private:
  void add_shifted(const Array& from, const Array& to, int ahead, const Array& beyond) const {
    const int last = from.columns - 1;
    Stack sent(from.countries, from.rows, 1), received(from.countries, from.rows, 1);
    set(sent, from.columns_in({ahead > 0 ? 0 : last, 1}));
    set(received, beyond);
    layout_.grid.shift(ahead > 0 ? RankGrid::Towards::past : RankGrid::Towards::future, sent.values(),
                       received.values());
    add(to.columns_in({ahead > 0 ? last : 0, 1}), received);
    if (last > 0) add(to.columns_in({ahead > 0 ? 0 : 1, last}), from.columns_in({ahead > 0 ? 1 : 0, last}));
  }

  const Layout& layout_;
  int years_ahead_;
  Array beyond_;
  double zero_ = 0;
};

class RunningTotal final : public Link {
 public:
  RunningTotal(const Layout& layout, Array opening, Array kept) : layout_(layout), opening_(opening), kept_(kept) {}

  void evaluate(Arrays arguments, Arrays results) override { add_up<1>(arguments[0], results[0], opening_); }
  void differentiate(Arrays arguments, Arrays results) override { add_up<1>(arguments[0], results[0], single(zero_)); }
  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override {
    if (!scope.year) add_up<-1>(results[0], arguments[0], single(zero_));
  }
  int years_ahead() const override { return -1; }
  bool accumulates() const override { return true; }

 private:
  /// Forward it sets `to`, and backward it adds to it. Each rank first adds up its own years, so that the ranks then
  /// wait for each other only to pass the totals on.
  template <int direction>
  void add_up(const Array& from, const Array& to, const Array& opening) const {
    const Communicator& ranks = layout_.grid.across_years();
    const auto towards = direction > 0 ? RankGrid::Towards::future : RankGrid::Towards::past;
    const int place = direction > 0 ? ranks.rank() : ranks.size() - 1 - ranks.rank();
    Stack totals(from.countries, from.rows, 1), passed_on(from.countries, from.rows, 1);
    set(passed_on, 0);
    const bool passes_on = place + 1 < ranks.size();
    if (passes_on) sweep<direction, false>(from, to, passed_on);
    layout_.grid.receive(towards, totals.values());
    if (place == 0) set(totals, opening);
    for (int i = 0; i < from.countries && passes_on; ++i) {
      for (int s = 0; s < from.rows; ++s)
        passed_on(i, s, 0) += std::pow(kept_(i, s, 0), from.columns) * totals(i, s, 0);
    }
    layout_.grid.send(towards, passed_on.values());
    sweep<direction, true>(from, to, totals);
  }

  template <int direction, bool writes>
  void sweep(const Array& from, const Array& to, const Array& totals) const {
    for (int i = 0; i < from.countries; ++i) {
      for (int s = 0; s < from.rows; ++s) {
        const double* const changes = &from(i, s, 0);
        double* const result = &to(i, s, 0);
        const double kept = kept_(i, s, 0);
        double total = totals(i, s, 0);
        for (int step = 0, t = direction > 0 ? 0 : from.columns - 1; step < from.columns; ++step, t += direction) {
          if constexpr (writes) result[t] = direction > 0 ? total : result[t] + total;
          total = (kept == 1 ? total : kept * total) + changes[t];
        }
        totals(i, s, 0) = total;
      }
    }
  }

  const Layout& layout_;
  Array opening_, kept_;
  double zero_ = 0;
};

}  // namespace

std::unique_ptr<Link> running_total(const Layout& layout, Array opening, Array kept) {
  return std::make_unique<RunningTotal>(layout, opening, kept);
}

std::unique_ptr<Link> shift_in_time(const Layout& layout, int years_ahead, Array beyond) {
  return std::make_unique<ShiftInTime>(layout, years_ahead, beyond);
}

}  // namespace dyntrade::sectors

#include "sectors/engine/link.hpp"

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

}  // namespace

std::unique_ptr<Link> shift_in_time(const Layout& layout, int years_ahead, Array beyond) {
  return std::make_unique<ShiftInTime>(layout, years_ahead, beyond);
}

}  // namespace dyntrade::sectors

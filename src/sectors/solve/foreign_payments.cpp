#include "sectors/solve/foreign_payments.hpp"

#include "sectors/solve/supplier_sums.hpp"

namespace dyntrade::sectors {
namespace {

class AssumedSlope final : public Link {
 public:
  explicit AssumedSlope(const double& slope) : slope_(slope) {}

  void differentiate(Arrays /*arguments*/, Arrays results) override { set(results[0], 0); }
  void add_transposed(Arrays results, Arrays arguments, const Scope& scope) override {
    if (scope.each_country_alone) add(arguments[0], results[0], slope_);
  }

 private:
  const double& slope_;
};

}  // namespace

Value ForeignPayments::assumed_term(const Value& log_gdp) const {
  return log_gdp.formulas->apply(std::make_unique<AssumedSlope>(assumed_slope), {log_gdp})[0];
}

std::vector<int> ForeignPayments::kept() const {
  std::vector<int> nodes;
  for (const Value& value : {supply, demand, gdp, transfers}) {
    if (value.formulas != nullptr) nodes.push_back(value.node);
  }
  return nodes;
}

void ForeignPayments::for_goods(const FormulaSystem& system, const std::vector<int>& years, const UseYear& use) const {
  const Layout& layout = system.layout();
  const int own = layout.countries.count;
  Stack supplies(layout.all_countries, layout.sectors, 1);
  Matrix payments(own, layout.all_countries), routes(own, layout.all_countries);
  const SupplierSums* slow = supplier_sums_in(system.formulas());
  RouteMatrices weights(layout.sectors);
  std::optional<int> latest;
  for (const int t : years) {
    set(supplies.countries_in(layout.countries), system.value(supply.node).columns_in({t, 1}));
    layout.share_with_all(supplies);
    const Matrix by_sector = Matrix::Map(supplies.data, layout.all_countries, layout.sectors).transpose();
    payments.setZero();
    for (int s = 0; s < layout.sectors; ++s) {
      if (slow != nullptr && latest == t - 1) {
        slow->advance(s, t, weights[s]);
      } else if (slow != nullptr) {
        weights[s] = slow->weights_after(s, t + 1);
      }
      for (const Routes& table : tables) {
        table->copy_rows(s, {0, own}, t, view_of(routes));
        if (slow != nullptr) routes.array() *= weights[s].array();
        for (int i = 0; i < own; ++i)
          payments.row(i) += system.value(demand.node)(i, s, t) * routes.row(i).cwiseProduct(by_sector.row(s));
      }
    }
    latest = t;
    use(t, payments);
  }
}

}  // namespace dyntrade::sectors

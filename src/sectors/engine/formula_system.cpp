#include "sectors/engine/formula_system.hpp"

#include "base/error.hpp"
#include "sectors/engine/preconditioner.hpp"
#include "sectors/engine/recursive_preconditioner.hpp"

namespace dyntrade::sectors {

void FormulaSystem::complete(std::vector<Period> periods, std::vector<int> kept) {
  periods_ = std::move(periods);
  const std::vector<Node> nodes = with_short_cuts(formulas_);
  jacobian_.emplace(layout_, nodes, formulas_.unknowns(), formulas_.equations(), layout_.years.count);
  const std::vector<int> for_preconditioner = links_years_by_sector(formulas_)
                                                  ? year_slopes_.emplace(formulas_, nodes).kept()
                                                  : blocks_.emplace(formulas_, nodes).kept();
  for (const std::vector<int>& more : {jacobian_->slopes(), for_preconditioner})
    kept.insert(kept.end(), more.begin(), more.end());
  values_.emplace(formulas_, formulas_.equations(), kept);
}

void FormulaSystem::factor() {
  if (!preconditioner_ && blocks_) preconditioner_ = std::make_unique<Preconditioner>(formulas_, *blocks_, periods_);
  if (!preconditioner_) preconditioner_ = std::make_unique<RecursivePreconditioner>(formulas_, *year_slopes_, periods_);
  preconditioner_->factor(*values_);
}

Buffer FormulaSystem::scatter(const Table& part) const {
  ranks().on_root([&] {
    if (part.rows() == layout_.all_years && part.columns() == layout_.all_countries * layout_.rows()) return;
    throw InputError(
        "the checkpoint is of another number of countries, sectors or years: remove it, or use another folder");
  });
  return layout_.scatter_unknowns(part);
}

}  // namespace dyntrade::sectors

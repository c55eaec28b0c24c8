#pragma once

#include <map>

#include "sweep/sweep_folder.hpp"

namespace dyntrade {

/// A release may correct what an input means, and the identity of a sweep cannot show that. So where another build of
/// the program began the folder, some of its saved cases are solved again, and it goes on only if they come out the
/// same. Nothing here is collective.
class EarlierWork {
 public:
  /// `identity` is that of this run. The folder must outlive this object.
  EarlierWork(const SweepFolder& folder, const Identity& identity);

  /// The cases to solve again. For each key, they include the first and the last converged case with each of its texts,
  /// and with each of its numbers or, if there are many, the lowest and the highest.
  const std::vector<std::int64_t>& cases() const { return numbers_; }
  /// False for a case that is none of those. Throws InputError for one that differs from what was saved. After the last
  /// it leaves a note in the folder, which spares later runs of this build the work.
  bool confirms(const CaseRecord& solved);
  bool is_confirmed() const { return saved_.empty(); }

 private:
  const SweepFolder& folder_;
  std::filesystem::path note_;
  std::vector<std::int64_t> numbers_;
  std::size_t failures_ = 0;
  /// Those that are still to be confirmed.
  std::map<std::int64_t, CaseRecord> saved_;
};

}  // namespace dyntrade

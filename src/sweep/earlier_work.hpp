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

  /// The cases to solve again. For each swept key there is one with each file that it names, one each with its lowest
  /// and its highest number, and one each with up to four of its other texts.
  const std::vector<std::int64_t>& cases() const { return numbers_; }
  /// False for a case that is none of those. Throws InputError for one that differs from what was saved. After the last
  /// it leaves a note in the folder, which spares later runs of this build the work.
  bool confirms(const CaseRecord& solved);
  bool is_confirmed() const { return saved_.empty(); }
  /// For a run that stops halfway through. Without it, jobs shorter than the check would never get past it.
  void save_progress() const;

 private:
  /// `cases` is the number of a case, or "all".
  std::filesystem::path note_on(const std::string& cases) const;
  void leave_note(const std::string& cases) const;

  const SweepFolder& folder_;
  /// Stands for this build with these inputs.
  std::string run_;
  std::vector<std::int64_t> numbers_, agreed_;
  std::size_t chosen_count_ = 0, failures_ = 0;
  /// Those that are still to be confirmed.
  std::map<std::int64_t, CaseRecord> saved_;
};

}  // namespace dyntrade

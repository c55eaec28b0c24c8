#include "sweep/sweep_folder.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <map>
#include <random>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/atomic_file.hpp"
#include "files/folder_owner.hpp"

namespace dyntrade {
namespace {

namespace fs = std::filesystem;

struct PartSize {
  std::size_t cases, bytes;
};
/// A smaller part is written again with the next cases, so that frequent saves do not make a file for each.
constexpr PartSize small_part{128, std::size_t{4} << 20};
constexpr PartSize full_part{512, std::size_t{64} << 20};

fs::path checkpoint_folder(const fs::path& folder) { return folder / "checkpoint"; }
fs::path plan_file(const fs::path& folder) { return checkpoint_folder(folder) / "plan.h5"; }

bool present(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored);
}

/// Oldest first.
std::vector<fs::path> list_parts(const fs::path& folder) {
  std::vector<fs::path> parts;
  if (!present(checkpoint_folder(folder))) return parts;
  for (const fs::directory_entry& entry : fs::directory_iterator(checkpoint_folder(folder))) {
    const std::string name = entry.path().filename();
    if (name.starts_with("part-") && name.ends_with(".h5")) parts.push_back(entry.path());
  }
  std::ranges::sort(parts);
  return parts;
}

Shard shard_of(const fs::path& part) {
  int index = 0;
  int count = 0;
  const bool named = std::sscanf(part.filename().c_str(), "part-%*[0-9]-%*[0-9a-f]-%9d-of-%9d", &index, &count) == 2;
  return named && count > 0 ? Shard{index, count} : Shard{};
}

/// Calls `use` with the file open, once it is known to belong to the plan.
void with_file(const fs::path& file, const SweepPlan& plan, const std::function<void(const CaseFileReader&)>& use) {
  const auto attempt = [&] {
    const CaseFileReader reader(file);
    plan.identity.require_same(reader.plan().identity, file, "It is not from this sweep");
    if (reader.plan().layout != plan.layout || reader.plan().keys.size() != plan.keys.size()) {
      throw InputError(file.string() + " has other columns than this sweep");
    }
    use(reader);
  };
  try {
    attempt();
  } catch (const InputError&) {
    // On NFS, a file that another node replaces while we read it looks damaged.
    try {
      attempt();
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}. If you move it out of the folder, `dyntrade sweep` makes good its cases", error.what()));
    }
  }
}

struct Source {
  fs::path file;
  std::int64_t first = 0, last = 0, cases = 0, rows = 0;
};

std::vector<Source> find_sources(const SweepFolder& folder, Shard shard) {
  std::vector<fs::path> files = list_parts(folder.path());
  // The tasks of a large array must not all read each other's files.
  std::erase_if(files, [&](const fs::path& part) {
    const Shard other = shard_of(part);
    return other.count == shard.count && other.index != shard.index;
  });
  if (present(folder.merged_file())) files.insert(files.begin(), folder.merged_file());
  std::vector<Source> sources;
  for (const fs::path& file : files) {
    with_file(file, folder.plan(), [&](const CaseFileReader& reader) {
      const std::int64_t cases = reader.cases();
      if (cases > 0) sources.push_back({file, reader.number(0), reader.number(cases - 1), cases, reader.rows()});
    });
  }
  return sources;
}

/// How many case numbers a batch spans. It is wider where many shards interleave, as each batch opens a file of each.
std::int64_t batch_width(std::span<const Source> sources, bool with_rows) {
  constexpr std::int64_t rows_in_batch = 25'000;
  std::int64_t rows_a_case = 8;
  std::int64_t shards = 1;
  for (const Source& source : sources) {
    if (with_rows) rows_a_case = std::max(rows_a_case, source.rows / source.cases);
    shards = std::max(shards, shard_of(source.file).count);
  }
  return (1 + rows_in_batch / rows_a_case) * std::clamp<std::int64_t>(shards / 8, 1, 64);
}

}  // namespace

SweepFolder SweepFolder::claim(const fs::path& folder, const SweepPlan& plan) {
  check_folder_for("sweep", folder);
  // Every file of a folder has the plan that it began with, even where this release would record more.
  const auto same_plan_in = [&](const fs::path& file) {
    SweepPlan saved = CaseFileReader(file).plan();
    plan.identity.require_same(saved.identity, "the sweep in " + folder.string(),
                               "Restore those to go on with it, or choose another --out");
    SweepPlan kept = plan;
    kept.identity = std::move(saved.identity);
    kept.begun_by = saved.begun_by;
    return kept;
  };
  if (!present(plan_file(folder))) {
    SweepPlan first = plan;
    if (const auto parts = list_parts(folder); !parts.empty()) first = same_plan_in(parts[0]);
    if (present(folder / "sweep.h5")) first = same_plan_in(folder / "sweep.h5");
    write_unless_present(plan_file(folder), CaseFileWriter(first).finish());
  }
  return {folder, same_plan_in(plan_file(folder))};
}

std::optional<Identity> SweepFolder::saved_identity(const fs::path& folder) {
  for (const fs::path& file : {plan_file(folder), folder / "sweep.h5"}) {
    if (present(file)) return CaseFileReader(file).plan().identity;
  }
  const std::vector<fs::path> parts = list_parts(folder);
  return parts.empty() ? std::nullopt : std::optional(CaseFileReader(parts[0]).plan().identity);
}

SweepFolder SweepFolder::open(const fs::path& folder) {
  for (const fs::path& file : {plan_file(folder), folder / "sweep.h5"}) {
    if (present(file)) return {folder, CaseFileReader(file).plan()};
  }
  throw InputError(
      fmt::format("{} holds no sweep: name the folder that `dyntrade sweep` had as --out", folder.string()));
}

fs::path SweepFolder::new_part(Shard shard) const {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  std::random_device random;
  return checkpoint_folder(path_) / fmt::format("part-{:014}-{:08x}{:08x}-{}-of-{}.h5",
                                                std::chrono::duration_cast<std::chrono::milliseconds>(now).count(),
                                                random(), random(), shard.index, shard.count);
}

std::set<std::int64_t> SweepFolder::shard_counts() const {
  std::set<std::int64_t> counts;
  for (const fs::path& part : list_parts(path_)) counts.insert(shard_of(part).count);
  return counts;
}

void SweepFolder::read(Shard shard, bool with_rows, const std::function<void(const Batch&)>& use) const {
  const std::vector<Source> sources = find_sources(*this, shard);
  const std::int64_t width = batch_width(sources, with_rows);
  for (std::int64_t begin = 0; begin < plan_.case_count; begin += width) {
    std::map<std::int64_t, std::pair<CaseRecord, const Source*>> chosen;
    for (const Source& source : sources) {
      if (source.last < begin || source.first >= begin + width) continue;
      with_file(source.file, plan_, [&](const CaseFileReader& reader) {
        for (CaseRecord& record : reader.read(begin, begin + width, with_rows)) {
          if (!shard.holds(record.number)) continue;
          const auto [entry, is_new] = chosen.try_emplace(record.number);
          if (is_new || !entry->second.first.converged()) entry->second = {std::move(record), &source};
        }
      });
    }
    Batch batch;
    for (auto& [number, choice] : chosen) {
      batch.records.push_back(std::move(choice.first));
      batch.sources.push_back(choice.second->file);
    }
    if (!batch.records.empty()) use(batch);
  }
}

void PartWriter::add(CaseRecord record) {
  bytes_ += record.output.values.values().size_bytes() + record.output.labels.size() * sizeof(std::string);
  for (const NamedArray& path : record.output.paths) bytes_ += path.values.values().size_bytes();
  records_.push_back(std::move(record));
  if (records_.size() >= full_part.cases || bytes_ >= full_part.bytes) save();
}

void PartWriter::save() {
  if (!has_unsaved()) return;
  if (saved_ == 0) file_ = folder_.new_part(shard_);
  std::ranges::sort(records_, {}, &CaseRecord::number);
  CaseFileWriter writer(folder_.plan());
  writer.append(records_);
  write_atomically(file_, writer.finish());
  if (records_.size() >= small_part.cases || bytes_ >= small_part.bytes) {
    records_.clear();
    bytes_ = 0;
  }
  saved_ = records_.size();
}

}  // namespace dyntrade

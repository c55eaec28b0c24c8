#include "parallel/heap.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <new>

#include <sys/resource.h>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define DYNTRADE_TUNABLE_HEAP
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace dyntrade {
namespace {

#ifdef DYNTRADE_TUNABLE_HEAP
/// The end of the heap as far as huge pages have been asked for; null until the heap is tuned.
char* advised_end = nullptr;

void advise_new_heap() {
  char* const end = static_cast<char*>(sbrk(0));
  if (advised_end == nullptr || end <= advised_end) return;
  char* const start = advised_end - reinterpret_cast<std::uintptr_t>(advised_end) % sysconf(_SC_PAGESIZE);
  madvise(start, end - start, MADV_HUGEPAGE);
  advised_end = end;
}
#else
void advise_new_heap() {}
#endif

}  // namespace

bool address_space_is_limited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

void tune_heap() {
#ifdef DYNTRADE_TUNABLE_HEAP
  if (address_space_is_limited()) return;  // growing in large steps would waste what there is
  constexpr int growth = 64 << 20;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_TOP_PAD, growth);
  advised_end = static_cast<char*>(sbrk(0));
  // Grow once now, so that ordinary allocations get huge pages from the start.
  void* volatile first = allocate_aligned(growth / 4);
  free_aligned(first);
#endif
}

// Not posix_memalign: glibc cannot reuse its blocks for requests of the same size, so a sweep's heap would keep
// growing.
void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  auto* const block = static_cast<unsigned char*>(::operator new(bytes + cache_line));
  advise_new_heap();
  const std::size_t skipped = cache_line - reinterpret_cast<std::uintptr_t>(block) % cache_line;
  block[skipped - 1] = static_cast<unsigned char>(skipped);
  return block + skipped;
}

void zero_on_first_use(std::span<double> values) {
#ifdef DYNTRADE_TUNABLE_HEAP
  // Whole huge pages only, since dropping a part of one would split it.
  constexpr std::size_t page = (2U << 20U) / sizeof(double);
  const std::size_t head = page - reinterpret_cast<std::uintptr_t>(values.data()) / sizeof(double) % page;
  if (values.size() >= head + page) {
    std::memset(values.data(), 0, head * sizeof(double));
    for (values = values.subspan(head); values.size() >= page; values = values.subspan(page)) {
      // A page that is in memory already is cleared sooner than it is dropped and obtained again.
      unsigned char state = 0;
      const bool in_memory = mincore(values.data(), 1, &state) == 0 && (state & 1U) != 0;
      if (in_memory || madvise(values.data(), page * sizeof(double), MADV_DONTNEED) != 0)
        std::memset(values.data(), 0, page * sizeof(double));
    }
  }
#endif
  std::memset(values.data(), 0, values.size_bytes());
}

void free_aligned(void* memory) noexcept {
  auto* const start = static_cast<unsigned char*>(memory);
  ::operator delete(start - start[-1]);
}

}  // namespace dyntrade

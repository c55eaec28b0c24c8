#pragma once

#include <cstddef>
#include <span>

namespace dyntrade {

/// Whether `ulimit -v` or `ulimit -d` is in force.
bool address_space_is_limited();

/// Makes the process keep the memory that it frees, and take it in huge pages. Fresh small pages cost a solve a
/// third of its time. It affects the whole process, so the program calls it and the library does not.
void tune_heap();

/// Memory on a cache line's boundary, so that no vector load straddles two.
void* allocate_aligned(std::size_t bytes);
void free_aligned(void* memory) noexcept;

/// Sets the values to zero. Where the system allows, their pages take no memory until they are next touched.
void zero_on_first_use(std::span<double> values);

}  // namespace dyntrade

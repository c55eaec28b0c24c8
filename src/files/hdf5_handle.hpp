#pragma once

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

#include <hdf5.h>

namespace dyntrade::hdf5 {

/// Owns any HDF5 identifier. For the reader's and the writer's source files alone.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }

  operator hid_t() const { return id_; }
  bool valid() const { return id_ >= 0; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// We report faults ourselves, in one line.
inline void silence_error_stack() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

/// Locks fail on some Lustre and NFS mounts, and our files never change once they have their name.
inline Handle access_without_locks() {
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  Handle properties(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(properties, false, true);
#else
  // These releases have only the variable, which they read each time that they open a file.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
  Handle properties(H5Pcreate(H5P_FILE_ACCESS));
#endif
  return properties;
}

/// Selects `count` values of an array of any shape, from the one at `first` in row-major order. HDF5 selects boxes, so
/// the run is cut into the fewest of them.
inline void select_run(hid_t space, hsize_t first, hsize_t count) {
  const auto dimensions = static_cast<std::size_t>(H5Sget_simple_extent_ndims(space));
  std::vector<hsize_t> extents(dimensions), start(dimensions), box(dimensions);
  H5Sget_simple_extent_dims(space, extents.data(), nullptr);
  H5Sselect_none(space);
  while (count > 0) {
    hsize_t stride = 1, values = 1;
    for (std::size_t d = dimensions; d-- > 0; stride *= extents[d]) {
      start[d] = first / stride % extents[d];
      // The box can grow along this dimension only if it spans all the later ones.
      box[d] = values == stride ? std::min(extents[d] - start[d], count / stride) : 1;
      values *= box[d];
    }
    H5Sselect_hyperslab(space, H5S_SELECT_OR, start.data(), nullptr, box.data(), nullptr);
    first += values;
    count -= values;
  }
}

/// Strings of any length, which h5py and R read as their own.
inline Handle string_type(H5T_cset_t encoding = H5T_CSET_UTF8) {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, encoding);
  return type;
}

}  // namespace dyntrade::hdf5

#pragma once

#include <cstdlib>
#include <utility>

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

/// Strings of any length, which h5py and R read as their own.
inline Handle string_type(H5T_cset_t encoding = H5T_CSET_UTF8) {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, encoding);
  return type;
}

}  // namespace dyntrade::hdf5

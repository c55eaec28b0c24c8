#pragma once

#include <new>
#include <span>
#include <stdexcept>
#include <string>

// A PETSc that was configured without a C++ compiler lacks these two, which its headers need in C++.
#include <petscconf.h>
#ifndef PETSC_FUNCTION_NAME_CXX
#define PETSC_FUNCTION_NAME_CXX __func__
#endif
#ifndef PETSC_CXX_RESTRICT
#define PETSC_CXX_RESTRICT __restrict
#endif

#include <petscsnes.h>

namespace dyntrade {

/// PETSC_SUCCESS, which arrives only in 3.19. With strict error codes a plain 0 does not compile.
inline constexpr auto petsc_success = static_cast<PetscErrorCode>(0);

/// Other ranks may not know of the failure, so this is no collective Error.
inline void check(PetscErrorCode code, const char* detail = "") {
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  if (code != 0) throw std::runtime_error("PETSc failed with error " + std::to_string(code) + " " + detail);
}

/// Makes a call to PETSc. If that fails, PETSc's message is left in `objection` instead of being printed.
template <class Call>
PetscErrorCode call_quietly(Call call, std::string& objection) {
  const auto keep_first = [](MPI_Comm, int, const char*, const char*, PetscErrorCode code, PetscErrorType type,
                             const char* message, void* kept) {
    if (type == PETSC_ERROR_INITIAL && message != nullptr) *static_cast<std::string*>(kept) = message;
    return code;
  };
  check(PetscPushErrorHandler(keep_first, &objection));
  const PetscErrorCode code = call();
  check(PetscPopErrorHandler());
  return code;
}

template <class Object, PetscErrorCode (*Destroy)(Object*)>
class PetscHandle {
 public:
  PetscHandle() = default;
  ~PetscHandle() {
    if (PetscFinalizeCalled == PETSC_FALSE) static_cast<void>(Destroy(&object_));
  }
  PetscHandle(const PetscHandle&) = delete;
  PetscHandle& operator=(const PetscHandle&) = delete;

  operator Object() const { return object_; }
  /// For PETSc's functions that create an object.
  Object* out() { return &object_; }

 private:
  Object object_ = nullptr;
};

using VecHandle = PetscHandle<Vec, VecDestroy>;
using MatHandle = PetscHandle<Mat, MatDestroy>;
using ContainerHandle = PetscHandle<PetscContainer, PetscContainerDestroy>;
using KspHandle = PetscHandle<KSP, KSPDestroy>;
using SnesHandle = PetscHandle<SNES, SNESDestroy>;

/// This rank's entries of a Vec, for as long as the object lives.
template <class Entry, PetscErrorCode (*Get)(Vec, Entry**), PetscErrorCode (*Restore)(Vec, Entry**)>
class VecEntries {
 public:
  explicit VecEntries(Vec vector) : vector_(vector) { check(Get(vector, &entries_)); }
  ~VecEntries() { static_cast<void>(Restore(vector_, &entries_)); }
  VecEntries(const VecEntries&) = delete;
  VecEntries& operator=(const VecEntries&) = delete;

  operator Entry*() const { return entries_; }

 private:
  Vec vector_;
  Entry* entries_ = nullptr;
};

using VecReader = VecEntries<const double, VecGetArrayRead, VecRestoreArrayRead>;
using VecWriter = VecEntries<double, VecGetArrayWrite, VecRestoreArrayWrite>;

}  // namespace dyntrade

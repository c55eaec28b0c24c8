#pragma once

#include <cstddef>

// The Fortran BLAS and LAPACK routines in use. Arrays are column-major. Fortran takes the length of each character
// argument after all the others; the defaults supply it. Do not include this beside PETSc's petscblaslapack.h.
extern "C" {

void dgemm_(const char* transa, const char* transb, const int* m, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* b, const int* ldb, const double* beta, double* c,
            const int* ldc, std::size_t = 1, std::size_t = 1);
void dgemv_(const char* trans, const int* m, const int* n, const double* alpha, const double* a, const int* lda,
            const double* x, const int* incx, const double* beta, double* y, const int* incy, std::size_t = 1);
void dtrsm_(const char* side, const char* uplo, const char* transa, const char* diag, const int* m, const int* n,
            const double* alpha, const double* a, const int* lda, double* b, const int* ldb, std::size_t = 1,
            std::size_t = 1, std::size_t = 1, std::size_t = 1);

void dgbtrf_(const int* m, const int* n, const int* kl, const int* ku, double* ab, const int* ldab, int* ipiv,
             int* info);
void dgbtrs_(const char* trans, const int* n, const int* kl, const int* ku, const int* nrhs, const double* ab,
             const int* ldab, const int* ipiv, double* b, const int* ldb, int* info, std::size_t = 1);
void dgetrf_(const int* m, const int* n, double* a, const int* lda, int* ipiv, int* info);
void dgetrs_(const char* trans, const int* n, const int* nrhs, const double* a, const int* lda, const int* ipiv,
             double* b, const int* ldb, int* info, std::size_t = 1);
void dlaswp_(const int* n, double* a, const int* lda, const int* k1, const int* k2, const int* ipiv, const int* incx);
void dgelsy_(const int* m, const int* n, const int* nrhs, double* a, const int* lda, double* b, const int* ldb,
             int* jpvt, const double* rcond, int* rank, double* work, const int* lwork, int* info);

void dgeev_(const char* jobvl, const char* jobvr, const int* n, double* a, const int* lda, double* wr, double* wi,
            double* vl, const int* ldvl, double* vr, const int* ldvr, double* work, const int* lwork, int* info,
            std::size_t = 1, std::size_t = 1);
void dsyevd_(const char* jobz, const char* uplo, const int* n, double* a, const int* lda, double* w, double* work,
             const int* lwork, int* iwork, const int* liwork, int* info, std::size_t = 1, std::size_t = 1);
void dgges_(const char* jobvsl, const char* jobvsr, const char* sort,
            int (*selctg)(const double*, const double*, const double*), const int* n, double* a, const int* lda,
            double* b, const int* ldb, int* sdim, double* alphar, double* alphai, double* beta, double* vsl,
            const int* ldvsl, double* vsr, const int* ldvsr, double* work, const int* lwork, int* bwork, int* info,
            std::size_t = 1, std::size_t = 1, std::size_t = 1);
void dtgsen_(const int* ijob, const int* wantq, const int* wantz, const int* select, const int* n, double* a,
             const int* lda, double* b, const int* ldb, double* alphar, double* alphai, double* beta, double* q,
             const int* ldq, double* z, const int* ldz, int* m, double* pl, double* pr, double* dif, double* work,
             const int* lwork, int* iwork, const int* liwork, int* info);
}

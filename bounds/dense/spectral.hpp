#pragma once

// Dense symmetric linear algebra for the SDP solver. Matrices come and go as packed upper triangles, row by row.

#include <memory>
#include <span>

#include "bounds/dense/crew.hpp"
#include "bounds/dense/matrix.hpp"
#include "common/stop.hpp"

namespace bnbstab {

inline size_t packed_size(int order) {
    return size_t(order) * (order + 1) / 2;
}

// Needs row <= column.
inline size_t packed_index(int order, int row, int column) {
    return size_t(row) * (2 * order - row - 1) / 2 + column;
}

enum class Precision { single, full };

// A workspace for one order and precision.
class Spectral {
public:
    virtual ~Spectral() = default;

    // The nearest positive semidefinite matrix, to about 1e-6 (single) or 1e-11 (full) of the norm. The two
    // spans may be the same.
    virtual void project(std::span<const double> matrix, std::span<double> projection, Crew& crew,
                         const Stop& stop) = 0;

    // An estimate of max(0, −smallest eigenvalue), to the same accuracy.
    virtual double negative_part(std::span<const double> matrix, const Stop& stop) = 0;
};

std::unique_ptr<Spectral> make_spectral(int order, Precision precision);

// The upper triangular R with RᵀR = matrix + shift·I, or false when a pivot is not positive.
bool cholesky(int order, std::span<const double> matrix, double shift, Matrix<double>& factor, const Stop& stop);

// The inverse of an upper triangular matrix.
Matrix<double> invert_triangle(int order, const Matrix<double>& factor, const Stop& stop);

}  // namespace bnbstab

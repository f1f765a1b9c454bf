#include "bounds/dense/spectral.hpp"

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(std::unique_ptr<Spectral> make_spectral(int, Precision))
BNBSTAB_DECLARE_KERNEL(bool cholesky(int, std::span<const double>, double, Matrix<double>&, const Stop&))
BNBSTAB_DECLARE_KERNEL(Matrix<double> invert_triangle(int, const Matrix<double>&, const Stop&))

std::unique_ptr<Spectral> make_spectral(int order, Precision precision) {
    return BNBSTAB_DISPATCH(make_spectral(order, precision));
}

bool cholesky(int order, std::span<const double> matrix, double shift, Matrix<double>& factor, const Stop& stop) {
    return BNBSTAB_DISPATCH(cholesky(order, matrix, shift, factor, stop));
}

Matrix<double> invert_triangle(int order, const Matrix<double>& factor, const Stop& stop) {
    return BNBSTAB_DISPATCH(invert_triangle(order, factor, stop));
}

}  // namespace bnbstab

#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <vector>

#include "bounds/dense/spectral.hpp"
#include "common/isa.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

#include "bounds/dense/simd.inc"

#include "bounds/dense/resolvents.inc"
#include "bounds/dense/tridiagonal.inc"

template <class T>
class Workspace final : public Spectral {
public:
    explicit Workspace(int order) : n_(order), matrix_(order, order), tridiagonal_(order), resolvents_(order) {}

    void project(std::span<const double> matrix, std::span<double> projection, Crew& crew, const Stop& stop) override {
        [[maybe_unused]] FlushSubnormals flush;
        const double scale = reduce(matrix, stop);
        resolvents_.positive_part(tridiagonal_.diagonal.data(), tridiagonal_.beside.data(), norm(), matrix_, crew,
                                  stop);
        tridiagonal_.transform_back(matrix_, crew, stop);
        for (int i = 0; i < n_; ++i) {
            double* row = projection.data() + packed_index(n_, i, 0);
            for (int j = i; j < n_; ++j)
                row[j] = scale * matrix_[i][j];
        }
    }

    double negative_part(std::span<const double> matrix, const Stop& stop) override {
        [[maybe_unused]] FlushSubnormals flush;
        const double scale = reduce(matrix, stop);
        // Bisection on a logarithmic scale: the answer is often many orders below the norm.
        constexpr int bisection_steps = 14, below_precision = 64;
        double enough = norm(), too_little = enough * std::numeric_limits<T>::epsilon() / below_precision;
        for (int step = 0; step < bisection_steps; ++step) {
            const double middle = std::sqrt(enough * too_little);
            (is_positive_definite(middle) ? enough : too_little) = middle;
        }
        return scale * enough;
    }

private:
    // Tridiagonalises the matrix divided by its largest entry, which is returned.
    double reduce(std::span<const double> matrix, const Stop& stop) {
        double largest = 1e-100;
#pragma omp simd reduction(max : largest)
        for (size_t p = 0; p < matrix.size(); ++p)
            largest = largest > std::abs(matrix[p]) ? largest : std::abs(matrix[p]);
        const double inverse = 1 / largest;
        for (int i = n_; i < round_up(n_, Matrix<T>::padding); ++i)
            std::fill_n(matrix_[i], matrix_.stride(), T(0));
        for (int i = 0; i < n_; ++i) {
            const double* row = matrix.data() + packed_index(n_, i, 0);
            for (int j = i; j < n_; ++j)
                matrix_[j][i] = T(inverse * row[j]);
            for (int j = i + 1; j < round_up(i + 1, lanes<T>); ++j)
                matrix_[i][j] = j < n_ ? matrix_[j][i] : 0;
        }
        tridiagonal_.reduce(matrix_, stop);
        return largest;
    }

    // Gershgorin's bound.
    double norm() const {
        const auto &diagonal = tridiagonal_.diagonal, &beside = tridiagonal_.beside;
        double bound = 1;
        for (int i = 0; i < n_; ++i)
            bound = std::max(bound, std::abs(diagonal[i]) + std::abs(beside[i]) + std::abs(beside[i + 1]));
        return bound;
    }

    bool is_positive_definite(double shift) const {
        double pivot = 1;
        for (int i = 0; i < n_ && pivot > 0; ++i)
            pivot = tridiagonal_.diagonal[i] + shift - tridiagonal_.beside[i] * tridiagonal_.beside[i] / pivot;
        return pivot > 0;
    }

    int n_;
    Matrix<T> matrix_;
    Tridiagonal<T> tridiagonal_;
    Resolvents<T> resolvents_;
};

}  // namespace

std::unique_ptr<Spectral> make_spectral(int order, Precision precision) {
    if (precision == Precision::single)
        return std::unique_ptr<Spectral>(new Workspace<float>(order));
    return std::unique_ptr<Spectral>(new Workspace<double>(order));
}

bool cholesky(int order, std::span<const double> matrix, double shift, Matrix<double>& factor, const Stop& stop) {
    constexpr int panel = 8;
    const size_t stride = factor.stride();
    factor.clear();
    for (int first = 0; first < order; first += panel) {
        if (first > unpolled_order)
            stop.check();
        const int end = std::min(order, first + panel), width = order - first;
        for (int i = first; i < end; ++i) {
            std::copy_n(matrix.data() + packed_index(order, i, i), order - i, factor[i] + i);
            factor[i][i] += shift;
        }
        const double* done = factor[0] + first;
        subtract_product<double>(end - first, width, first, {done, 1, stride}, done, stride, factor[first] + first,
                                 stride);
        for (int i = first; i < end; ++i) {
            for (int k = first; k < i; ++k)
                add_multiple(factor[i] + first, -factor[k][i], factor[k] + first, width);
            if (!(factor[i][i] > 0))
                return false;
            const double root = std::sqrt(factor[i][i]);
            for (int j = first; j < order; ++j)
                factor[i][j] = j < i ? 0 : factor[i][j] / root;
        }
    }
    return true;
}

Matrix<double> invert_triangle(int order, const Matrix<double>& factor, const Stop& stop) {
    Matrix<double> inverse(order, order);
    for (int i = order - 1; i >= 0; --i) {
        if (i % 32 == 31)
            stop.check();
        inverse[i][i] = 1 / factor[i][i];
        for (int k = i + 1; k < order; ++k) {
            const int first = k / lanes<double> * lanes<double>;
            add_multiple(inverse[i] + first, -factor[i][k] * inverse[i][i], inverse[k] + first, order - first);
        }
    }
    return inverse;
}

BNBSTAB_KERNEL_END

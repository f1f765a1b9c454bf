#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace bnbstab {

// Wolfe's algorithm for the point of least norm in a polytope that is known through linear minimisation.
template <int MaxDimension>
class NearestPoint {
public:
    using Point = std::array<double, MaxDimension>;

    explicit NearestPoint(int dimension) : dimension_(dimension) {}

    // minimise(direction, vertex) writes the vertex with the least inner product. Stops early at a norm of `enough`.
    template <class Minimise>
    Point find(Point point, double enough, Minimise minimise) {
        size_ = 0;
        for (int iteration = 0; iteration < 20 * dimension_ + 20; ++iteration) {
            minimise(point, corners_[size_]);
            if (size_ && dot(point, corners_[size_]) > dot(point, point) * (1 - 1e-7))
                break;
            if (!factor_row(size_))
                break;
            weights_[size_] = size_ == 0;
            ++size_;
            if (!settle())
                break;
            point.fill(0);
            for (int c = 0; c < size_; ++c)
                for (int i = 0; i < dimension_; ++i)
                    point[i] += weights_[c] * corners_[c][i];
            if (dot(point, point) < enough * enough || size_ > dimension_)
                break;
        }
        return point;
    }

    double dot(const Point& a, const Point& b) const {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < dimension_; ++i)
            sum += a[i] * b[i];
        return sum;
    }

private:
    static constexpr int most = MaxDimension + 2;

    // Extends the Cholesky factor of the matrix 1 + ⟨corner, corner⟩ by one row.
    bool factor_row(int row) {
        for (int c = 0; c <= row; ++c) {
            double entry = 1 + dot(corners_[row], corners_[c]);
            for (int k = 0; k < c; ++k)
                entry -= factor_[row][k] * factor_[c][k];
            if (c == row && entry < 1e-13)
                return false;
            factor_[row][c] = c == row ? std::sqrt(entry) : entry / factor_[c][c];
        }
        return true;
    }

    // Moves the weights towards the nearest point of the corners' affine hull, dropping corners that reach zero.
    bool settle() {
        for (;;) {
            double affine[most], total = 0, step = 1;
            for (int c = 0; c < size_; ++c) {
                affine[c] = 1;
                for (int k = 0; k < c; ++k)
                    affine[c] -= factor_[c][k] * affine[k];
                affine[c] /= factor_[c][c];
            }
            for (int c = size_; c--;) {
                total += affine[c] /= factor_[c][c];
                for (int k = 0; k < c; ++k)
                    affine[k] -= factor_[c][k] * affine[c];
            }
            int leaving = -1;
            for (int c = 0; c < size_; ++c) {
                affine[c] /= total;
                if (affine[c] < 0 && weights_[c] < step * (weights_[c] - affine[c])) {
                    step = weights_[c] / (weights_[c] - affine[c]);
                    leaving = c;
                }
            }
            for (int c = 0; c < size_; ++c)
                weights_[c] += step * (affine[c] - weights_[c]);
            if (leaving < 0)
                return true;
            --size_;
            for (int c = leaving; c < size_; ++c) {
                corners_[c] = corners_[c + 1];
                weights_[c] = weights_[c + 1];
                if (!factor_row(c))
                    return false;
            }
        }
    }

    int dimension_, size_ = 0;
    Point corners_[most];
    double weights_[most], factor_[most][most];
};

}  // namespace bnbstab

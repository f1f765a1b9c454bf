#include "bounds/sdp/anderson.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bnbstab {
namespace {

double dot(const std::vector<float>& a, const std::vector<float>& b) {
    constexpr size_t width = 16;
    float sums[width] = {};
    size_t p = 0;
    for (; p + width <= a.size(); p += width)
#pragma omp simd
        for (size_t k = 0; k < width; ++k)
            sums[k] += a[p + k] * b[p + k];
    double total = 0;
    for (; p < a.size(); ++p)
        total += a[p] * b[p];
    for (float sum : sums)
        total += sum;
    return total;
}

}  // namespace

void Anderson::advance(std::span<double> point, std::span<const double> step) {
    const size_t size = point.size();
    if (last_step_.size() != size) {
        last_image_.resize(size), last_step_.resize(size);
        gram_.resize(memory_ * memory_), overlap_.resize(memory_);
        step_changes_.assign(memory_, last_step_), image_changes_.assign(memory_, last_step_);
    }
    std::vector<float>&step_change = step_changes_[next_], &image_change = image_changes_[next_];
    for (size_t p = 0; p < size; ++p) {
        point[p] += step[p];
        step_change[p] = float(step[p]) - last_step_[p], last_step_[p] = float(step[p]);
        image_change[p] = float(point[p] - last_image_[p]);
    }
    const double norm = dot(last_step_, last_step_);
    if (used_ > 0 && !(norm <= 2 * last_norm_)) {  // the extrapolation did harm: take the plain step instead
        std::copy(last_image_.begin(), last_image_.end(), point.begin());
        return reset();
    }
    std::copy(point.begin(), point.end(), last_image_.begin());
    last_norm_ = norm;
    if (!std::exchange(started_, true))
        return;

    used_ = std::min(used_ + 1, memory_);
    for (int i = 0; i < used_; ++i) {
        const double product = dot(step_changes_[i], step_change);
        gram_[i * memory_ + next_] = gram_[next_ * memory_ + i] = product;
        overlap_[i] = i == next_ ? dot(step_change, last_step_) : overlap_[i] + product;
    }
    next_ = (next_ + 1) % memory_;
    const std::vector<double> weights = coefficients();
    std::vector<float>& total = image_changes_[next_];  // the oldest slot, which the next call overwrites
    const float own = next_ < used_ ? float(weights[next_]) : 0;
    for (float& entry : total)
        entry *= own;
    for (int i = 0; i < used_; ++i) {
        if (i == next_)
            continue;
        const float weight = float(weights[i]), *change = image_changes_[i].data();
        for (size_t p = 0; p < size; ++p)
            total[p] += weight * change[p];
    }
    for (size_t p = 0; p < size; ++p)
        point[p] -= total[p];
}

// Regularised least squares, by elimination on the normal equations.
std::vector<double> Anderson::coefficients() const {
    std::vector<double> matrix = gram_, x(overlap_.begin(), overlap_.begin() + used_);
    const auto at = [&](int i, int j) -> double& { return matrix[i * memory_ + j]; };
    for (int i = 0; i < used_; ++i)
        at(i, i) = at(i, i) * (1 + 1e-4) + 1e-7 * last_norm_ + 1e-300;
    for (int i = 0; i < used_; ++i)
        for (int k = 0; k < used_; ++k) {
            if (k == i)
                continue;
            const double factor = at(k, i) / at(i, i);
            for (int j = 0; j < used_; ++j)
                at(k, j) -= factor * at(i, j);
            x[k] -= factor * x[i];
        }
    for (int i = 0; i < used_; ++i)
        x[i] /= at(i, i);
    if (!std::all_of(x.begin(), x.end(), [](double value) { return std::abs(value) < 1e4; }))
        x.assign(used_, 0);
    return x;
}

}  // namespace bnbstab

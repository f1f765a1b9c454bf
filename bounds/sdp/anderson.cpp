#include "bounds/sdp/anderson.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bnbstab {
namespace {

constexpr double harmful_growth = 2;  // of the step's squared norm, after which an extrapolation is taken back
constexpr double own_regularisation = 1e-4, step_regularisation = 1e-7, least_pivot = 1e-300;
constexpr double largest_coefficient = 1e4;

double dot(const std::vector<float>& a, const std::vector<float>& b, size_t begin, size_t end) {
    constexpr size_t width = 16;
    float sums[width] = {};
    size_t p = begin;
    for (; p + width <= end; p += width)
#pragma omp simd
        for (size_t k = 0; k < width; ++k)
            sums[k] += a[p + k] * b[p + k];
    double total = 0;
    for (; p < end; ++p)
        total += a[p] * b[p];
    for (float sum : sums)
        total += sum;
    return total;
}

}  // namespace

void Anderson::advance(std::span<double> point, std::span<const double> step, Crew& crew) {
    const size_t size = point.size();
    if (last_step_.size() != size) {
        last_image_.resize(size);
        image_.resize(size);
        last_step_.resize(size);
        gram_.resize(memory_ * memory_);
        overlap_.resize(memory_);
        step_changes_.assign(memory_, last_step_);
        image_changes_.assign(memory_, last_step_);
    }
    const int used = started_ ? std::min(used_ + 1, memory_) : 0;
    const std::vector<double> products = record(point, step, used, crew);
    const double own_overlap = products[used], norm = products[used + 1];
    if (used_ > 0 && !(norm <= harmful_growth * last_norm_)) {  // take the last plain step instead
        std::copy(last_image_.begin(), last_image_.end(), point.begin());
        return reset();
    }
    last_image_.swap(image_);
    last_norm_ = norm;
    if (!std::exchange(started_, true))
        return;

    used_ = used;
    for (int i = 0; i < used_; ++i) {
        gram_[i * memory_ + next_] = gram_[next_ * memory_ + i] = products[i];
        overlap_[i] = i == next_ ? own_overlap : overlap_[i] + products[i];
    }
    next_ = (next_ + 1) % memory_;
    const std::vector<double> weights = coefficients();
    crew.for_ranges(size, [&](size_t begin, size_t end) {
        float total[Crew::range_length];
        std::fill_n(total, end - begin, 0.0f);
        for (int i = 0; i < used_; ++i) {
            const float weight = float(weights[i]), *change = image_changes_[i].data() + begin;
            for (size_t p = 0; p < end - begin; ++p)
                total[p] += weight * change[p];
        }
        for (size_t p = begin; p < end; ++p)
            point[p] -= total[p - begin];
    });
}

// Takes the plain step, and stores its changes in the next slot. Returns the products of the new change of step with
// the first `used` ones and with the step, and then the step's squared norm.
std::vector<double> Anderson::record(std::span<double> point, std::span<const double> step, int used, Crew& crew) {
    const size_t count = used + 2;
    std::vector<double> parts(Crew::ranges_in(point.size()) * count), products(count);
    std::vector<float>& step_change = step_changes_[next_];
    std::vector<float>& image_change = image_changes_[next_];
    crew.for_ranges(point.size(), [&](size_t begin, size_t end) {
#pragma omp simd
        for (size_t p = begin; p < end; ++p) {
            image_[p] = point[p] += step[p];
            step_change[p] = float(step[p]) - last_step_[p];
            last_step_[p] = float(step[p]);
            image_change[p] = float(point[p] - last_image_[p]);
        }
        double* part = parts.data() + begin / Crew::range_length * count;
        for (int i = 0; i < used; ++i)
            part[i] = dot(step_changes_[i], step_change, begin, end);
        part[used] = dot(step_change, last_step_, begin, end);
        part[used + 1] = dot(last_step_, last_step_, begin, end);
    });
    for (size_t p = 0; p < parts.size(); ++p)
        products[p % count] += parts[p];
    return products;
}

// Regularised least squares, by elimination on the normal equations.
std::vector<double> Anderson::coefficients() const {
    std::vector<double> matrix = gram_, x(overlap_.begin(), overlap_.begin() + used_);
    const auto at = [&](int i, int j) -> double& { return matrix[i * memory_ + j]; };
    for (int i = 0; i < used_; ++i)
        at(i, i) = at(i, i) * (1 + own_regularisation) + step_regularisation * last_norm_ + least_pivot;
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
    if (!std::all_of(x.begin(), x.end(), [](double value) { return std::abs(value) < largest_coefficient; }))
        x.assign(used_, 0);
    return x;
}

}  // namespace bnbstab

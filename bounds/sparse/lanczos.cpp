#include "bounds/sparse/lanczos.hpp"

#include <algorithm>
#include <cmath>

#include "common/random.hpp"

namespace bnbstab {
namespace {

constexpr double least_shift = 1e-9, largest_shift = 1e9;
constexpr int bisection_steps = 14;  // on a logarithmic scale, to a third of a per cent
constexpr double breakdown = 1e-12;

bool is_definite(const std::vector<double>& diagonal, const std::vector<double>& beside, double shift) {
    double pivot = 1;
    for (size_t k = 0; k < diagonal.size() && pivot > 0; ++k)
        pivot = diagonal[k] + shift - beside[k] * beside[k] / pivot;
    return pivot > 0;
}

}  // namespace

// The vectors are orthonormal under Diag(shape). Losing that only repeats eigenvalues, so none is kept.
double negative_part(const Pattern& pattern, const SparseValues& matrix, std::span<const double> shape, int steps,
                     const Stop& stop) {
    const int n = pattern.order();
    std::vector<double> current(n), previous(n), diagonal, beside{0};
    Random random(0);
    double squares = 0;
    for (int i = 0; i < n; ++i) {
        current[i] = (random.uniform() - 0.5) / std::sqrt(shape[i]);
        squares += shape[i] * current[i] * current[i];
    }
    for (double& entry : current)
        entry /= std::sqrt(squares);
    for (int step = 0; step < std::min(steps, 2 * n); ++step) {
        stop.check();
        double quotient = 0;
        for (int i = 0; i < n; ++i) {
            double sum = matrix.diagonal[i] * current[i];
            for (int64_t entry = pattern.starts[i]; entry < pattern.starts[i + 1]; ++entry)
                sum += matrix.beside[entry] * current[pattern.columns[entry]];
            quotient += sum * current[i];
            previous[i] = sum / shape[i] - beside.back() * previous[i];
        }
        diagonal.push_back(quotient);
        squares = 0;
#pragma omp simd reduction(+ : squares)
        for (int i = 0; i < n; ++i) {
            previous[i] -= quotient * current[i];
            squares += shape[i] * previous[i] * previous[i];
        }
        if (!(squares > breakdown))
            break;
        const double inverse = 1 / beside.emplace_back(std::sqrt(squares));
        for (double& entry : previous)
            entry *= inverse;
        current.swap(previous);
    }
    double too_little = least_shift, enough = largest_shift;
    for (int step = 0; step < bisection_steps; ++step) {
        const double middle = std::sqrt(too_little * enough);
        (is_definite(diagonal, beside, middle) ? enough : too_little) = middle;
    }
    return enough;
}

}  // namespace bnbstab

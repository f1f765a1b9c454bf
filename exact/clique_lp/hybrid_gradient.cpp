#include "exact/clique_lp/hybrid_gradient.hpp"

#include <cmath>

namespace bnbstab {
namespace {

// Two sums at once, since each addition waits for the one before it.
inline double gathered_entries(std::span<const int> places, const double* values) {
    double even = 0, odd = 0;
    size_t i = 0;
    for (; i + 1 < places.size(); i += 2) {
        even += values[places[i]];
        odd += values[places[i + 1]];
    }
    return even + odd + (i < places.size() ? values[places[i]] : 0);
}

}  // namespace

HybridGradient::Side::Side(std::vector<double> values, const CliqueTable& lists, double scale)
    : start(std::move(values)), current(start), latest(start) {
    steps.reserve(start.size());
    for (int i = 0; i < lists.size(); ++i)
        steps.push_back(scale / double(std::max<size_t>(lists[i].size(), 1)));
}

double HybridGradient::Side::squared_distance() const {
    double total = 0;
    for (size_t i = 0; i < start.size(); ++i)
        total += (latest[i] - start[i]) * (latest[i] - start[i]) / steps[i];
    return total;
}

HybridGradient::HybridGradient(CliqueTable rows, std::vector<double> weights, std::vector<double> x,
                               std::vector<double> y, double balance)
    : rows_(std::move(rows)),
      columns_(rows_.transposed(int(weights.size()))),
      weights_(std::move(weights)),
      reflected_(weights_.size()),
      x_(std::move(x), columns_, 1 / balance),
      y_(std::move(y), rows_, balance),
      balance_(balance) {}

// The sums have loops of their own, so that the rest vectorises.
void HybridGradient::iterate() {
    const double pull = 1.0 / (++iterations_ + 1);
    const int n = columns_.size(), m = rows_.size();
    for (int v = 0; v < n; ++v)
        reflected_[v] = gathered_entries(columns_[v], y_.current.data());
#pragma omp simd
    for (int v = 0; v < n; ++v) {
        const double moved = x_.current[v] + x_.steps[v] * (weights_[v] - reflected_[v]);
        const double positive = moved > 0 ? moved : 0;
        const double next = positive < 1 ? positive : 1;
        x_.latest[v] = next;
        reflected_[v] = 2 * next - x_.current[v];
        x_.current[v] = reflected_[v] + pull * (x_.start[v] - reflected_[v]);
    }
    for (int row = 0; row < m; ++row)
        y_.latest[row] = gathered_entries(rows_[row], reflected_.data());
#pragma omp simd
    for (int row = 0; row < m; ++row) {
        const double moved = y_.current[row] + y_.steps[row] * (y_.latest[row] - 1);
        const double next = 0.5 * (moved + std::abs(moved));
        const double reflected = 2 * next - y_.current[row];
        y_.latest[row] = next;
        y_.current[row] = reflected + pull * (y_.start[row] - reflected);
    }
}

Work HybridGradient::iteration_work() const {
    constexpr Work list_work = 4;
    return 3 * rows_.terms() / 4 + list_work * (Work(rows_.size()) + columns_.size() + 1);
}

size_t HybridGradient::bytes() const {
    return rows_.bytes() + columns_.bytes() + sizeof(double) * (6 * size_t(columns_.size()) + 4 * size_t(rows_.size()));
}

double HybridGradient::seen_balance() const {
    const double primal = x_.squared_distance(), dual = y_.squared_distance();
    return primal > 0 || dual > 0 ? balance_ * std::sqrt(dual / primal) : balance_;
}

}  // namespace bnbstab

#include "bounds/sdp/cone.hpp"

#include <cmath>
#include <limits>

namespace bnbstab {
namespace {

constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

// The first shift that is tried exceeds the estimated eigenvalue by this share of it, and of the mean diagonal entry.
constexpr double eigenvalue_margin = 0.02, diagonal_margin = 1e-13, least_margin = 1e-200;
constexpr int shift_attempts = 16;
constexpr double margin_growth = 4;

// With more of the work than this in one block, threads gain more inside it than side by side.
constexpr double dominant_share = 0.7;

double absolute_trace(int order, std::span<const double> block) {
    double trace = 0;
    for (int i = 0; i < order; ++i)
        trace += std::abs(block[packed_index(order, i, i)]);
    return trace;
}

}  // namespace

Cone::Cone(int order, std::shared_ptr<const BlockMap> given)
    : map(std::move(given)),
      orders_(map ? map->orders : std::vector{order}),
      largest_first_(first_vertices(int(orders_.size()))),
      starts_(map ? map->starts : std::vector{size_t(0), packed_size(order)}),
      blocks_(map ? starts_.back() : 0),
      map_work_(map ? 2 * map->work() : 0) {
    std::stable_sort(largest_first_.begin(), largest_first_.end(),
                     [&](int a, int b) { return orders_[a] > orders_[b]; });
    for (int block_order : orders_)
        spectral_work_ += projection_work(block_order);
    one_block_dominates_ =
        double(projection_work(orders_.at(largest_first_.at(0)))) > dominant_share * double(spectral_work_);
    set_precision(Precision::single);
}

void Cone::set_precision(Precision precision) {
    precision_ = precision;
    spectral_.clear();
    for (int order : orders_)
        spectral_.push_back(order == 1 ? nullptr : make_spectral(order, precision));
}

Work Cone::work() const {
    return spectral_work_ * (precision_ == Precision::full ? 2 : 1) + map_work_;
}

// Calls job(block, its first entry, its size).
template <class Job>
void Cone::for_each_block(Crew& crew, const Job& job) const {
    const auto at_rank = [&](size_t rank) {
        const int block = largest_first_[rank];
        job(block, starts_[block], starts_[block + 1] - starts_[block]);
    };
    const size_t alone = one_block_dominates_;
    if (alone)
        at_rank(0);
    crew.for_each(orders_.size() - alone, [&](size_t rank) { at_rank(rank + alone); });
}

void Cone::project(std::span<const double> matrix, std::span<double> projection, Crew& crew, const Stop& stop) {
    if (map)
        map->to_blocks(matrix, blocks_, crew);
    const std::span<const double> source = map ? blocks_ : matrix;
    const std::span<double> target = map ? blocks_ : projection;
    for_each_block(crew, [&](int block, size_t first, size_t size) {
        if (size == 1)
            target[first] = std::max(source[first], 0.0);
        else
            spectral_[block]->project(source.subspan(first, size), target.subspan(first, size), crew, stop);
    });
    if (map)
        map->from_blocks(blocks_, projection, crew);
}

// The eigenvalues are only a guess. What proves the shift is that a Cholesky factorisation runs to the end, for then
// a block is within (order + 1)·ε·trace of a semidefinite one (Rump, "Verification of positive definiteness").
Cone::Factors Cone::factor(std::span<const double> matrix, Crew& crew, const Stop& stop) {
    if (map)
        map->to_blocks(matrix, blocks_, crew);
    const std::span<const double> source = map ? blocks_ : matrix;
    std::vector<double> traces(orders_.size()), estimates(orders_.size());
    Factors factors{std::vector<Matrix<double>>(orders_.size())};
    for_each_block(crew, [&](int block, size_t first, size_t size) {
        const auto entries = source.subspan(first, size);
        traces[block] = absolute_trace(orders_[block], entries);
        estimates[block] = size == 1 ? std::max(-entries[0], 0.0) : spectral_[block]->negative_part(entries, stop);
        factors.blocks[block] = Matrix<double>(orders_[block], orders_[block]);
    });
    const double trace = std::ranges::max(traces), estimate = std::ranges::max(estimates);
    const int order = orders_[largest_first_[0]];
    double margin = eigenvalue_margin * estimate + diagonal_margin * trace / order + least_margin;
    for (int attempt = 0; attempt < shift_attempts; ++attempt) {
        const double shift = estimate + margin;
        std::atomic<bool> failed = false;
        for_each_block(crew, [&](int block, size_t first, size_t size) {
            if (!cholesky(orders_[block], source.subspan(first, size), shift, factors.blocks[block], stop))
                failed = true;
        });
        if (!failed) {
            factors.shift = shift + 2 * (order + 1) * machine_epsilon * (trace + order * shift);
            if (map)
                factors.shift = shift_to_cover(matrix, factors.shift, crew);
            return factors;
        }
        margin *= margin_growth;
    }
    return {};
}

// The shifted blocks are semidefinite, so what they map back to is good, whatever the basis. The matrix + shift·I
// differs from that by some D, and a further shift by the Frobenius norm of D makes up for it.
double Cone::shift_to_cover(std::span<const double> matrix, double shift, Crew& crew) {
    const PairOrbits& pairs = *map->pairs;
    for (size_t block = 0; block < orders_.size(); ++block)
        for (int i = 0; i < orders_[block]; ++i)
            blocks_[starts_[block] + packed_index(orders_[block], i, i)] += shift;
    const double rounding = map->rounding(blocks_);
    std::vector<double> image(matrix.size());
    map->from_blocks(blocks_, image, crew);
    double squares = 0, magnitude = 0;
    for (size_t p = 0; p < matrix.size(); ++p) {
        const double identity = pairs.rows[p] == pairs.columns[p] ? shift * std::sqrt(pairs.counts[p]) : 0;
        const double difference = image[p] - matrix[p] - identity;
        squares += difference * difference;
        magnitude += std::abs(image[p]) + std::abs(matrix[p]) + identity;
    }
    // The upper triangle holds at least half of the squared norm; 1.5 in place of √2 covers the rounding of the sum.
    return shift + 1.5 * (std::sqrt(squares) + 4 * machine_epsilon * magnitude) + rounding;
}

}  // namespace bnbstab

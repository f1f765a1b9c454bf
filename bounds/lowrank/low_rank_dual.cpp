#include "bounds/lowrank/low_rank_dual.hpp"

#include <cmath>
#include <limits>

#include "bounds/lowrank/near_cuts.hpp"
#include "bounds/sparse/lanczos.hpp"

namespace bnbstab {
namespace {

// The negative directions of M lie where the iteration has not settled, so that is where most of a shift goes.
constexpr int smoothing_passes = 4;
constexpr double even_share = 0.5;

// A little under what a certificate admits.
constexpr double longest_column = 0.9 * 0x1p30, largest_constant = 0x1p50;
constexpr double least_scale = 0x1p16;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

}  // namespace

LowRankDual::LowRankDual(const Mixing& state, std::span<const Reading> readings, std::shared_ptr<const Pattern> pattern,
                         std::span<const double> weights, double unit, const Vertices& origin)
    : pattern_(std::move(pattern)), linear_(weights.begin(), weights.end()), unit_(unit), origin_(origin) {
    matrix_.beside.resize(pattern_->columns.size());
    for (int v = 0; v < state.n; ++v) {
        const Reading& reading = readings[v];
        matrix_.diagonal.push_back(reading.diagonal);
        int64_t entry = pattern_->starts[v];
        for (const Mixing::Arc& arc : state.arcs_of(v)) {
            while (pattern_->columns[entry] != arc.head)
                ++entry;
            matrix_.beside[entry] = state.multipliers[arc.edge] / 2;
        }
        // Further coordinates cancel the products on the edges, and scaling then puts the vector back on its sphere.
        const double x = state.x(v);
        attained += x > 0 ? unit * weights[v] * x * x / (x + reading.violation) : 0;
        objective += unit * reading.lagrangian;
        residual += reading.residual * reading.residual;
    }
    residual = std::sqrt(residual / state.n);
    for (const SplitCut& cut : state.cuts)
        if (cut.multiplier > 0)
            add_cut(cut);
    shape_the_shift(state, readings);
}

void LowRankDual::add_cut(const SplitCut& cut) {
    const double half = cut.multiplier / 2.0, reach = double(cut.members.size()) + cut.level + 1;
    constant_ += half * cut.level * (cut.level + 1);
    cut_size_ += half * reach * reach;
    for (const SplitCut::Member member : cut.members) {
        linear_[member.vertex] += half * (1 - (2 * cut.level + 1) * double(member.sign));
        int64_t entry = pattern_->starts[member.vertex];
        for (const SplitCut::Member other : cut.members) {
            if (other.vertex == member.vertex)
                continue;
            while (pattern_->columns[entry] != other.vertex)
                ++entry;
            matrix_.beside[entry] -= half * member.sign * other.sign;
        }
    }
    cuts_.push_back(cut);
}

void LowRankDual::shape_the_shift(const Mixing& state, std::span<const Reading> readings) {
    std::vector<float> squares, smoothed(state.n);
    for (const Reading& reading : readings)
        squares.push_back(reading.residual * reading.residual);
    for (int pass = 0; pass < smoothing_passes; ++pass, squares.swap(smoothed))
        for (int v = 0; v < state.n; ++v) {
            float sum = squares[v];
            for (const int other : pattern_->row(v))
                sum += squares[other];
            smoothed[v] = sum / float(1 + pattern_->length(v));
        }
    double mean = std::numeric_limits<double>::min();
    for (const float square : squares)
        mean += std::sqrt(square) / double(state.n);
    for (int v = 0; v < state.n; ++v) {
        shape_.push_back(even_share + (1 - even_share) * std::sqrt(squares[v]) / mean);
        shift_cost += unit_ * shape_[v] * std::max(0.0f, state.x(v) * (1 - state.x(v)));
    }
}

double LowRankDual::guess_shift(int steps, const Stop& stop) const {
    return negative_part(*pattern_, matrix_, shape_, steps, stop);
}

double LowRankDual::prove(double shift, SparseFactor& factor, Crew& crew, const Stop& stop) const {
    std::vector<double> diagonal = matrix_.diagonal, border(linear_.size());
    double size = 0;
    for (size_t v = 0; v < border.size(); ++v) {
        diagonal[v] += shift * shape_[v];
        border[v] = -(linear_[v] + diagonal[v]) / 2;
        size += std::abs(linear_[v]) + std::abs(diagonal[v]);
    }
    if (!factor.factorise(*pattern_, diagonal, matrix_.beside, border, crew, stop))
        return INFINITY;
    // The weights and the border were rounded a few times, and an entry of M, w′ or c once more for each cut.
    const double rounding = 4 * epsilon * double(cuts_.size() + 2) * (size + 2 * cut_size_);
    const double bound = (constant_ + factor.safe_corner() + rounding) * unit_ * (1 + 8 * epsilon);
    return std::isfinite(bound) ? bound : INFINITY;
}

StatedDual LowRankDual::stated(double shift, double bound) const {
    StatedDual dual;
    const auto add = [&](int row, int column, double value) {
        dual.rows.push_back(row);
        dual.columns.push_back(column);
        dual.values.push_back(unit_ * value);
    };
    add(0, 0, bound / unit_ - constant_);
    for (int v = 0; v < int(linear_.size()); ++v) {
        const int row = origin_[v] + 1;
        const double diagonal = matrix_.diagonal[v] + shift * shape_[v], border = -(linear_[v] + diagonal) / 2;
        add(row, row, diagonal);
        add(0, row, border);
        add(row, 0, border);
        for (int64_t entry = pattern_->starts[v]; entry < pattern_->starts[v + 1]; ++entry)
            add(row, origin_[pattern_->columns[entry]] + 1, matrix_.beside[entry]);
    }
    for (const SplitCut& cut : cuts_) {
        Inequality form{{}, double(cut.level)};
        for (const SplitCut::Member member : cut.members)
            form.terms.push_back({origin_[member.vertex], member.sign});
        std::ranges::sort(form.terms, {}, &Term::vertex);
        const bool is_sign = cut.family == nonnegative_cuts;
        const char* family = is_sign ? "nonnegative" : cut.family == clique_cuts ? "clique-vertex" : "triangle";
        dual.cuts.items.push_back(Cut::split(family, std::move(form)));
        dual.multipliers.push_back(unit_ * cut.multiplier / 2);
    }
    return dual;
}

// A cut with the multiplier μ is the row g (2b, −2 level − 1), whose square is at least g² = μ / 8.
RoundedDual LowRankDual::rounded(const SparseFactor& factor, double allowance, const Stop& stop) const {
    constexpr double loss_margin = 1.01;  // for the rounding in these sums
    const Panels& shape = factor.shape();
    auto [squares, largest, linear, square] = factor.sizes();
    for (const SplitCut& cut : cuts_) {
        const double reach = 2 * double(cut.members.size() + cut.level + 1);
        linear += reach * reach * std::sqrt(cut.multiplier / 8);
        square += reach * reach;
        for (const SplitCut::Member member : cut.members)
            squares[shape.place[member.vertex]] += cut.multiplier / 2;
    }
    const double scale = std::min({std::max(least_scale, unit_ * linear / allowance), largest_constant / largest,
                                   longest_column / std::sqrt(std::ranges::max(squares))});
    BlockWriter writer;
    factor.write(scale, writer, stop);
    std::vector<std::pair<int, float>> members;
    Vertices columns;
    for (const SplitCut& cut : cuts_) {
        const double least = std::round(scale * std::sqrt(cut.multiplier / 8.0));
        members.clear();
        for (const SplitCut::Member member : cut.members)
            members.emplace_back(shape.place[member.vertex], member.sign);
        std::ranges::sort(members);
        columns.clear();
        for (const auto& member : members)
            columns.push_back(member.first);
        writer.begin_block(columns, 1, int64_t(least));
        for (const auto& member : members)
            writer.entry(2 * least * member.second);
        writer.entry(-least * (2 * cut.level + 1));
    }
    Vertices order;
    for (const int v : shape.order)
        order.push_back(origin_[v]);
    return {std::move(order), writer.finish(), unit_, scale, loss_margin * unit_ * (linear + square / scale) / scale};
}

}  // namespace bnbstab

#include <cmath>

#include "bounds/lowrank/mixing.hpp"
#include "common/isa.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

#include "bounds/dense/simd.inc"

// A step goes this many times as far as the estimated curvature allows, as in successive over-relaxation. The estimate
// errs on the high side: it is the margin times the most that was met of late, plus a floor.
constexpr float over_relaxation = 1.75f, curvature_margin = 1.24f, floor_a_weight = 0.11f;
constexpr float least_alignment = 0.25f, alignment_decay = 0.95f;
constexpr float tiny = 1e-30f;

// Where the vectors outgrow the cache, those of a vertex's neighbours are fetched this many vertices early.
constexpr size_t cached_numbers = 1 << 18, look_ahead = 4;

// A whole vector of one vertex, in registers where it fits.
template <int Rank>
struct Point {
    static constexpr int parts = Rank / lanes<float>;
    Vector<float> part[parts];

    static const Point& of(const Mixing& state, int v) {
        return reinterpret_cast<const Point*>(state.vectors.data())[v];
    }
    float first() const { return part[0][0]; }
    void add_first(float amount) { part[0] += Vector<float>{amount}; }
    void add(float factor, const Point& other) {
#pragma GCC unroll 8
        for (int k = 0; k < parts; ++k)
            part[k] += factor * other.part[k];
    }
    Point times(float factor) const {
        Point result;
#pragma GCC unroll 8
        for (int k = 0; k < parts; ++k)
            result.part[k] = factor * part[k];
        return result;
    }
    float dot(const Point& other) const {
        Vector<float> sum = part[0] * other.part[0];
#pragma GCC unroll 8
        for (int k = 1; k < parts; ++k)
            sum += part[k] * other.part[k];
        return lane_sum<float>(sum);
    }
    // From the centre of the sphere, and of length 1.
    Point direction() const {
        Point result = times(2);
        result.add_first(-1);
        return result;
    }
};

// To one of its vertices, a cut looks like an edge to a `partner` that is kept on one side only.
template <int Rank>
struct CutSeen {
    Point<Rank> partner{};
    float violation;

    [[gnu::noinline]] CutSeen(const Mixing& state, int v, Mixing::Incidence incidence) {
        const SplitCut& cut = state.cuts[incidence.cut];
        for (const SplitCut::Member member : cut.members)
            if (member.vertex != v)
                partner.add(-incidence.sign * member.sign, Point<Rank>::of(state, member.vertex));
        partner.add_first(incidence.sign * (float(cut.level) + 0.5f) - 0.5f);
        length = partner.dot(partner);
        violation = partner.dot(Point<Rank>::of(state, v)) - (partner.first() + length) / 2;
    }

    float length;  // squared
};

// The share of the edges' curvature that lies along the direction.
template <int Rank>
[[gnu::noinline]] float alignment(const Mixing& state, int v, Point<Rank> direction, float curvature) {
    float along = 0;
    for (const Mixing::Arc& arc : state.arcs_of(v)) {
        const float product = direction.dot(Point<Rank>::of(state, arc.head));
        along += arc.stiffness.penalty * product * product;
    }
    return along / (direction.dot(direction) * curvature + tiny);
}

// As a function of its own it would count as having no effect, and be dropped.
template <int Rank>
[[gnu::always_inline]] inline void prefetch(const Mixing& state, int v) {
    constexpr int numbers_a_line = 16, most_numbers = 64;  // the processor follows a longer vector by itself
    for (const Mixing::Arc& arc : state.arcs_of(v)) {
        for (int k = 0; k < std::min(Rank, most_numbers); k += numbers_a_line)
            __builtin_prefetch(state.vector(arc.head) + k);
        __builtin_prefetch(&state.multipliers[arc.edge]);
    }
}

template <int Rank>
void move(Mixing& state, std::span<const int> vertices, bool calibrates) {
    float* const multipliers = state.multipliers.data();
    const bool is_large = state.vectors.size() > cached_numbers;
    for (size_t turn = 0; turn < vertices.size(); ++turn) {
        if (is_large && turn + look_ahead < vertices.size())
            prefetch<Rank>(state, vertices[turn + look_ahead]);
        const int v = vertices[turn];
        const Point<Rank> own = Point<Rank>::of(state, v);
        Point<Rank> gradient{};
        gradient.add_first(state.weights[v]);
        float edge_curvature = 0, cut_curvature = 0;
        for (const Mixing::Arc arc : state.arcs_of(v)) {
            const Point<Rank>& other = Point<Rank>::of(state, arc.head);
            const float violation = own.dot(other), multiplier = multipliers[arc.edge];
            gradient.add(-(multiplier + arc.stiffness.penalty * violation), other);
            multipliers[arc.edge] = multiplier + arc.stiffness.step * violation;
            edge_curvature += arc.stiffness.penalty * other.first();
        }
        for (const Mixing::Incidence incidence : state.cuts_at(v)) {
            const CutSeen<Rank> seen(state, v, incidence);
            SplitCut& cut = state.cuts[incidence.cut];
            gradient.add(-std::max(0.0f, cut.multiplier + cut.stiffness.penalty * seen.violation), seen.partner);
            cut.multiplier = std::max(0.0f, cut.multiplier + cut.stiffness.step * seen.violation);
            cut_curvature += cut.stiffness.penalty * seen.length;
        }
        Point<Rank> direction = own.direction();
        const float radial = gradient.dot(direction);
        gradient.add(-radial, direction);
        float& share = state.alignments[v];
        if (calibrates)
            share = std::min(1.0f, std::max({alignment(state, v, gradient, edge_curvature), least_alignment,
                                             alignment_decay * share}));
        const float curvature = curvature_margin / 2 * std::max(share * (edge_curvature + cut_curvature), 0.0f) +
                                floor_a_weight * state.weights[v] + std::max(radial, 0.0f);
        direction.add(over_relaxation / curvature, gradient);
        Point<Rank> moved = direction.times(0.5f / std::sqrt(direction.dot(direction)));
        moved.add_first(0.5f);
        *reinterpret_cast<Point<Rank>*>(state.vector(v)) = moved;
    }
}

template <int Rank>
void read(const Mixing& state, int begin, int end, Reading* readings) {
    for (int v = begin; v < end; ++v) {
        const Point<Rank>& own = Point<Rank>::of(state, v);
        Point<Rank> gradient{};
        gradient.add_first(state.weights[v]);
        float lagrangian = state.weights[v] * own.first(), violations = 0;
        for (const Mixing::Arc& arc : state.arcs_of(v)) {
            const Point<Rank>& other = Point<Rank>::of(state, arc.head);
            const float violation = own.dot(other);
            gradient.add(-state.multipliers[arc.edge], other);
            lagrangian -= state.multipliers[arc.edge] * violation / 2;
            // The lighter end of an edge takes more of the repair.
            violations += std::abs(violation) * std::sqrt(state.weights[arc.head] / state.weights[v]);
        }
        for (const Mixing::Incidence incidence : state.cuts_at(v)) {
            const CutSeen<Rank> seen(state, v, incidence);
            const SplitCut& cut = state.cuts[incidence.cut];
            gradient.add(-cut.multiplier, seen.partner);
            lagrangian -= cut.multiplier * seen.violation / float(cut.members.size());
        }
        const Point<Rank> direction = own.direction();
        const float radial = gradient.dot(direction);
        gradient.add(-radial, direction);
        readings[v] = {radial, std::sqrt(gradient.dot(gradient)), violations, lagrangian};
    }
}

template <int Rank = least_rank, class Job>
void with_rank(int rank, const Job& job) {
    if (rank == Rank)
        job(std::integral_constant<int, Rank>());
    else if constexpr (Rank < largest_rank)
        with_rank<2 * Rank>(rank, job);
}

}  // namespace

void move_vertices(Mixing& state, std::span<const int> vertices, bool calibrates) {
    [[maybe_unused]] FlushSubnormals flush;
    with_rank(state.rank, [&](auto rank) { move<rank()>(state, vertices, calibrates); });
}

void read_vertices(const Mixing& state, int begin, int end, Reading* readings) {
    [[maybe_unused]] FlushSubnormals flush;
    with_rank(state.rank, [&](auto rank) { read<rank()>(state, begin, end, readings); });
}

void products_with(const Mixing& state, int vertex, std::span<const int> others, float* products) {
    for (const int other : others)
        *products++ = dot(state.vector(vertex), state.vector(other), state.rank);
}

BNBSTAB_KERNEL_END

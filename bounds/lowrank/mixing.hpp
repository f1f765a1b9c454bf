#pragma once

// The state of the low-rank iteration. Y = VVᵀ, and the constant has the vector e₀, so diag X = x puts the vector of
// each vertex on the sphere with diameter e₀, and x is its first entry. Only edges and cuts are left as constraints.

#include "bounds/dense/aligned.hpp"
#include "bounds/dense/crew.hpp"
#include "common/graph.hpp"

namespace bnbstab {

constexpr int least_rank = 16, largest_rank = 256;  // and the powers of two between them

// A constraint's terms in the augmented Lagrangian.
struct Stiffness {
    float penalty = 0;
    float step = 0;  // of the multiplier, for each unit of violation
};

// (b·x − level)(b·x − level − 1) ≥ 0 for b in {−1, 0, 1}ⁿ. X ≥ 0, the triangles and the clique-vertex cuts are all
// such.
struct SplitCut {
    struct Member {
        int vertex;
        float sign;
    };

    std::vector<Member> members;  // increasing
    int level = 0;
    int family = 0;
    float multiplier = 0;  // of half of the left side
    Stiffness stiffness{};
};

struct Mixing {
    struct Arc {
        int head, edge;
        Stiffness stiffness;
    };
    struct Incidence {
        int cut;
        float sign;
    };

    int n = 0, rank = 0;
    Aligned<float> vectors;
    std::vector<float> weights;
    std::vector<float> alignments;  // the share of its constraints' curvature that a vertex meets along its steps

    std::vector<int64_t> arc_starts;
    std::vector<Arc> arcs;
    std::vector<float> multipliers;  // of the edges

    std::vector<SplitCut> cuts;
    std::vector<int64_t> incidence_starts;
    std::vector<Incidence> incidences;

    float* vector(int v) { return vectors.data() + size_t(v) * rank; }
    const float* vector(int v) const { return vectors.data() + size_t(v) * rank; }
    float x(int v) const { return *vector(v); }
    std::span<Arc> arcs_of(int v) { return {arcs.data() + arc_starts[v], arcs.data() + arc_starts[v + 1]}; }
    std::span<const Arc> arcs_of(int v) const { return {arcs.data() + arc_starts[v], arcs.data() + arc_starts[v + 1]}; }
    std::span<const Incidence> cuts_at(int v) const {
        return {incidences.data() + incidence_starts[v], incidences.data() + incidence_starts[v + 1]};
    }
};

// What a vertex sees under the present multipliers.
struct Reading {
    float diagonal;    // the multiplier of X_vv = x_v that comes nearest to making it stationary
    float residual;    // how far that still is
    float violation;   // the sum of |X| on its edges, as the lengthening of its vector that would repair them
    float lagrangian;  // its share of the Lagrangian's value
};

// One step for each of these vertices in turn. With `calibrates`, their alignments are measured anew.
void move_vertices(Mixing& state, std::span<const int> vertices, bool calibrates);

void read_vertices(const Mixing& state, int begin, int end, Reading* readings);

// X at the pairs of `vertex` with each of the others.
void products_with(const Mixing& state, int vertex, std::span<const int> others, float* products);

}  // namespace bnbstab

#pragma once

#include "bounds/lowrank/low_rank_dual.hpp"
#include "bounds/lowrank/schedule.hpp"
#include "common/random.hpp"

namespace bnbstab {

// θ and its sparse strengthenings by an augmented Lagrangian on short vectors, one vertex at a time. See Brosch,
// Schwiddessen and Wiegele, "The augmented mixing method". Memory and a sweep's work are linear in the edges.
class LowRank {
public:
    // The weights must be positive. Inside, the vertices are numbered in the order of a sweep.
    LowRank(const Graph& graph, uint64_t seed);

    // To a power of two from `least_rank` to `largest_rank`, no lower than before. The first call makes the vectors.
    void raise_rank(int rank);

    void iterate(int sweeps, const Stop& stop);

    // Drops the cuts that are idle, adds violated ones of these `NearFamily` bits, and returns how many were new.
    int separate(int families, double threshold, const Stop& stop);

    // Takes the vectors and multipliers of a state on a graph of which this one is induced; `kept` has each vertex's
    // number there.
    void inherit(const LowRank& parent, const Vertices& kept, bool with_cuts);

    LowRankDual dual();

    std::vector<double> x() const;
    std::vector<float> vectors() const;  // one row a vertex
    // The value of a point that is feasible for θ, worked out in double precision.
    double attained() const;
    int cut_count(int family) const;
    int rank() const { return state_.rank; }
    Work sweep_work() const;
    Work lanczos_step_work() const { return Work(pattern->columns.size()) / 2 + 3 * Work(state_.n); }
    size_t bytes() const;

    // Of the dual matrix: the edges, and the pairs within a cut.
    std::shared_ptr<const Pattern> pattern;
    Crew crew;
    Work work = 0;

private:
    void link_cuts();
    void shake();
    void forget_unrest();
    void take_readings();
    void set_penalties();
    void damp_oscillation();

    Mixing state_;
    Schedule schedule_;
    Vertices origin_, place_;  // each vertex's number in the graph, and the way back
    std::vector<double> weights_;
    double unit_;
    std::vector<Reading> readings_;
    std::vector<float> scales_, boosts_, last_unrest_;  // of each vertex, for its constraints' penalties
    float mean_residual_ = 0, least_residual_ = 0;
    int idle_tunings_ = 0;
    Random random_;
    int64_t sweeps_ = 0;
};

}  // namespace bnbstab

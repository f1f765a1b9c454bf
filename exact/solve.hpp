#pragma once

#include "common/bit_matrix.hpp"
#include "common/stop.hpp"

namespace bnbstab {

struct SmallResult {
    Vertices best;  // increasing, and without weightless vertices
    Weight value = 0, bound = 0;
    Work work = 0;
};

// Reduces, orders and searches a small graph in one call, as often as its weights change. It keeps only the edges, so
// threads may share it.
class SmallSolver {
public:
    static bool takes(int64_t vertices, int64_t edges);

    SmallSolver(const Graph& graph, bool is_complement);

    // Sets that weigh no more than `floor` are of no use, and one that weighs `enough` will do. `start` is stable.
    // It gives up after some milliseconds, and the bound is then a weak one.
    SmallResult solve(std::span<const Weight> weights, const Vertices& start, Weight floor, Weight enough,
                      bool reductions, const Stop& stop) const;

private:
    bool reduce(std::span<const Weight> weights, const Stop& stop, SmallResult& result) const;
    Vertices greedy_set(std::span<const Weight> weights) const;

    BitMatrix edges_;
    OwnedGraph lists_;  // of a sparse graph only
    Vertices degrees_;
};

}  // namespace bnbstab

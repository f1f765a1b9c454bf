#pragma once

// Partitions of the vertices. The sum of the parts' stability numbers is an upper bound.

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

struct Partition {
    std::vector<int> part;       // of each vertex
    std::vector<Weight> bounds;  // of each part
};

// First-fit cliques, then `rounds` passes of Culberson's iterated greedy, none of which makes the bound worse.
Partition partition_into_cliques(const Graph& graph, int rounds, uint64_t seed, const Stop& stop);

// The best partition into runs of at most 32 consecutive vertices. Graphs that are built from pieces, or laid out on a
// grid, tend to be numbered piece by piece.
Partition partition_into_runs(const Graph& graph, const Stop& stop);

}  // namespace bnbstab

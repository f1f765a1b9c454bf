#pragma once

// Exact combinatorial search on bitsets.

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

constexpr int max_search_order = 4096;

// The stable sets that extend `taken` by some of `free`.
struct Subproblem {
    Vertices taken, free;
};

struct SearchResult {
    bool improved = false;
    Vertices best;                 // heavier than the target, if `improved`
    std::vector<Subproblem> open;  // what a budget or a stop left unexplored; empty after a complete search
    int64_t nodes = 0;
    Work work = 0;
};

// Looks for the heaviest stable set that weighs more than `target`. Weights must be positive.
// `pieces` above 0 says that the open subproblems will be searched too. The budget is then stretched to finish small
// ones, and about that many of the next top-level branches are returned one by one, for other workers.
SearchResult search_exactly(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                            int pieces = 0);

// Knuth's estimate of the work of a complete search, from random dives that together cost about `budget`.
double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop);

}  // namespace bnbstab

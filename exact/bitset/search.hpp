#pragma once

// Exact combinatorial search on bitsets.

#include "common/graph.hpp"
#include "common/stop.hpp"
#include "exact/proof/tree_log.hpp"

namespace bnbstab {

constexpr int max_search_order = 4096;

struct SearchLimits {
    Work budget = INT64_MAX;
    int64_t max_nodes = INT64_MAX;
    // Above 0, this says that the open subproblems will be searched too. The budget is then stretched to finish small
    // ones, and about that many of the next top-level branches are returned one by one, for other workers.
    int pieces = 0;

    // Each level of depth stretches the budget by an eighth, up to six.
    bool is_spent(Work work, size_t depth) const {
        constexpr size_t most_eighths = 6;
        return work - (pieces ? budget / 8 * Work(std::min(depth, most_eighths)) : 0) >= budget;
    }
};

struct SearchResult {
    bool improved = false;
    Vertices best;                 // heavier than the target, if `improved`
    Weight bound = 0;              // on the stable sets outside the open subproblems
    std::vector<Subproblem> open;  // what a budget or a stop left unexplored; empty after a complete search
    Bytes records;                 // if a proof was asked for: a `tree` step, whose children are `open` in that order
    int64_t nodes = 0;
    Work work = 0;
};

// Looks for the heaviest stable set that weighs more than `target`. Weights must be positive.
// A proof that grows past what one step may hold ends the search as the budget does.
SearchResult search_exactly(const Graph& graph, Weight target, const SearchLimits& limits, const Stop& stop,
                            bool with_proof = false);

// The same for a caller that wants all or nothing. If `open` is empty, `records` is a whole proof of `bound`, of as
// many steps as it takes. Otherwise only `improved`, `best`, `nodes` and `work` have a meaning.
SearchResult solve_exactly(const Graph& graph, Weight target, Work budget, const Stop& stop, bool with_proof = false);

// Knuth's estimate of the work of a complete search, from random dives that together cost about `budget`.
double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop);

}  // namespace bnbstab

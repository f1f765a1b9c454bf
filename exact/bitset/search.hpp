#pragma once

// Exact combinatorial search on bitsets.

#include "common/bit_matrix.hpp"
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
    // A set of this weight ends the search, after a little more work in case a better one is near.
    Weight enough = INT64_MAX;

    Work budget_once_enough(Work work) const {
        constexpr Work further_work = 50'000;
        return std::min(budget, work + work / 2 + further_work);
    }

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

// The same on the vertices of positive weight, for a caller that keeps the edges as bits.
SearchResult search_exactly(const BitMatrix& edges, const Weight* weights, Weight target, const SearchLimits& limits,
                            const Stop& stop);

// The same for a caller that wants all or nothing. If `open` is empty, `records` is a whole proof of `bound`, of as
// many steps as it takes. Otherwise only `improved`, `best`, `nodes` and `work` have a meaning.
SearchResult solve_exactly(const Graph& graph, Weight target, Work budget, const Stop& stop, bool with_proof = false);

// Knuth's estimate of the work of a complete search, from random dives that together cost about `budget`.
double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop);

}  // namespace bnbstab

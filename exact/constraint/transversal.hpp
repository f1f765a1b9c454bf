#pragma once

// A stable set as large as a partition into cliques has one vertex in each. That is a constraint problem: the cliques
// are its variables, and their members are the values.

#include "exact/bitset/search.hpp"

namespace bnbstab {

constexpr int max_variables = 1024;
constexpr int max_values = 64;

struct CliquePartition {
    std::vector<int> part;  // of each vertex, from 0
    Work work = 0;
};

struct TransversalResult : SearchResult {
    double open_share = 0;  // a guess at the part of the whole tree that is open
};

// Greedy, by common neighbours, so that large cliques are found whatever the order of the vertices.
// It is empty if a few cliques show that it would have far more than `most_parts`, or if it then takes too long.
CliquePartition partition_by_common_neighbours(const Graph& graph, const Stop& stop, int most_parts);

// Looks for a stable set that meets every part. The parts are cliques, numbered from 0 and none of them empty, and all
// weights are equal and positive. The open subproblems have nothing taken, and meet every part. `bound` is the weight
// of one vertex less than there are parts, unless the set was found.
TransversalResult search_transversal(const Graph& graph, const std::vector<int>& part, const SearchLimits& limits,
                                     const Stop& stop, bool with_proof = false);

// The same by local search, which returns the largest stable set that it came by.
Vertices walk_to_transversal(const Graph& graph, const std::vector<int>& part, Work budget, uint64_t seed,
                             const Stop& stop);

}  // namespace bnbstab

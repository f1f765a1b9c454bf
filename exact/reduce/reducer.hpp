#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

enum class Rules {
    domination,  // what a certificate can state
    removal,     // all that leave an induced subgraph
    folding,     // also those that merge vertices or change weights
};

// α of the graph is `gain` + α of the kernel. Isolated vertices may remain.
struct Reduction {
    OwnedGraph kernel;
    Vertices kept;  // the graph's number of each kernel vertex
    Weight gain = 0;
    std::vector<int> dominations;  // pairs (removed, by), in order
    std::vector<int> decisions;    // triples (vertex, witness, same): see `lift`
    Work work = 0;
};

// Takes time near-linear in the size of the graph: the costly rules share a budget.
Reduction reduce(const Graph& graph, Rules rules, const Stop& stop);

// Extends a stable set of the kernel, in the graph's numbers, by the decisions from last to first. A decision takes
// its vertex when the witness is −1, or when "the witness is taken" equals `same`.
Vertices lift(int n, const Vertices& chosen, const std::vector<int>& decisions);

}  // namespace bnbstab

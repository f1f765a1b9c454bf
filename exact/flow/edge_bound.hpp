#pragma once

#include "common/graph.hpp"
#include "common/records.hpp"
#include "common/stop.hpp"

namespace bnbstab {

struct EdgeBound {
    Weight bound = 0;
    bool is_optimal = false;  // whether the bound is the LP's value, rounded down
    Bytes proof;              // a `linear` step, or empty if that would pass the limit on a payload
    Work work = 0;
};

// The edge LP's bound, for a graph of any size. If the budget or the stop comes first, it is weaker but still safe.
EdgeBound bound_by_edges(const Graph& graph, bool certify, Work budget, const Stop& stop);

}  // namespace bnbstab

#pragma once

// Choosing an elimination order, and forecasting what it costs.

#include <cmath>

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

struct EliminationPlan {
    Vertices order;              // empty if none was found whose bags are within the limit
    double forecast = INFINITY;  // work, which includes that of branching until the tables fit
    double excess = INFINITY;    // by what factor the tables pass the tightest limit; they fit if it is at most 1
    int width = 0;               // the size of the largest bag
    int bottleneck = -1;         // the vertex whose removal shrinks the tables most
};

// The cost of `order`, which is rearranged so that few tables are live at a time. `memory` is in bytes.
EliminationPlan assess_order(const Graph& graph, const Vertices& order, size_t memory, Work& work);

// Tries one more order, of a kind that `trial` selects, and returns the better of that and `known`.
// It gives up after `max_work`.
EliminationPlan try_order(const Graph& graph, const EliminationPlan& known, uint64_t trial, size_t memory, Work& work,
                          Work max_work, const Stop& stop);

}  // namespace bnbstab

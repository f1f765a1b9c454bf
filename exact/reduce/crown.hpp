#pragma once

#include "common/stop.hpp"
#include "exact/reduce/shrinking_graph.hpp"

namespace bnbstab {

// For equal weights: vertices that are 1 in every optimum of the edge LP, which some maximum stable set contains
// (Nemhauser and Trotter). Empty if the graph's work passes `budget` first.
Vertices ones_of_the_edge_lp(ShrinkingGraph& graph, Work budget, const Stop& stop);

}  // namespace bnbstab

#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Increasing vertices that hold a heaviest clique, found without building the complement. In a degeneracy order each
// clique lies among the few later neighbours of its first vertex. What stays is the best clique that short searches
// of those neighbourhoods found, and the neighbourhoods whose search did not end.
Vertices clique_core(const Graph& graph, const Stop& stop);

}  // namespace bnbstab

#pragma once

#include "bounds/cuts/pool.hpp"
#include "common/graph.hpp"
#include "common/random.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Adds, for every vertex, the most violated odd-cycle inequality that its shortest-path tree shows.
void find_violated_odd_cycles(const Graph& graph, const float* point, Pool& pool, const Stop& stop);

}  // namespace bnbstab

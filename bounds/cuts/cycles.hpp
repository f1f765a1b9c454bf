#pragma once

#include "bounds/common/graph.hpp"
#include "bounds/common/random.hpp"
#include "bounds/common/stop.hpp"
#include "bounds/cuts/pool.hpp"

namespace bnbstab {

// Adds, for every vertex, the most violated odd-cycle inequality that its shortest-path tree shows.
void find_violated_odd_cycles(const Graph& graph, const float* point, Pool& pool, const Stop& stop);

}  // namespace bnbstab

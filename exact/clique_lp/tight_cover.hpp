#pragma once

#include "common/stop.hpp"
#include "exact/clique_lp/dual.hpp"

namespace bnbstab {

// Where a dual's bound is the optimum, it says where the set lies: in every clique whose multiplier is more than the
// bound has to spare, and outside the vertices that are overpaid by that much. This looks for such a stable set, by
// propagation and restarts. It returns none if the budget runs out, and that proves nothing.
Vertices set_in_tight_cliques(const Graph& graph, const CliqueDual& dual, Work budget, uint64_t seed, const Stop& stop,
                              Work& work);

}  // namespace bnbstab

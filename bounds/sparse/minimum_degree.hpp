#pragma once

#include "bounds/sparse/pattern.hpp"
#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// An order of elimination that keeps a Cholesky factor sparse, after Amestoy, Davis and Duff, "An approximate minimum
// degree ordering algorithm". Empty as soon as the factor is seen to have more than `max_entries`.
Vertices minimum_degree_order(const Pattern& pattern, int64_t max_entries, const Stop& stop, Work& work);

}  // namespace bnbstab

#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Those of `vertices` that may be the member of least rank in a clique of the target weight. A short search of its
// later neighbours rules most vertices of a sparse graph out. After a stop it rules fewer out.
Vertices clique_starts(const Graph& graph, std::span<const int> rank, const Vertices& vertices, Weight target,
                       const Stop& stop);

}  // namespace bnbstab

#pragma once

#include "common/graph.hpp"

namespace bnbstab {

// A vertex of a small separator if one is found, and otherwise the one whose neighbours weigh most against it.
// The graph must have a vertex.
int branching_vertex(const Graph& graph, Work& work);

}  // namespace bnbstab

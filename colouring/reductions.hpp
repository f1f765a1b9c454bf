#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab::colouring {

// Vertices that can be set aside, one after the other, when at least `colours` colours will be used: those with fewer
// neighbours, and those whose neighbours are all adjacent to one other vertex. First fit, in the reverse order, then
// needs no further colour. The budget is for the second rule.
Vertices removable_vertices(const Graph& graph, int colours, Work budget, const Stop& stop);

// For each vertex the number of its component, from 0.
std::vector<int> component_numbers(const Graph& graph);

}  // namespace bnbstab::colouring

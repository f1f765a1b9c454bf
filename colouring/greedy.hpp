#pragma once

// Colourings and cliques that need no search.

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab::colouring {

using Colours = std::vector<int>;  // one for each vertex, from 0
constexpr int uncoloured = -1;

// Gives each vertex of `order` in turn the least colour that no neighbour has.
Colours first_fit(const Graph& graph, Colours colours, const Vertices& order);

// Each vertex has the least degree in the subgraph of itself and those before it.
Vertices smallest_last(const Graph& graph);

// Brélaz, "New methods to color the vertices of a graph". After a stop, it finishes by first fit.
Colours dsatur(const Graph& graph, const Stop& stop);

// Grows a clique from each vertex while the budget lasts. Of the largest, it returns the one with the most edges out.
Vertices greedy_clique(const Graph& graph, Work budget);

}  // namespace bnbstab::colouring

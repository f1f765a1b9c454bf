#pragma once

#include "bounds/cuts/pool.hpp"
#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Adds maximal cliques, chosen greedily, until every edge lies in one.
void cover_edges_by_cliques(const Graph& graph, Pool& pool, const Stop& stop);

// The same for the edges at these vertices.
void cover_edges_at(const Graph& graph, const Vertices& ends, Pool& pool, const Stop& stop);

// Adds maximal cliques, grown greedily from every vertex, on which `point` sums to more than 1.
void find_violated_cliques(const Graph& graph, const float* point, Pool& pool, uint64_t seed, const Stop& stop);

}  // namespace bnbstab

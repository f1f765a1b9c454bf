#pragma once

// Heuristics for heavy stable sets. Each returns a set at least as heavy as `start`, and stops early at `goal`.

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Takes vertices in order of decreasing score while they fit.
Vertices greedy_stable_set(const Graph& graph, const std::vector<double>& scores);

// Simulated annealing in which a vertex pushes its neighbours out. `heat` is the first temperature, in mean weights.
// With `refill`, a move is judged after the room that it made has been used, which pays on sparse graphs.
Vertices anneal(const Graph& graph, const Vertices& start, Weight goal, double heat, bool refill, Work budget,
                uint64_t seed, const Stop& stop);

// Keeps one vertex too many and raises the weight of the edges inside the set until a swap removes them, after Cai,
// Su, Luo and Sattar's NuMVC. It finds hidden optima that annealing misses, and needs equal weights.
Vertices swap_with_edge_weights(const Graph& graph, const Vertices& start, Weight goal, Work budget, uint64_t seed,
                                const Stop& stop);

}  // namespace bnbstab

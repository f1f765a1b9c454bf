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

// For equal weights and a partition into cliques of which the best sets miss only a few. It proposes only the members
// of cliques that the set misses, at one `heat`.
Vertices fill_empty_cliques(const Graph& graph, const Vertices& start, const std::vector<int>& part, Weight goal,
                            double heat, Work budget, uint64_t seed, const Stop& stop);

// The heaviest stable set within the union of `sets`, which are from 2 to 31 stable sets. Where they disagree, the
// union falls into narrow regions, which elimination solves. A region that is too wide goes without the later sets,
// down to the first two, whose union a flow solves. The result is never lighter than either of the first two.
Vertices recombine(const Graph& graph, const std::vector<Vertices>& sets, Work& work, const Stop& stop);

// Keeps one vertex too many and raises the weight of the edges inside the set until a swap removes them, after Cai,
// Su, Luo and Sattar's NuMVC. It finds hidden optima that annealing misses, and needs equal weights.
Vertices swap_with_edge_weights(const Graph& graph, const Vertices& start, Weight goal, Work budget, uint64_t seed,
                                const Stop& stop);

}  // namespace bnbstab

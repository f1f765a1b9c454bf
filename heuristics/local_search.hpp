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

// Like `anneal` with `refill`, for graphs so large that some region is always astray: it cools until all of them
// freeze, and returns the set that it ends with, which may be lighter than `start`. Neighbours should have close
// numbers.
Vertices anneal_and_freeze(const Graph& graph, const Vertices& start, double heat, Work budget, uint64_t seed,
                           const Stop& stop);

// For equal weights and a partition into cliques of which the best sets miss only a few. It proposes only the members
// of cliques that the set misses, at one `heat`.
Vertices fill_empty_cliques(const Graph& graph, const Vertices& start, const std::vector<int>& part, Weight goal,
                            double heat, Work budget, uint64_t seed, const Stop& stop);

// The heaviest stable set within the union of `sets`, which are from 2 to 31 stable sets. Where they disagree, the
// union falls into narrow regions, which elimination solves. A region that is too wide goes without the later sets.
// The result is never lighter than either of the first two.
Vertices recombine(const Graph& graph, const std::vector<Vertices>& sets, Work& work, const Stop& stop);

// The graph renumbered breadth first, so that neighbours are close in memory. `origins` receives the old numbers.
OwnedGraph renumbered_for_locality(const Graph& graph, Vertices& origins);

// Keeps one vertex too many and raises the weight of the edges inside the set until a swap removes them, after Cai,
// Su, Luo and Sattar's NuMVC. It finds hidden optima that annealing misses, and needs equal weights.
Vertices swap_with_edge_weights(const Graph& graph, const Vertices& start, Weight goal, Work budget, uint64_t seed,
                                const Stop& stop);

}  // namespace bnbstab

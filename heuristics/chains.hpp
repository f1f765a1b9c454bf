#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// The first three are weights.
struct ChainSettings {
    double first_heat;
    double last_heat;
    double reach;  // the loss that one step of a chain may bring
    int depth;     // the losing steps that a chain may take after its first
};

// Simulated annealing whose moves are ejection chains: a vertex pushes its neighbours out, the one that fits the room
// best follows, and so on until the loss is made good or the chain is undone. Neighbours should have close numbers.
//
// Returns the best set that it met once it had left `start`, which may be lighter than that, and the work.
std::pair<Vertices, Work> anneal_by_chains(const Graph& graph, const Vertices& start, Weight goal,
                                           const ChainSettings& settings, Work budget, uint64_t seed, const Stop& stop);

}  // namespace bnbstab

#pragma once

#include "colouring/greedy.hpp"

namespace bnbstab::colouring {

struct Cover {
    Colours colours;           // empty if none was found
    bool is_complete = false;  // if so, and none was found, there is none
    int64_t nodes = 0;
    Work work = 0;
};

// Looks for k of these stable sets that cover the graph's vertices. No set weighs more than `heaviest`, so what the
// chosen sets fall short of that, counting each vertex once, sums to at most k × `heaviest` less the weight of the
// graph.
Cover cover_by_sets(const Graph& graph, const Vertices& members, const std::vector<int>& sizes, Weight heaviest, int k,
                    Work budget, uint64_t seed, const Stop& stop);

}  // namespace bnbstab::colouring

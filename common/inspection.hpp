#pragma once

// The last check of every answer. It shares nothing with the code that finds sets.

#include "common/graph.hpp"

namespace bnbstab {

struct Inspection {
    bool is_stable = true;  // and its vertices are distinct
    bool holds_weightless = false;
    Weight weight = 0;
};

inline Inspection inspect(const Graph& graph, const Vertices& vertices) {
    Inspection found;
    std::vector<bool> is_barred(graph.n);
    for (int v : vertices) {
        if (v < 0 || v >= graph.n || is_barred[v])
            return {.is_stable = false};
        is_barred[v] = true;
        for (int u : graph.neighbours(v))
            is_barred[u] = true;
        found.holds_weightless |= graph.weights[v] == 0;
        found.weight += graph.weights[v];
    }
    return found;
}

}  // namespace bnbstab

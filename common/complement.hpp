#pragma once

#include <utility>

#include "common/graph.hpp"

namespace bnbstab {

inline OwnedGraph complement(const Graph& graph) {
    OwnedGraph result{{0}, {}, {graph.weights, graph.weights + graph.n}};
    result.indices.reserve(int64_t(graph.n) * (graph.n - 1) - graph.arcs());
    std::vector<char> is_barred(graph.n);
    for (int v = 0; v < graph.n; ++v) {
        is_barred[v] = true;
        for (int u : graph.neighbours(v))
            is_barred[u] = true;
        for (int u = 0; u < graph.n; ++u)
            if (!std::exchange(is_barred[u], false))
                result.indices.push_back(u);
        result.indptr.push_back(int64_t(result.indices.size()));
    }
    return result;
}

}  // namespace bnbstab

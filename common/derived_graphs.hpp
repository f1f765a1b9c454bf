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

// The vertices must increase.
inline OwnedGraph induced(const Graph& graph, const Vertices& vertices) {
    Vertices position(graph.n, -1);
    size_t most_arcs = 0;
    for (size_t i = 0; i < vertices.size(); ++i) {
        position[vertices[i]] = int(i);
        most_arcs += graph.degree(vertices[i]);
    }
    OwnedGraph result;
    result.indices.resize(most_arcs);
    size_t arcs = 0;
    for (int v : vertices) {
        for (int u : graph.neighbours(v)) {  // without a branch, which would be mispredicted
            result.indices[arcs] = position[u];
            arcs += position[u] >= 0;
        }
        result.indptr.push_back(int64_t(arcs));
        result.weights.push_back(graph.weights[v]);
    }
    result.indices.resize(arcs);
    result.indices.shrink_to_fit();
    return result;
}

}  // namespace bnbstab

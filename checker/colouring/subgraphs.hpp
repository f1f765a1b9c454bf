// Subgraphs as lists of edges, which the steps of a colouring build on.
#pragma once

#include "../graph.hpp"

namespace checker {

using Edges = std::vector<std::pair<Vertex, Vertex>>;

// The edges among distinct vertices, by their places in the list, the earlier first.
inline Edges edges_among(const GraphPointer& graph, Entries vertices) {
    Vertices order(vertices.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Vertex u, Vertex v) { return vertices[u] < vertices[v]; });
    Vertices increasing, around;
    for (const Vertex place : order) {
        require(increasing.empty() || increasing.back() != vertices[place], "a vertex is repeated");
        increasing.push_back(Vertex(vertices[place]));
    }
    const Scope scope(graph, std::move(increasing), {});
    Edges edges;
    for (size_t tail = 0; tail < order.size(); ++tail) {
        scope.list_neighbours(tail, around);
        for (const Vertex head : around)
            if (order[tail] < order[head])
                edges.emplace_back(order[tail], order[head]);
    }
    return edges;
}

// The edges may repeat, and may not be loops.
inline GraphPointer graph_of(size_t n, const Edges& edges) {
    std::vector<Vertices> lists(n);
    for (const auto& [u, v] : edges) {
        lists[u].push_back(v);
        lists[v].push_back(u);
    }
    return Graph::of_lists(std::move(lists));
}

inline void require_clique(const GraphPointer& graph, Entries vertices) {
    require(2 * edges_among(graph, vertices).size() == vertices.size() * (vertices.size() - 1),
            "the clique lacks an edge");
}

}  // namespace checker

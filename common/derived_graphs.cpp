#include "common/derived_graphs.hpp"

#include <bit>
#include <cstring>
#include <utility>

namespace bnbstab {

OwnedGraph complement(const Graph& graph) {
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

OwnedGraph induced(const Graph& graph, const Vertices& vertices) {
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

OwnedGraph lists_of_bits(const uint8_t* rows, int n, size_t row_bytes) {
    OwnedGraph graph;
    for (int v = 0; v < n; ++v, rows += row_bytes) {
        for (size_t first = 0; first < row_bytes; first += sizeof(uint64_t)) {
            uint64_t word = 0;
            std::memcpy(&word, rows + first, std::min(sizeof word, row_bytes - first));
            for (; word; word &= word - 1)
                if (const int u = int(8 * first) + std::countr_zero(word); u != v && u < n)
                    graph.indices.push_back(u);
        }
        graph.indptr.push_back(int64_t(graph.indices.size()));
    }
    // In a symmetric matrix the rows, taken in order, name each list's entries one after the other.
    std::vector<int64_t> next = graph.indptr;
    for (int v = 0; v < n; ++v)
        for (int64_t arc = graph.indptr[v]; arc < graph.indptr[v + 1]; ++arc)
            if (const int u = graph.indices[arc]; next[u] == graph.indptr[u + 1] || graph.indices[next[u]++] != v)
                return {{}, {}, {}};
    return graph;
}

}  // namespace bnbstab

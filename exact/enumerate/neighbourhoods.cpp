#include "exact/enumerate/neighbourhoods.hpp"

#include "exact/enumerate/enumerator.hpp"

namespace bnbstab {
namespace {

constexpr Work short_search = 100'000;   // about what the caller spends on setting up a neighbourhood
constexpr size_t most_candidates = 512;  // the complement of more takes longer than that to build

OwnedGraph complement_among(const Graph& graph, const Vertices& vertices) {
    OwnedGraph complement;
    for (int v : vertices) {
        const auto neighbours = graph.neighbours(v);
        auto from = neighbours.begin();
        for (size_t other = 0; other < vertices.size(); ++other) {
            from = std::lower_bound(from, neighbours.end(), vertices[other]);
            if (vertices[other] != v && (from == neighbours.end() || *from != vertices[other]))
                complement.indices.push_back(int(other));
        }
        complement.finish_vertex(graph.weights[v]);
    }
    return complement;
}

bool may_hold_clique(const Graph& graph, const Vertices& candidates, Weight need, const Stop& stop) {
    if (graph.weight_of(candidates) < need)
        return false;
    if (need <= 0 || candidates.size() > most_candidates)
        return true;
    Enumerator enumerator(complement_among(graph, candidates).view(), need);
    return !enumerator.advance(short_search, short_search, stop).empty() || !enumerator.is_finished();
}

}  // namespace

Vertices clique_starts(const Graph& graph, std::span<const int> rank, const Vertices& vertices, Weight target,
                       const Stop& stop) {
    Vertices starts;
    Vertices later;
    for (int v : vertices) {
        later.clear();
        for (int u : graph.neighbours(v))
            if (rank[u] > rank[v])
                later.push_back(u);
        if (may_hold_clique(graph, later, target - graph.weights[v], stop))
            starts.push_back(v);
    }
    return starts;
}

}  // namespace bnbstab

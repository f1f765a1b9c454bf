#include "exact/cliques/clique_core.hpp"

#include "exact/bitset/search.hpp"

namespace bnbstab {
namespace {

constexpr Work search_budget = 5'000'000;
constexpr int max_failures = 100;  // the dense core is better left to the full solver

// Repeatedly the vertex of least remaining degree. A bucket keeps stale entries, which are skipped.
Vertices degeneracy_order(const Graph& graph) {
    Vertices order, degree(graph.n);
    for (int v = 0; v < graph.n; ++v)
        degree[v] = graph.degree(v);
    std::vector<Vertices> buckets(graph.n ? *std::ranges::max_element(degree) + 1 : 0);
    for (int v = 0; v < graph.n; ++v)
        buckets[degree[v]].push_back(v);
    for (int level = 0; level < int(buckets.size()); ++level)
        while (!buckets[level].empty()) {
            const int v = buckets[level].back();
            buckets[level].pop_back();
            if (degree[v] != level)
                continue;
            degree[v] = -1, order.push_back(v);
            for (int u : graph.neighbours(v))
                if (degree[u] > level)
                    buckets[--degree[u]].push_back(u);
        }
    return order;
}

// Each edge once, from its earlier end, and without the vertices of weight 0.
OwnedGraph oriented(const Graph& graph, const Vertices& order) {
    Vertices rank(graph.n);
    for (int i = 0; i < graph.n; ++i)
        rank[order[i]] = i;
    OwnedGraph forward;
    for (int v = 0; v < graph.n; ++v) {
        for (int u : graph.neighbours(v))
            if (rank[u] > rank[v] && graph.weights[u])
                forward.indices.push_back(u);
        forward.finish_vertex(graph.weights[v]);
    }
    return forward;
}

// `position` is −1 throughout, before and after.
OwnedGraph complement_on(const Graph& forward, const Vertices& members, Vertices& position) {
    const size_t size = members.size();
    std::vector<uint8_t> joined(size * size);
    for (size_t i = 0; i < size; ++i)
        position[members[i]] = int(i);
    for (size_t i = 0; i < size; ++i)
        for (int u : forward.neighbours(members[i]))
            if (const int j = position[u]; j >= 0)
                joined[i * size + j] = joined[j * size + i] = true;
    OwnedGraph complement;
    for (size_t i = 0; i < size; ++i) {
        for (size_t j = 0; j < size; ++j)
            if (i != j && !joined[i * size + j])
                complement.indices.push_back(int(j));
        complement.finish_vertex(forward.weights[members[i]]);
        position[members[i]] = -1;
    }
    return complement;
}

}  // namespace

Vertices clique_core(const Graph& graph, const Stop& stop) {
    const Vertices order = degeneracy_order(graph);
    const OwnedGraph edges = oriented(graph, order);
    const Graph forward = edges.view();
    Vertices best, position(graph.n, -1), core;
    std::vector<uint8_t> kept(graph.n);
    Weight best_weight = 0;
    for (int i = graph.n, failures = 0; i--;) {
        const int v = order[i];
        const Vertices later(forward.neighbours(v).begin(), forward.neighbours(v).end());
        if (!graph.weights[v] || graph.weights[v] + graph.weight_of(later) <= best_weight)
            continue;
        if (graph.weights[v] > best_weight)
            best = {v}, best_weight = graph.weights[v];
        if (failures < max_failures && later.size() <= max_search_order && !stop.reached()) {
            const OwnedGraph local = complement_on(forward, later, position);
            const Weight target = best_weight - graph.weights[v];
            const SearchResult result = search_exactly(local.view(), target, {.budget = search_budget}, stop);
            if (result.improved) {
                best = {v};
                for (int member : result.best)
                    best.push_back(later[member]);
                best_weight = graph.weight_of(best);
            }
            if (result.open.empty())
                continue;
            ++failures;
        }
        kept[v] = true;
        for (int u : later)
            kept[u] = true;
    }
    for (int v : best)
        kept[v] = true;
    for (int v = 0; v < graph.n; ++v)
        if (kept[v])
            core.push_back(v);
    return core;
}

}  // namespace bnbstab

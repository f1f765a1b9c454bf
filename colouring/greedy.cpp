#include "colouring/greedy.hpp"

#include <queue>
#include <tuple>

namespace bnbstab::colouring {

Colours first_fit(const Graph& graph, Colours colours, const Vertices& order) {
    Vertices barred_for(graph.n + 1, -1);
    for (const int v : order) {
        for (const int u : graph.neighbours(v))
            if (colours[u] != uncoloured)
                barred_for[colours[u]] = v;
        colours[v] = 0;
        while (barred_for[colours[v]] == v)
            ++colours[v];
    }
    return colours;
}

Vertices smallest_last(const Graph& graph) {
    std::vector<int> degrees(graph.n);
    std::vector<Vertices> by_degree(graph.n);  // with stale entries
    for (int v = 0; v < graph.n; ++v)
        by_degree[degrees[v] = graph.degree(v)].push_back(v);
    Vertices order(graph.n);
    for (int left = graph.n, least = 0; left > 0;) {
        while (by_degree[least].empty())
            ++least;
        const int v = by_degree[least].back();
        by_degree[least].pop_back();
        if (degrees[v] != least)
            continue;
        order[--left] = v;
        degrees[v] = -1;
        for (const int u : graph.neighbours(v))
            if (degrees[u] > 0)
                by_degree[--degrees[u]].push_back(u);
        least = std::max(least - 1, 0);
    }
    return order;
}

Colours dsatur(const Graph& graph, const Stop& stop) {
    constexpr int vertices_a_poll = 1024;
    Colours colours(graph.n, uncoloured);
    std::vector<int> saturation(graph.n);
    std::vector<std::vector<bool>> is_near;  // by colour and vertex
    std::priority_queue<std::tuple<int, int, int>> queue;
    for (int v = 0; v < graph.n; ++v)
        queue.emplace(0, graph.degree(v), -v);
    for (int done = 0; done < graph.n;) {
        const int v = -std::get<2>(queue.top());
        queue.pop();
        if (colours[v] != uncoloured)
            continue;
        if (++done % vertices_a_poll == 0 && stop.reached())
            break;
        size_t colour = 0;
        while (colour < is_near.size() && is_near[colour][v])
            ++colour;
        if (colour == is_near.size())
            is_near.emplace_back(graph.n);
        colours[v] = int(colour);
        for (const int u : graph.neighbours(v))
            if (colours[u] == uncoloured && !is_near[colour][u]) {
                is_near[colour][u] = true;
                queue.emplace(++saturation[u], graph.degree(u), -u);
            }
    }
    Vertices rest = first_vertices(graph.n);
    std::erase_if(rest, [&](int v) { return colours[v] != uncoloured; });
    return first_fit(graph, std::move(colours), rest);
}

Vertices greedy_clique(const Graph& graph, Work budget) {
    constexpr Work work_a_lookup = 20;
    const Vertices order = smallest_last(graph);
    std::vector<int> position(graph.n);
    for (int i = 0; i < graph.n; ++i)
        position[order[i]] = i;
    Vertices best, clique, candidates;
    int64_t best_degrees = 0;
    for (const int first : order) {
        if (budget < 0)
            break;
        clique = {first};
        candidates.assign(graph.neighbours(first).begin(), graph.neighbours(first).end());
        int64_t degrees = graph.degree(first);
        while (!candidates.empty() && clique.size() + candidates.size() >= best.size()) {
            const int v = *std::ranges::min_element(candidates, {}, [&](int u) { return position[u]; });
            clique.push_back(v);
            degrees += graph.degree(v);
            budget -= work_a_lookup * Work(candidates.size());
            std::erase_if(candidates, [&](int u) { return !std::ranges::binary_search(graph.neighbours(v), u); });
        }
        if (std::pair(clique.size(), degrees) > std::pair(best.size(), best_degrees)) {
            best = clique;
            best_degrees = degrees;
        }
    }
    return best;
}

}  // namespace bnbstab::colouring

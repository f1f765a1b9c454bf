#include "exact/reduce/clique_charges.hpp"

namespace bnbstab {
namespace {

constexpr Work vertex_cost = 40, clique_arc_cost = 3;

}  // namespace

// The vertex with the fewest neighbours that still have weight has the least choice, so it goes first.
Weight charge_cliques(const Graph& graph, Work& work, Bytes* records) {
    std::vector<Weight> left(graph.weights, graph.weights + graph.n);
    Vertices degree(graph.n), clique, candidates, seen(graph.n, -1), waiting = first_vertices(graph.n);
    for (int v = 0; v < graph.n; ++v)
        degree[v] = graph.degree(v);
    Journal journal;
    Weight total = 0;
    for (int stamp = 0; !waiting.empty();) {
        const int first = *std::ranges::min_element(waiting, {}, [&](int v) { return degree[v]; });
        work += vertex_cost + Work(2 * waiting.size());
        clique.assign(1, first);
        candidates.clear();
        for (int u : graph.neighbours(first))
            if (left[u])
                candidates.push_back(u);
        Weight amount = left[first];
        while (!candidates.empty()) {
            const int next = *std::ranges::min_element(candidates, {}, [&](int v) { return degree[v]; });
            clique.push_back(next);
            amount = std::min(amount, left[next]);
            ++stamp;
            for (int u : graph.neighbours(next))
                seen[u] = stamp;
            std::erase_if(candidates, [&](int u) { return seen[u] != stamp; });
            work += vertex_cost + clique_arc_cost * graph.degree(next);
        }
        total += amount;
        if (records) {
            journal.begin(Journal::charge);
            journal.write(amount);
            journal.write(clique.size());
        }
        for (int v : clique) {
            if (records)
                journal.write(v);
            if ((left[v] -= amount))
                continue;
            for (int u : graph.neighbours(v))
                --degree[u];
            *std::ranges::find(waiting, v) = waiting.back();
            waiting.pop_back();
        }
    }
    if (records) {
        journal.write_step(*records);
        RecordWriter(*records, "total").finish();
    }
    return total;
}

}  // namespace bnbstab

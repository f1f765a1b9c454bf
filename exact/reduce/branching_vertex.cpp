#include "exact/reduce/branching_vertex.hpp"

namespace bnbstab {
namespace {

constexpr Work arc_cost = 3, frontier_cost = 1;

// Each vertex of a separator doubles the tree, as about this many vertices of a sparse graph do.
constexpr int vertices_a_doubling = 16;

constexpr size_t widest_frontier = 128;  // no small separator is likely to follow

// Grows a region, always by the neighbour that brings the fewest new ones. Returns the frontier that cut off the most
// vertices for its size, or nothing if none would pay.
Vertices small_separator(const Graph& graph, Work& work) {
    Vertices unseen(graph.n), frontier, best;
    std::vector<uint8_t> seen(graph.n);
    for (int v = 0; v < graph.n; ++v)
        unseen[v] = graph.degree(v);
    const auto see = [&](int v) {
        seen[v] = true;
        frontier.push_back(v);
        for (int u : graph.neighbours(v))
            --unseen[u];
        work += 2 * arc_cost * graph.degree(v);
    };
    see(int(std::ranges::min_element(unseen) - unseen.begin()));
    for (int inside = 1, most = 0; !frontier.empty() && frontier.size() <= widest_frontier; ++inside) {
        std::swap(*std::ranges::min_element(frontier, {}, [&](int v) { return unseen[v]; }), frontier.back());
        const int next = frontier.back();
        frontier.pop_back();
        for (int u : graph.neighbours(next))
            if (!seen[u])
                see(u);
        const int size = int(frontier.size());
        work += frontier_cost * size;
        if (const int saved = std::min(inside, graph.n - inside - size) - vertices_a_doubling * size; saved > most) {
            most = saved;
            best = frontier;
        }
    }
    return best;
}

}  // namespace

int branching_vertex(const Graph& graph, Work& work) {
    Vertices candidates = small_separator(graph, work);
    if (candidates.empty())
        candidates = first_vertices(graph.n);
    // Among equals, neighbours of low degree count for more, since they are the next to fold.
    std::pair<double, double> most{-1, 0};
    int best = 0;
    for (int v : candidates) {
        std::pair<double, double> score;
        for (int u : graph.neighbours(v)) {
            score.first += double(std::min(graph.weights[u], graph.weights[v]));
            score.second -= graph.degree(u);
        }
        if (score > most) {
            most = score;
            best = v;
        }
        work += arc_cost * graph.degree(v);
    }
    return best;
}

}  // namespace bnbstab

#include "exact/reduce/piece.hpp"

#include <cstdlib>

namespace bnbstab {

namespace {

constexpr int cached_span = 1 << 14;          // the data of so many vertices fit in the cache together
constexpr int64_t most_sorted_degree = 1000;  // sorting longer lists anew costs more than the cache gives back

// Whether a breadth-first front outgrows the cache at once, as in a random graph.
bool expands(const Graph& graph) {
    std::vector<bool> is_reached(graph.n);
    Vertices order{graph.indices[graph.arcs() / 2]};
    is_reached[order[0]] = true;
    for (size_t head = 0; head < std::min<size_t>(order.size(), cached_span); ++head)
        for (int u : graph.neighbours(order[head]))
            if (!is_reached[u]) {
                is_reached[u] = true;
                order.push_back(u);
            }
    return order.size() > 4 * size_t(cached_span);
}

}  // namespace

bool is_scattered(const Graph& graph) {
    if (graph.arcs() > most_sorted_degree * graph.n)
        return false;
    int64_t far = 0;
    for (int v = 0; v < graph.n && graph.n > cached_span; ++v)
        far += graph.degree(v) && std::abs(graph.neighbours(v)[graph.degree(v) / 2] - v) > cached_span / 2;
    return 4 * far > graph.n && !expands(graph);
}

Piece gathered(const Graph& graph, const Stop& stop) {
    Piece result;
    Vertices& order = result.names;
    Vertices position(graph.n, -1);
    result.graph.indices.reserve(graph.arcs());
    const auto reach = [&](int v) {
        if (position[v] < 0) {
            position[v] = int(order.size());
            order.push_back(v);
        }
        return position[v];
    };
    for (int start = 0, head = 0; start < graph.n; ++start)
        for (reach(start); head < int(order.size()); ++head) {
            if (head % vertices_between_polls == 0)
                stop.check();
            for (int u : graph.neighbours(order[head]))
                result.graph.indices.push_back(reach(u));
            result.graph.finish_vertex(graph.weights[order[head]]);
        }
    return result;
}

Piece joined(std::span<const Piece> pieces) {
    struct Member {
        int name, piece, vertex;
    };
    std::vector<Member> members;
    std::vector<Vertices> positions;
    for (const Piece& piece : pieces) {
        for (size_t v = 0; v < piece.names.size(); ++v)
            members.push_back({piece.names[v], int(positions.size()), int(v)});
        positions.emplace_back(piece.names.size());
    }
    std::ranges::sort(members, {}, &Member::name);
    Piece result;
    for (const auto [name, piece, vertex] : members) {
        positions[piece][vertex] = int(result.names.size());
        result.names.push_back(name);
    }
    for (const auto [name, piece, vertex] : members) {
        const Graph graph = pieces[piece].graph.view();
        for (int u : graph.neighbours(vertex))
            result.graph.indices.push_back(positions[piece][u]);
        result.graph.finish_vertex(graph.weights[vertex]);
    }
    return result;
}

Piece whole(const Graph& graph) {
    return {{{graph.indptr, graph.indptr + graph.n + 1},
             {graph.indices, graph.indices + graph.arcs()},
             {graph.weights, graph.weights + graph.n}},
            first_vertices(graph.n)};
}

void write_partition(std::span<const Piece> pieces, Bytes& records) {
    if (pieces.empty())
        RecordWriter(records, "total").finish();
    if (pieces.size() < 2)
        return;
    std::vector<std::pair<int, int>> by_name;
    for (size_t label = 0; label < pieces.size(); ++label)
        for (int name : pieces[label].names)
            by_name.emplace_back(name, int(label));
    std::ranges::sort(by_name);
    Vertices labels;
    for (const auto& [name, label] : by_name)
        labels.push_back(label);
    RecordWriter(records, "partition").array("part", labels).finish();
}

}  // namespace bnbstab

#include <tuple>

#include "common/random.hpp"
#include "heuristics/local_search.hpp"

namespace bnbstab {
namespace {

constexpr int sample_size = 1024;  // of the vertices among which the cheapest is sought
constexpr int kept_tenths = 3;     // of an edge's weight, when the weights have grown too large
constexpr int steps_between_polls = 64;

constexpr Work setup_arc_work = 15;
constexpr Work flip_work = 50;
constexpr Work arc_work = 5;
constexpr Work sampling_work = 30;
constexpr double sampled_vertex_work = 1.5;
constexpr Work forgetting_edge_work = 8;

class EdgeWeighting {
public:
    Work work = 0;

    EdgeWeighting(const Graph& graph, uint64_t seed)
        : graph_(graph),
          random_(seed),
          edge_of_(graph.arcs()),
          cost_(graph.n),
          moved_(graph.n),
          inside_(graph.n),
          free_to_leave_(graph.n, true) {
        std::vector<int64_t> next_arc(graph.indptr, graph.indptr + graph.n);
        for (int u = 0; u < graph.n; ++u)
            for (int64_t arc = graph.indptr[u]; arc < graph.indptr[u + 1]; ++arc) {
                const int v = graph.indices[arc];
                if (u > v)
                    continue;
                edge_of_[arc] = edge_of_[next_arc[v]++] = int(edges_.size());
                edges_.push_back({u, v, 1, -1});
            }
        work = setup_arc_work * graph.arcs();
    }

    bool is_stable() const { return violated_.empty(); }

    Vertices members() const {
        Vertices members;
        for (int v = 0; v < graph_.n; ++v)
            if (inside_[v])
                members.push_back(v);
        return members;
    }

    void flip(int v) {
        const bool entering = inside_[v] ^= 1;
        cost_[v] += entering ? member : -member;
        for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1]; ++arc) {
            const int u = graph_.indices[arc];
            Edge& edge = edges_[edge_of_[arc]];
            cost_[u] += entering ? edge.weight : -edge.weight;
            free_to_leave_[u] = true;
            if (!inside_[u])
                continue;
            if (entering) {
                edge.place = int(violated_.size());
                violated_.push_back(edge_of_[arc]);
            } else {
                violated_[edge.place] = violated_.back();
                edges_[violated_.back()].place = edge.place;
                violated_.pop_back();
            }
        }
        free_to_leave_[v] = !entering;
        moved_[v] = ++clock_;
        work += flip_work + arc_work * graph_.degree(v);
    }

    // The cheapest vertex outside, the one longest unmoved among equals; −1 if there is none. Large graphs are sampled.
    int cheapest() {
        const int count = std::min(graph_.n, sample_size);
        const int first = random_.below(graph_.n - count + 1);
        const int* costs = cost_.data() + first;
        const int kept = cost_[tabu_];
        cost_[tabu_] = member;
        int least = member;
        for (int i = 0; i < count; ++i)
            least = std::min(least, costs[i]);
        int best = -1;
        for (int v = first; least < member && v < first + count; ++v)
            if (cost_[v] == least && (best < 0 || moved_[v] < moved_[best]))
                best = v;
        cost_[tabu_] = kept;
        work += sampling_work + Work(sampled_vertex_work * count);
        return best;
    }

    void swap() {
        const int entering = cheapest();
        if (entering < 0)
            return;
        flip(entering);
        const Edge& edge = edges_[violated_[random_.below(violated_.size())]];
        const auto merit = [&](int v) { return std::tuple(free_to_leave_[v], cost_[v], -moved_[v]); };
        tabu_ = merit(edge.u) > merit(edge.v) ? edge.u : edge.v;
        flip(tabu_);
        for (int e : violated_) {
            ++edges_[e].weight;
            ++cost_[edges_[e].u];
            ++cost_[edges_[e].v];
        }
        total_ += int64_t(violated_.size());
        if (total_ > std::min<int64_t>(int64_t(edges_.size()) * graph_.n / 2, member / 4))
            forget();
    }

private:
    static constexpr int member = 1 << 30;  // added to the cost of a vertex in the set

    struct Edge {
        int u;
        int v;
        int weight;
        int place;  // among the violated edges
    };

    void forget() {
        total_ = 0;
        for (int v = 0; v < graph_.n; ++v)
            cost_[v] = inside_[v] ? member : 0;
        for (Edge& edge : edges_) {
            edge.weight = int(int64_t(edge.weight) * kept_tenths / 10 + 1);
            total_ += edge.weight;
            if (inside_[edge.u])
                cost_[edge.v] += edge.weight;
            if (inside_[edge.v])
                cost_[edge.u] += edge.weight;
        }
        total_ -= int64_t(edges_.size());
        work += forgetting_edge_work * int64_t(edges_.size());
    }

    const Graph& graph_;
    Random random_;
    std::vector<Edge> edges_;
    std::vector<int> edge_of_;
    std::vector<int> violated_;
    std::vector<int> cost_;
    std::vector<int64_t> moved_;
    std::vector<uint8_t> inside_;
    std::vector<uint8_t> free_to_leave_;
    int64_t clock_ = 0;
    int64_t total_ = 0;
    int tabu_ = 0;
};

}  // namespace

Vertices swap_with_edge_weights(const Graph& graph, const Vertices& start, Weight goal, Work budget, uint64_t seed,
                                const Stop& stop) {
    if (!graph.arcs())
        return first_vertices(graph.n);
    if (setup_arc_work * graph.arcs() > 2 * budget)
        return start;
    EdgeWeighting search(graph, seed);
    for (int v : start)
        search.flip(v);
    Vertices best = start;
    for (int step = 0; search.work < budget && (step % steps_between_polls || !stop.reached()); ++step) {
        if (!search.is_stable()) {
            search.swap();
            continue;
        }
        best = search.members();
        search.work += graph.n;
        if (graph.weight_of(best) >= goal)
            break;
        if (const int extra = search.cheapest(); extra >= 0)
            search.flip(extra);
    }
    return best;
}

}  // namespace bnbstab

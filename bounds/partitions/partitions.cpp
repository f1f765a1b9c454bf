#include "bounds/partitions/partitions.hpp"

#include <bit>

#include "common/random.hpp"

namespace bnbstab {
namespace {

constexpr int64_t arcs_between_polls = 1 << 20;

// The vertices that are left at the stop stay alone.
Partition first_fit(const Graph& graph, const Vertices& order, const Stop& stop) {
    Partition cliques{std::vector<int>(graph.n, -1), {}};
    std::vector<int> size;
    std::vector<int> joined;
    int64_t unpolled_arcs = 0;
    bool is_stopped = false;
    for (int v : order) {
        if (!is_stopped && (unpolled_arcs += graph.degree(v)) > arcs_between_polls) {
            unpolled_arcs = 0;
            is_stopped = stop.reached();
        }
        const auto around = is_stopped ? std::span<const int>() : graph.neighbours(v);
        int chosen = int(size.size());
        for (int u : around)
            if (const int c = cliques.part[u]; c >= 0 && ++joined[c] == size[c])
                chosen = std::min(chosen, c);
        for (int u : around)
            if (cliques.part[u] >= 0)
                joined[cliques.part[u]] = 0;
        if (chosen == int(size.size())) {
            size.push_back(0);
            joined.push_back(0);
            cliques.bounds.push_back(0);
        }
        cliques.part[v] = chosen;
        ++size[chosen];
        cliques.bounds[chosen] = std::max(cliques.bounds[chosen], graph.weights[v]);
    }
    return cliques;
}

Weight total(const Partition& partition) {
    return std::accumulate(partition.bounds.begin(), partition.bounds.end(), Weight(0));
}

// Bounds for all runs that end at one vertex, each pruned by the shorter ones (Östergård's Russian dolls).
class Runs {
public:
    static constexpr int longest = 32;
    Weight bound[longest + 1];  // by length

    // Bit k stands for the vertex last − k.
    Runs(const Graph& graph, int last) : weights_(graph.weights + last) {
        bound[0] = 0;
        for (int k = 0; k < longest && k <= last; ++k) {
            const auto around = graph.neighbours(last - k);
            adjacent_[k] = 0;
            for (auto u = std::upper_bound(around.begin(), around.end(), last - k); u != around.end() && *u <= last;
                 ++u)
                adjacent_[k] |= 1u << (last - *u);
            best_ = bound[k];
            ceiling_ = bound[k] + weights_[-k];
            nodes_left_ = nodes_a_run;
            extend(((1u << k) - 1) & ~adjacent_[k], weights_[-k]);
            bound[k + 1] = nodes_left_ > 0 ? best_ : ceiling_;
        }
    }

private:
    static constexpr int nodes_a_run = 4000;  // past this, the run is bounded by a shorter one plus its new vertex

    void extend(uint32_t candidates, Weight value) {
        best_ = std::max(best_, value);
        while (candidates && best_ < ceiling_ && --nodes_left_ > 0) {
            const int k = 31 - std::countl_zero(candidates);
            if (value + bound[k + 1] <= best_)
                return;
            candidates ^= 1u << k;
            extend(candidates & ~adjacent_[k], value + weights_[-k]);
        }
    }

    const Weight* weights_;
    uint32_t adjacent_[longest];
    Weight best_ = 0;
    Weight ceiling_ = 0;
    int nodes_left_ = 0;
};

}  // namespace

Partition partition_into_cliques(const Graph& graph, int rounds, uint64_t seed, const Stop& stop) {
    Random random(seed);
    Vertices order = first_vertices(graph.n);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
        return std::pair(-graph.weights[a], graph.degree(a)) < std::pair(-graph.weights[b], graph.degree(b));
    });
    Partition best = first_fit(graph, order, stop);
    for (int round = 0; round < rounds && !stop.reached(); ++round) {
        Vertices rank = first_vertices(int(best.bounds.size()));
        if (round % 2)
            random.shuffle(rank);
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
            const int first = best.part[a];
            const int second = best.part[b];
            return std::pair(best.bounds[first], rank[first]) > std::pair(best.bounds[second], rank[second]);
        });
        if (Partition next = first_fit(graph, order, stop); total(next) <= total(best))
            best = std::move(next);
    }
    return best;
}

Partition partition_into_runs(const Graph& graph, const Stop& stop) {
    std::vector<Weight> cost(graph.n + 1);  // of the best partition of the first vertices
    std::vector<int> length(graph.n + 1);
    for (int end = 1; end <= graph.n; ++end) {
        stop.check();
        const Runs runs(graph, end - 1);
        for (int size = 1; size <= std::min(end, Runs::longest); ++size)
            if (const Weight sum = cost[end - size] + runs.bound[size]; size == 1 || sum < cost[end]) {
                cost[end] = sum;
                length[end] = size;
            }
    }
    Partition runs{std::vector<int>(graph.n), {}};
    for (int end = graph.n; end > 0; end -= length[end]) {
        std::fill_n(runs.part.begin() + end - length[end], length[end], int(runs.bounds.size()));
        runs.bounds.push_back(cost[end] - cost[end - length[end]]);
    }
    return runs;
}

}  // namespace bnbstab

#include "exact/cliques/clique_core.hpp"

#include <utility>

#include "exact/bitset/search.hpp"

namespace bnbstab {
namespace {

// After this many searches have run out, the graph has a dense core that is better left to the full solver. Later
// searches get a fraction of the budget, which still settles the sparse vertices around that core.
constexpr size_t max_failures = 100;
constexpr int impatience = 25;

// Counted work, of ordering the graph and of building the complement of a neighbourhood.
constexpr Work work_an_arc = 20;
constexpr Work work_a_pair = 4;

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
            degree[v] = -1;
            order.push_back(v);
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
OwnedGraph complement_on(const Graph& forward, std::span<const int> members, Vertices& position) {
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

class Sweep {
public:
    Sweep(const Graph& graph, const Stop& stop, bool with_proof, Work budget_a_search, int max_kept)
        : graph_(graph),
          stop_(stop),
          with_proof_(with_proof),
          budget_a_search_(budget_a_search),
          max_kept_(max_kept),
          order_(degeneracy_order(graph)),
          edges_(oriented(graph, order_)),
          forward_(edges_.view()),
          position_(graph.n, -1),
          is_kept_(graph.n) {}

    CliqueCore run() {
        core_.work = work_an_arc * graph_.arcs();
        for (int i = graph_.n; i--;)  // the dense end first, where a heavy clique is likeliest
            settle(order_[i]);
        core_.bound = best_weight_;
        if (core_.stopped) {
            for (int v : unsettled_)
                core_.bound = std::max(core_.bound, total_from(v));
        } else {
            for (int v : core_.best)
                is_kept_[v] = true;
            for (int v = 0; v < graph_.n; ++v)
                if (is_kept_[v])
                    core_.kept.push_back(v);
        }
        if (with_proof_)
            write_proof();
        return std::move(core_);
    }

private:
    Weight total_from(int v) const {
        Weight total = graph_.weights[v];
        for (int u : forward_.neighbours(v))
            total += graph_.weights[u];
        return total;
    }

    // Deals with the cliques whose first vertex is v.
    void settle(int v) {
        if (!graph_.weights[v])
            return;
        if (graph_.weights[v] > best_weight_)
            improve(v, {});
        if (total_from(v) <= best_weight_)
            return;
        const std::span<const int> later = forward_.neighbours(v);
        const int fresh = !is_kept_[v] + int(std::ranges::count_if(later, [&](int u) { return !is_kept_[u]; }));
        const Work short_budget = unsettled_.size() < max_failures ? budget_a_search_ : budget_a_search_ / impatience;
        const Work budget = kept_count_ + fresh > max_kept_ ? INT64_MAX : short_budget;
        if (!core_.stopped && later.size() <= max_search_order && search(v, budget))
            return;
        core_.stopped = core_.stopped || stop_.reached();
        unsettled_.push_back(v);
        kept_count_ += fresh;
        is_kept_[v] = true;
        for (int u : later)
            is_kept_[u] = true;
    }

    // Whether the search ended. Any search polls the stop only if it branches, so that is done here too.
    bool search(int v, Work budget) {
        if (stop_.reached())
            return false;
        const OwnedGraph local = complement_on(forward_, forward_.neighbours(v), position_);
        SearchResult result = solve_exactly(local.view(), best_weight_ - graph_.weights[v], budget, stop_, with_proof_);
        core_.work += result.work + work_a_pair * std::ssize(local.weights) * std::ssize(local.weights);
        if (result.improved)
            improve(v, result.best);
        if (with_proof_ && result.open.empty())
            proofs_.emplace_back(v, std::move(result.records));
        return result.open.empty();
    }

    void improve(int first, const Vertices& places) {
        core_.best = {first};
        for (int place : places)
            core_.best.push_back(forward_.neighbours(first)[place]);
        best_weight_ = graph_.weight_of(core_.best);
    }

    void write_proof() {
        std::sort(proofs_.begin(), proofs_.end());
        Vertices searched;
        for (const auto& [v, records] : proofs_)
            searched.push_back(v);
        RecordWriter(core_.records, "sweep")
            .array("order", order_)
            .array("searched", searched)
            .array("core", core_.kept)
            .finish();
        for (auto& [v, records] : proofs_)
            core_.records += std::exchange(records, {});
    }

    const Graph& graph_;
    const Stop& stop_;
    const bool with_proof_;
    const Work budget_a_search_;
    const int max_kept_;
    const Vertices order_;
    const OwnedGraph edges_;
    const Graph forward_;

    CliqueCore core_;
    Weight best_weight_ = 0;
    Vertices position_;
    std::vector<uint8_t> is_kept_;
    int kept_count_ = 0;
    Vertices unsettled_;
    std::vector<std::pair<int, Bytes>> proofs_;
};

}  // namespace

CliqueCore clique_core(const Graph& graph, const Stop& stop, bool with_proof, Work budget_a_search, int max_kept) {
    return Sweep(graph, stop, with_proof, budget_a_search, max_kept).run();
}

}  // namespace bnbstab

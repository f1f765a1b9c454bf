#include "exact/solve.hpp"

#include <stdexcept>

#include "common/derived_graphs.hpp"
#include "exact/bitset/search.hpp"
#include "exact/reduce/presolve.hpp"

namespace bnbstab {
namespace {

// A larger graph is searched in time only if it is dense.
constexpr int64_t small_order = 256, largest_order = 1024;
constexpr double dense_share = 0.6;

// Up to so many arcs a vertex, and one more for so many vertices, the rules save more than they cost.
constexpr int64_t sparse_degree = 1, vertices_a_degree = 20;

constexpr Work component_budget = 1'000'000;
constexpr Work whole_budget = 20'000'000;  // several times what it costs to start a race

bool is_sparse(int64_t vertices, int64_t arcs) {
    return arcs <= vertices * (sparse_degree + vertices / vertices_a_degree);
}

Weight weight_of(const Vertices& vertices, std::span<const Weight> weights) {
    return Graph{.weights = weights.data()}.weight_of(vertices);
}

}  // namespace

bool SmallSolver::takes(int64_t vertices, int64_t edges) {
    const bool is_dense = double(2 * edges) >= dense_share * double(vertices * vertices);
    return vertices <= (is_dense ? largest_order : small_order);
}

SmallSolver::SmallSolver(const Graph& graph, bool is_complement) : edges_(graph) {
    if (is_complement)
        edges_.complement();
    for (int v = 0; v < graph.n; ++v)
        degrees_.push_back(is_complement ? graph.n - 1 - graph.degree(v) : graph.degree(v));
    if (!is_sparse(graph.n, std::accumulate(degrees_.begin(), degrees_.end(), int64_t(0))))
        return;
    if (is_complement)
        lists_ = complement(graph);
    else
        lists_ = {{graph.indptr, graph.indptr + graph.n + 1}, {graph.indices, graph.indices + graph.arcs()}, {}};
}

SmallResult SmallSolver::solve(std::span<const Weight> weights, const Vertices& start, Weight floor, Weight enough,
                               bool reductions, const Stop& stop) const {
    if (int(weights.size()) != edges_.order())
        throw std::invalid_argument("there must be a weight for each vertex");
    SmallResult result{.best = greedy_set(weights),
                       .bound = std::accumulate(weights.begin(), weights.end(), Weight(0))};
    if (weight_of(start, weights) >= weight_of(result.best, weights))
        result.best = start;
    const bool has_lists = lists_.indptr.size() > 1;
    if (!stop.reached() && !(reductions && has_lists && reduce(weights, stop, result))) {
        const Weight known = weight_of(result.best, weights);
        SearchLimits limits{.budget = has_lists ? component_budget : whole_budget, .enough = enough};
        if (known >= enough)
            limits.budget = limits.budget_once_enough(0);
        SearchResult found = search_exactly(edges_, weights.data(), std::max(known, floor), limits, stop);
        result.work += found.work;
        if (found.improved)
            result.best = std::move(found.best);
        if (found.open.empty())
            result.bound = std::min(result.bound, found.bound);
    }
    std::erase_if(result.best, [&](int v) { return weights[v] == 0; });
    std::ranges::sort(result.best);
    result.value = weight_of(result.best, weights);
    for (const int v : result.best)
        for (const int u : result.best)
            if (edges_.has(v, u) || result.value > result.bound)
                throw std::logic_error("the search produced a set that is not stable, or is above its bound");
    return result;
}

// Whether the rules, with searches in the components that they leave, settle every vertex.
bool SmallSolver::reduce(std::span<const Weight> weights, const Stop& stop, SmallResult& result) const {
    const Graph graph{edges_.order(), lists_.indptr.data(), lists_.indices.data(), weights.data()};
    const Decomposition reduced = presolve(graph, {.search_budget = component_budget}, stop);
    result.work += reduced.work;
    if (!reduced.parts.empty())
        return false;
    if (reduced.gain > weight_of(result.best, weights))
        result.best = lift(graph.n, reduced.settled, reduced.undo);
    result.bound = reduced.gain;
    return true;
}

Vertices SmallSolver::greedy_set(std::span<const Weight> weights) const {
    std::vector<float> scores;
    scores.reserve(weights.size());
    for (size_t v = 0; v < weights.size(); ++v)
        scores.push_back(float(weights[v]) / float(degrees_[v] + 1));
    Vertices chosen, free = first_vertices(edges_.order());
    while (!free.empty()) {
        const int v = chosen.emplace_back(*std::ranges::max_element(free, {}, [&](int u) { return scores[u]; }));
        std::erase_if(free, [&](int u) { return u == v || edges_.has(v, u); });
    }
    return chosen;
}

}  // namespace bnbstab

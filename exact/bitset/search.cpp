#include "exact/bitset/search.hpp"

#include <stdexcept>
#include <utility>

#include "common/derived_graphs.hpp"
#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(SearchResult search_exactly(const BitMatrix&, const Weight*, Weight, const SearchLimits&,
                                                   const Stop&, TreeLog*))
BNBSTAB_DECLARE_KERNEL(double estimate_search(const BitMatrix&, const Weight*, Weight, Work, uint64_t, const Stop&))

namespace {

void check_order(const Graph& graph) {
    if (graph.n > max_search_order)
        throw std::length_error("too many vertices for the bitset search");
}

}  // namespace

SearchResult search_exactly(const Graph& graph, Weight target, const SearchLimits& limits, const Stop& stop,
                            bool with_proof) {
    check_order(graph);
    TreeLog log;
    SearchResult result = BNBSTAB_DISPATCH_UP_TO_AVX2(
        search_exactly(BitMatrix(graph), graph.weights, target, limits, stop, with_proof ? &log : nullptr));
    if (with_proof)
        result.records = log.records(graph, result.bound, result.open);
    return result;
}

SearchResult search_exactly(const BitMatrix& edges, const Weight* weights, Weight target, const SearchLimits& limits,
                            const Stop& stop) {
    return BNBSTAB_DISPATCH_UP_TO_AVX2(search_exactly(edges, weights, target, limits, stop, nullptr));
}

SearchResult solve_exactly(const Graph& graph, Weight target, Work budget, const Stop& stop, bool with_proof) {
    SearchResult result = search_exactly(graph, target, {.budget = budget}, stop, with_proof);
    if (result.work >= budget || stop.reached())
        return result;
    // What is still open was left because the step was full, so each subproblem gets steps of its own.
    for (const Subproblem& problem : std::exchange(result.open, {})) {
        const Weight gain = graph.weight_of(problem.taken);
        const OwnedGraph subgraph = induced(graph, problem.free);
        SearchResult inner =
            solve_exactly(subgraph.view(), result.bound - gain, budget - result.work, stop, with_proof);
        result.nodes += inner.nodes;
        result.work += inner.work;
        result.records += inner.records;
        if (inner.improved) {
            result.improved = true;
            result.bound = gain + inner.bound;
            result.best = problem.taken;
            for (int v : inner.best)
                result.best.push_back(problem.free[v]);
        }
        if (!inner.open.empty()) {
            result.open = {problem};
            break;
        }
    }
    return result;
}

double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop) {
    check_order(graph);
    return BNBSTAB_DISPATCH_UP_TO_AVX2(estimate_search(BitMatrix(graph), graph.weights, target, budget, seed, stop));
}

}  // namespace bnbstab

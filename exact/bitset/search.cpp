#include "exact/bitset/search.hpp"

#include <stdexcept>

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(SearchResult search_exactly(const Graph&, Weight, Work, int64_t, const Stop&, int))
BNBSTAB_DECLARE_KERNEL(double estimate_search(const Graph&, Weight, Work, uint64_t, const Stop&))

namespace {

void check_order(const Graph& graph) {
    if (graph.n > max_search_order)
        throw std::length_error("too many vertices for the bitset search");
}

}  // namespace

SearchResult search_exactly(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                            int pieces) {
    check_order(graph);
    return BNBSTAB_DISPATCH_UP_TO_AVX2(search_exactly(graph, target, budget, max_nodes, stop, pieces));
}

double estimate_search(const Graph& graph, Weight target, Work budget, uint64_t seed, const Stop& stop) {
    check_order(graph);
    return BNBSTAB_DISPATCH_UP_TO_AVX2(estimate_search(graph, target, budget, seed, stop));
}

}  // namespace bnbstab

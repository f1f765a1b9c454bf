#include "exact/constraint/transversal.hpp"

#include <stdexcept>

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(TransversalResult search_transversal(const Graph&, const std::vector<Vertices>&,
                                                            const SearchLimits&, const Stop&, TreeLog*))
BNBSTAB_DECLARE_KERNEL(CliquePartition partition_by_common_neighbours(const Graph&, const Stop&, int))
BNBSTAB_DECLARE_KERNEL(Vertices walk_to_transversal(const Graph&, const std::vector<Vertices>&, Work, uint64_t,
                                                    const Stop&))

namespace {

void require(bool condition, const char* fault) {
    if (!condition)
        throw std::invalid_argument(fault);
}

// The bound rests on the parts being cliques, so that is checked here.
std::vector<Vertices> cliques_of(const Graph& graph, const std::vector<int>& part) {
    require(graph.n > 0 && graph.n <= max_search_order && int(part.size()) == graph.n, "a vertex has no part");
    require(std::ranges::min(part) >= 0 && std::ranges::max(part) < max_variables, "there are too many parts");
    require(graph.has_equal_weights() && graph.weights[0] > 0, "the weights differ");
    std::vector<Vertices> cliques(std::ranges::max(part) + 1);
    for (int v = 0; v < graph.n; ++v)
        cliques[part[v]].push_back(v);
    for (const Vertices& clique : cliques) {
        require(!clique.empty() && clique.size() <= max_values, "a part is empty or too large");
        for (int v : clique) {
            const auto inside = std::ranges::count_if(graph.neighbours(v), [&](int u) { return part[u] == part[v]; });
            require(inside + 1 == std::ssize(clique), "a part is not a clique");
        }
    }
    return cliques;
}

}  // namespace

CliquePartition partition_by_common_neighbours(const Graph& graph, const Stop& stop, int most_parts) {
    require(graph.n <= max_search_order, "there are too many vertices");
    return BNBSTAB_DISPATCH_UP_TO_AVX2(partition_by_common_neighbours(graph, stop, most_parts));
}

TransversalResult search_transversal(const Graph& graph, const std::vector<int>& part, const SearchLimits& limits,
                                     const Stop& stop, bool with_proof) {
    const std::vector<Vertices> cliques = cliques_of(graph, part);
    TreeLog log;
    const auto add_cliques = [&] {
        for (const Vertices& clique : cliques)
            log.clique(clique);
    };
    if (with_proof) {
        add_cliques();
        log.conflict();
    }
    TransversalResult result =
        BNBSTAB_DISPATCH_UP_TO_AVX2(search_transversal(graph, cliques, limits, stop, with_proof ? &log : nullptr));
    result.bound = (std::ssize(cliques) - !result.improved) * graph.weights[0];
    if (with_proof) {
        if (result.improved) {  // the cliques alone prove that no set is larger
            log.truncate(0);
            add_cliques();
        }
        log.branch();
        result.records = log.records(graph, result.bound, result.open);
    }
    return result;
}

Vertices walk_to_transversal(const Graph& graph, const std::vector<int>& part, Work budget, uint64_t seed,
                             const Stop& stop) {
    return BNBSTAB_DISPATCH_UP_TO_AVX2(walk_to_transversal(graph, cliques_of(graph, part), budget, seed, stop));
}

}  // namespace bnbstab

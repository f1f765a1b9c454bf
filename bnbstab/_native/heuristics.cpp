#include "bnbstab/_native/casters.hpp"
#include "bounds/partitions/partitions.hpp"
#include "exact/reduce/piece.hpp"
#include "heuristics/chains.hpp"
#include "heuristics/local_search.hpp"

namespace bnbstab {
namespace {

// The sets come one after the other in `members`.
std::pair<Vertices, Work> recombined(const Graph& graph, const Vertices& members, const std::vector<int>& sizes,
                                     const Stop& stop) {
    std::vector<Vertices> sets;
    auto first = members.begin();
    for (int size : sizes) {
        sets.emplace_back(first, first + size);
        first += size;
    }
    Work work = 0;
    Vertices best = recombine(graph, sets, work, stop);
    return {std::move(best), work};
}

auto renumbered(const Graph& graph, const Stop& stop) {
    auto [owned, origins] = gathered(graph, stop);
    return std::tuple(std::move(owned.indptr), std::move(owned.indices), std::move(origins));
}

auto annealed_by_chains(const Graph& graph, const Vertices& start, Weight goal, double first_heat, double last_heat,
                        double reach, int depth, Work budget, uint64_t seed, const Stop& stop) {
    return anneal_by_chains(graph, start, goal, {first_heat, last_heat, reach, depth}, budget, seed, stop);
}

void bind_heuristics(nb::module_& module) {
    nb::class_<Partition>(module, "Partition").def_ro("part", &Partition::part).def_ro("bounds", &Partition::bounds);
    module.def("partition_into_cliques", &partition_into_cliques, WithoutGil());
    module.def("partition_into_runs", &partition_into_runs, WithoutGil());
    module.def("greedy_stable_set", &greedy_stable_set, WithoutGil());
    module.def("anneal", &anneal, WithoutGil());
    module.def("anneal_by_chains", &annealed_by_chains, WithoutGil());
    module.def("fill_empty_cliques", &fill_empty_cliques, WithoutGil());
    module.def("recombine", &recombined, WithoutGil());
    module.def("is_scattered", &is_scattered, WithoutGil());
    module.def("renumbered_for_locality", &renumbered, WithoutGil());
    module.def("swap_with_edge_weights", &swap_with_edge_weights, WithoutGil());
}

const Binding heuristics_binding(bind_heuristics);

}  // namespace
}  // namespace bnbstab

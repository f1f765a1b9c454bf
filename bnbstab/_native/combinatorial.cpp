#include "bnbstab/_native/casters.hpp"
#include "bounds/exact/search.hpp"
#include "bounds/reduce/classes.hpp"
#include "bounds/reduce/clique_core.hpp"
#include "bounds/reduce/reducer.hpp"
#include "heuristics/local_search.hpp"
#include "heuristics/partitions.hpp"

namespace bnbstab {

void bind_combinatorial(nb::module_& module) {
    module.attr("MAX_SEARCH_ORDER") = max_search_order;
    nb::class_<SearchResult>(module, "SearchResult")
        .def_ro("improved", &SearchResult::improved)
        .def_ro("best", &SearchResult::best)
        .def_ro("nodes", &SearchResult::nodes)
        .def_ro("work", &SearchResult::work)
        .def_prop_ro("open", [](const SearchResult& result) {
            nb::list open;
            for (const Subproblem& problem : result.open) open.append(nb::make_tuple(problem.taken, problem.free));
            return open;
        });
    module.def("search_exactly", &search_exactly, WithoutGil(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg() = 0);
    module.def("estimate_search", &estimate_search, WithoutGil());

    nb::enum_<Rules>(module, "Rules")
        .value("DOMINATION", Rules::domination)
        .value("REMOVAL", Rules::removal)
        .value("FOLDING", Rules::folding);
    nb::class_<Reduction>(module, "Reduction")
        .def_prop_ro("kernel",
                     [](const Reduction& reduction) {
                         const OwnedGraph& kernel = reduction.kernel;
                         return nb::make_tuple(kernel.indptr, kernel.indices, kernel.weights);
                     })
        .def_ro("kept", &Reduction::kept)
        .def_ro("gain", &Reduction::gain)
        .def_ro("dominations", &Reduction::dominations)
        .def_ro("decisions", &Reduction::decisions)
        .def_ro("work", &Reduction::work);
    module.def("reduce", &reduce, WithoutGil());
    module.def("clique_core", &clique_core, WithoutGil());
    module.def("lift", &lift);
    module.def("components", &components, WithoutGil());
    module.def("orbits", &orbits);
    module.def("pair_orbits", &pair_orbits, WithoutGil());

    nb::class_<Partition>(module, "Partition").def_ro("part", &Partition::part).def_ro("bounds", &Partition::bounds);
    module.def("partition_into_cliques", &partition_into_cliques, WithoutGil());
    module.def("partition_into_runs", &partition_into_runs, WithoutGil());
    module.def("greedy_stable_set", &greedy_stable_set, WithoutGil());
    module.def("anneal", &anneal, WithoutGil());
    module.def("swap_with_edge_weights", &swap_with_edge_weights, WithoutGil());
}

}  // namespace bnbstab

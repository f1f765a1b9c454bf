#include "bnbstab/_native/records.hpp"
#include "exact/bitset/search.hpp"
#include "exact/cliques/clique_core.hpp"
#include "exact/constraint/transversal.hpp"

namespace bnbstab {
namespace {

using namespace nb::literals;

SearchResult search_within(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                           int pieces, bool certify) {
    return search_exactly(graph, target, {budget, max_nodes, pieces}, stop, certify);
}

TransversalResult search_transversal_within(const Graph& graph, const std::vector<int>& part, const Stop& stop,
                                            Work budget, int64_t max_nodes, int pieces, bool certify) {
    return search_transversal(graph, part, {budget, max_nodes, pieces}, stop, certify);
}

void bind_bitset(nb::module_& module) {
    module.attr("MAX_SEARCH_ORDER") = max_search_order;
    nb::class_<SearchResult>(module, "SearchResult")
        .def_ro("improved", &SearchResult::improved)
        .def_ro("best", &SearchResult::best)
        .def_ro("bound", &SearchResult::bound)
        .def_prop_ro("records",
                     [](const SearchResult& result) { return nb::bytes(result.records.data(), result.records.size()); })
        .def_ro("nodes", &SearchResult::nodes)
        .def_ro("work", &SearchResult::work)
        .def_prop_ro("open", [](const SearchResult& result) {
            std::vector<std::pair<Vertices, Vertices>> open;
            for (const Subproblem& problem : result.open)
                open.emplace_back(problem.taken, problem.free);
            return open;
        });
    module.def("search_exactly", &search_within, WithoutGil(), "graph"_a, "target"_a, "budget"_a, "max_nodes"_a,
               "stop"_a, "pieces"_a = 0, "certify"_a = false);
    module.def("solve_exactly", &solve_exactly, WithoutGil(), "graph"_a, "target"_a, "budget"_a, "stop"_a,
               "certify"_a = false);
    module.def("estimate_search", &estimate_search, WithoutGil());
    nb::class_<CliqueSweep>(module, "CliqueSweep")
        .def(nb::init<const Graph&, bool, Work, int>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("advance", &CliqueSweep::advance, WithoutGil())
        .def("kept", &CliqueSweep::kept)
        .def("take_records", [](CliqueSweep& sweep) { return as_bytes(sweep.take_records()); })
        .def_ro("best", &CliqueSweep::best)
        .def_ro("work", &CliqueSweep::work)
        .def_prop_ro("is_ordered", &CliqueSweep::is_ordered)
        .def_prop_ro("bound", &CliqueSweep::bound);

    module.attr("MAX_VARIABLES") = max_variables;
    nb::class_<CliquePartition>(module, "CliquePartition")
        .def_ro("part", &CliquePartition::part)
        .def_ro("work", &CliquePartition::work);
    nb::class_<TransversalResult, SearchResult>(module, "TransversalResult")
        .def_ro("open_share", &TransversalResult::open_share);
    module.def("partition_by_common_neighbours", &partition_by_common_neighbours, WithoutGil(), "graph"_a, "stop"_a,
               "most_parts"_a = max_search_order);
    module.def("walk_to_transversal", &walk_to_transversal, WithoutGil());
    module.def("search_transversal", &search_transversal_within, WithoutGil(), "graph"_a, "part"_a, "stop"_a,
               "budget"_a, "max_nodes"_a, "pieces"_a = 0, "certify"_a = false);
}

const Binding bitset_binding(bind_bitset);

}  // namespace
}  // namespace bnbstab

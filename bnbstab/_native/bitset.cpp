#include "bnbstab/_native/casters.hpp"
#include "exact/bitset/search.hpp"
#include "exact/cliques/clique_core.hpp"

namespace bnbstab {
namespace {

using namespace nb::literals;

SearchResult search_within(const Graph& graph, Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                           int pieces, bool certify) {
    return search_exactly(graph, target, {budget, max_nodes, pieces}, stop, certify);
}

void bind(nb::module_& module) {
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
            nb::list open;
            for (const Subproblem& problem : result.open)
                open.append(nb::make_tuple(problem.taken, problem.free));
            return open;
        });
    module.def("search_exactly", &search_within, WithoutGil(), "graph"_a, "target"_a, "budget"_a, "max_nodes"_a,
               "stop"_a, "pieces"_a = 0, "certify"_a = false);
    module.def("solve_exactly", &solve_exactly, WithoutGil(), "graph"_a, "target"_a, "budget"_a, "stop"_a,
               "certify"_a = false);
    module.def("estimate_search", &estimate_search, WithoutGil());
    module.def("clique_core", &clique_core, WithoutGil());
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab

#include "bnbstab/_native/casters.hpp"
#include "exact/bitset/search.hpp"
#include "exact/cliques/clique_core.hpp"

namespace bnbstab {
namespace {

void bind(nb::module_& module) {
    module.attr("MAX_SEARCH_ORDER") = max_search_order;
    nb::class_<SearchResult>(module, "SearchResult")
        .def_ro("improved", &SearchResult::improved)
        .def_ro("best", &SearchResult::best)
        .def_ro("nodes", &SearchResult::nodes)
        .def_ro("work", &SearchResult::work)
        .def_prop_ro("open", [](const SearchResult& result) {
            nb::list open;
            for (const Subproblem& problem : result.open)
                open.append(nb::make_tuple(problem.taken, problem.free));
            return open;
        });
    module.def("search_exactly", &search_exactly, WithoutGil(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg() = 0);
    module.def("estimate_search", &estimate_search, WithoutGil());
    module.def("clique_core", &clique_core, WithoutGil());
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab

#include <nanobind/stl/unique_ptr.h>

#include "bnbstab/_native/casters.hpp"
#include "colouring/cover.hpp"
#include "colouring/local_search.hpp"
#include "colouring/reductions.hpp"

namespace bnbstab {
namespace {

auto covered_by_sets(const Graph& graph, const Vertices& members, const std::vector<int>& sizes, Weight heaviest, int k,
                     Work budget, uint64_t seed, const Stop& stop) {
    colouring::Cover cover = colouring::cover_by_sets(graph, members, sizes, heaviest, k, budget, seed, stop);
    return std::tuple(std::move(cover.colours), cover.is_complete, cover.nodes, cover.work);
}

void bind_colouring(nb::module_& module) {
    using Search = colouring::LocalSearch;
    module.def("first_fit", &colouring::first_fit, WithoutGil());
    module.def("smallest_last", &colouring::smallest_last, WithoutGil());
    module.def("dsatur", &colouring::dsatur, WithoutGil());
    module.def("greedy_clique", &colouring::greedy_clique, WithoutGil());
    module.def("removable_vertices", &colouring::removable_vertices, WithoutGil());
    module.def("component_numbers", &colouring::component_numbers, WithoutGil());
    module.def("cover_by_sets", &covered_by_sets, WithoutGil());
    nb::class_<Search>(module, "ColourSearch")
        .def("advance", &Search::advance, WithoutGil())
        .def("is_solved", &Search::is_solved)
        .def("colours", [](const Search& search) { return search.colours(); });
    module.def("tabucol", &colouring::tabucol, nb::keep_alive<0, 1>(), WithoutGil());
    module.def("partialcol", &colouring::partialcol, nb::keep_alive<0, 1>(), WithoutGil());
    module.def("weighting", &colouring::weighting, nb::keep_alive<0, 1>(), WithoutGil());
    module.def("head", &colouring::head, nb::keep_alive<0, 1>(), WithoutGil());
}

const Binding colouring_binding(bind_colouring);

}  // namespace
}  // namespace bnbstab

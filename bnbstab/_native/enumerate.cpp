#include "bnbstab/_native/casters.hpp"
#include "exact/enumerate/enumerator.hpp"
#include "exact/enumerate/neighbourhoods.hpp"

namespace bnbstab {
namespace {

Vertices starts_among(const Graph& graph, nb::ndarray<const int, nb::c_contig> rank, const Vertices& vertices,
                      Weight target, const Stop& stop) {
    nb::gil_scoped_release release;
    return clique_starts(graph, {rank.data(), rank.size()}, vertices, target, stop);
}

void bind_enumerate(nb::module_& module) {
    module.attr("MAX_ENUMERATION_ORDER") = max_enumeration_order;
    module.def("clique_starts", &starts_among);
    nb::class_<Enumerator>(module, "Enumerator")
        .def(nb::init<const Graph&, Weight>())
        .def("advance", &Enumerator::advance, WithoutGil())
        .def_prop_ro("is_finished", &Enumerator::is_finished)
        .def_prop_ro("nodes", &Enumerator::nodes)
        .def("free_vertices", &Enumerator::free_vertices)
        .def("need", &Enumerator::need)
        .def("abandon", &Enumerator::abandon)
        .def("prefer", &Enumerator::prefer);
}

const Binding enumerate_binding(bind_enumerate);

}  // namespace
}  // namespace bnbstab

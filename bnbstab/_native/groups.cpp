#include "exact/groups/groups.hpp"

#include "bnbstab/_native/casters.hpp"
#include "heuristics/packing.hpp"

namespace bnbstab {
namespace {

void bind_groups(nb::module_& module) {
    module.def("group_degrees", &group_degrees, WithoutGil());
    module.def("group_neighbours", &group_neighbours, WithoutGil());
    module.def("reduce_groups", &reduce_groups, WithoutGil());
    nb::class_<Packing>(module, "Packing")
        .def(nb::init<std::vector<Weight>, const CliqueTable&, uint64_t>(), WithoutGil())
        .def("fill", &Packing::fill, WithoutGil())
        .def("anneal", &Packing::anneal, WithoutGil())
        .def("best", &Packing::best)
        .def_prop_ro("best_weight", &Packing::best_weight);
}

const Binding groups_binding(bind_groups);

}  // namespace
}  // namespace bnbstab

#include "bnbstab/_native/casters.hpp"
#include "heuristics/local_search.hpp"
#include "heuristics/partitions.hpp"

namespace bnbstab {
namespace {

void bind(nb::module_& module) {
    nb::class_<Partition>(module, "Partition").def_ro("part", &Partition::part).def_ro("bounds", &Partition::bounds);
    module.def("partition_into_cliques", &partition_into_cliques, WithoutGil());
    module.def("partition_into_runs", &partition_into_runs, WithoutGil());
    module.def("greedy_stable_set", &greedy_stable_set, WithoutGil());
    module.def("anneal", &anneal, WithoutGil());
    module.def("swap_with_edge_weights", &swap_with_edge_weights, WithoutGil());
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab

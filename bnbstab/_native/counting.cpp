#include "exact/elimination/counting.hpp"

#include "bnbstab/_native/casters.hpp"
#include "exact/enumerate/counter.hpp"

namespace bnbstab {
namespace {

void bind_counting(nb::module_& module) {
    nb::class_<CountingElimination>(module, "CountingElimination")
        .def(nb::init<const Graph&, const Vertices&, Limbs, size_t, size_t>())
        .def("advance", &CountingElimination::advance, WithoutGil())
        .def_prop_ro("is_finished", &CountingElimination::is_finished)
        .def_prop_ro("is_too_large", &CountingElimination::is_too_large)
        .def("terms", &CountingElimination::terms);
    nb::class_<SetCounter>(module, "SetCounter")
        .def(nb::init<const Graph&, Limbs, size_t, Weight, Weight>())
        .def("advance", &SetCounter::advance, WithoutGil())
        .def_prop_ro("is_finished", &SetCounter::is_finished)
        .def("terms", &SetCounter::terms);
}

const Binding counting_binding(bind_counting);

}  // namespace
}  // namespace bnbstab

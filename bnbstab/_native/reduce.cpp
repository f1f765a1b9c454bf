#include "bnbstab/_native/casters.hpp"
#include "exact/reduce/reducer.hpp"

namespace bnbstab {
namespace {

void bind(nb::module_& module) {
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
    module.def("lift", &lift);
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab

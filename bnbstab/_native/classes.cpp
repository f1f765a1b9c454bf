#include "common/classes.hpp"
#include "bnbstab/_native/casters.hpp"

namespace bnbstab {
namespace {

void bind(nb::module_& module) {
    module.def("components", &components, WithoutGil());
    module.def("orbits", &orbits);
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab

#include "common/classes.hpp"
#include "bnbstab/_native/casters.hpp"

namespace bnbstab {
namespace {

void bind_classes(nb::module_& module) {
    module.def("components", &components, WithoutGil());
    module.def("orbits", &orbits);
}

const Binding classes_binding(bind_classes);

}  // namespace
}  // namespace bnbstab

#include "exact/elimination/elimination.hpp"

#include "bnbstab/_native/casters.hpp"
#include "exact/elimination/plan.hpp"

namespace bnbstab {
namespace {

using PlanAndWork = std::pair<EliminationPlan, Work>;

PlanAndWork assessed(const Graph& graph, const Vertices& order, size_t memory) {
    Work work = 0;
    EliminationPlan plan = assess_order(graph, order, memory, work);
    return {std::move(plan), work};
}

PlanAndWork tried(const Graph& graph, const EliminationPlan& known, uint64_t trial, size_t memory, Work max_work,
                  const Stop& stop) {
    Work work = 0;
    EliminationPlan plan = try_order(graph, known, trial, memory, work, max_work, stop);
    return {std::move(plan), work};
}

void bind_elimination(nb::module_& module) {
    nb::class_<EliminationPlan>(module, "EliminationPlan")
        .def_ro("order", &EliminationPlan::order)
        .def_ro("forecast", &EliminationPlan::forecast)
        .def_ro("excess", &EliminationPlan::excess)
        .def_ro("width", &EliminationPlan::width)
        .def_ro("bottleneck", &EliminationPlan::bottleneck);
    module.def("assess_elimination_order", &assessed, WithoutGil());
    module.def("try_elimination_order", &tried, WithoutGil());
    nb::class_<Elimination>(module, "Elimination")
        .def(nb::init<const Graph&, const Vertices&, size_t>())
        .def("advance", &Elimination::advance, WithoutGil())
        .def_prop_ro("nbytes", &Elimination::bytes)
        .def("best", &Elimination::best)
        .def_prop_ro("is_solved", [](const Elimination& self) { return self.status() == Elimination::Status::solved; })
        .def_prop_ro("is_too_large",
                     [](const Elimination& self) { return self.status() == Elimination::Status::too_large; });
}

const Binding elimination_binding(bind_elimination);

}  // namespace
}  // namespace bnbstab

#include "exact/solve.hpp"

#include "bnbstab/_native/casters.hpp"
#include "heuristics/pool.hpp"

namespace bnbstab {
namespace {

using Weights = nb::ndarray<const Weight, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::tuple<Vertices, Weight, Weight, Work> solve_small(const SmallSolver& solver, const Weights& weights,
                                                       const Vertices& start, Weight floor, Weight enough,
                                                       bool reductions, const Stop& stop) {
    SmallResult result = solver.solve({weights.data(), weights.size()}, start, floor, enough, reductions, stop);
    return {std::move(result.best), result.value, result.bound, result.work};
}

void bind_solve(nb::module_& module) {
    nb::class_<SmallSolver>(module, "SmallSolver")
        .def_static("takes", &SmallSolver::takes)
        .def(nb::init<const Graph&, bool>())
        .def("solve", &solve_small, WithoutGil());
    module.def("sets_around", &sets_around, WithoutGil());
}

const Binding solve_binding(bind_solve);

}  // namespace
}  // namespace bnbstab

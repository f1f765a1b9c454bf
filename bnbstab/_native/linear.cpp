#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>

#include "bnbstab/_native/casters.hpp"
#include "bnbstab/_native/records.hpp"
#include "exact/linear/search.hpp"

namespace bnbstab {
namespace {

void bind_linear(nb::module_& module) {
    nb::class_<SparseQuestion>(module, "SparseQuestion")
        .def_ro("starts", &SparseQuestion::starts)
        .def_ro("rows", &SparseQuestion::rows)
        .def_ro("coefficients", &SparseQuestion::coefficients)
        .def_ro("costs", &SparseQuestion::costs)
        .def_ro("uppers", &SparseQuestion::uppers)
        .def_ro("rooms", &SparseQuestion::rooms)
        .def_ro("basis", &SparseQuestion::basis)
        .def_ro("noise", &SparseQuestion::noise)
        .def_ro("cutoff", &SparseQuestion::cutoff)
        .def_ro("max_pivots", &SparseQuestion::max_pivots);
    nb::class_<SparseAnswer>(module, "SparseAnswer")
        .def(nb::init<Doubles, Doubles, std::vector<int8_t>, int64_t, bool, bool>());
    nb::class_<BranchAndCut>(module, "BranchAndCut")
        .def(nb::init<const Graph&, size_t, uint64_t, bool, size_t>(), WithoutGil())
        .def("advance", &BranchAndCut::advance, WithoutGil())
        .def("best", &BranchAndCut::best)
        .def("take_records", [](BranchAndCut& search) { return as_bytes(search.take_records()); })
        .def("first_proof", [](const BranchAndCut& search) { return as_bytes(search.first_proof()); })
        .def("detach_next", &BranchAndCut::detach_next)
        .def("point", &BranchAndCut::point)
        .def("forecast", &BranchAndCut::forecast)
        .def_prop_ro("settled_bound", &BranchAndCut::settled_bound)
        .def_prop_ro("first_bound", &BranchAndCut::first_bound)
        .def_prop_ro("open_count", &BranchAndCut::open_count)
        .def_prop_ro("taken", &BranchAndCut::taken)
        .def_prop_ro("free", &BranchAndCut::free)
        .def_prop_ro("work", &BranchAndCut::work)
        .def_prop_ro("nodes", &BranchAndCut::nodes)
        .def_prop_ro("nbytes", &BranchAndCut::bytes);
}

const Binding linear_binding(bind_linear);

}  // namespace
}  // namespace bnbstab

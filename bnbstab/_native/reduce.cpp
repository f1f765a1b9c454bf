#include "bnbstab/_native/casters.hpp"
#include "bnbstab/_native/records.hpp"
#include "exact/flow/edge_bound.hpp"
#include "exact/reduce/branching.hpp"
#include "exact/reduce/branching_vertex.hpp"
#include "exact/reduce/presolve.hpp"

namespace bnbstab {
namespace {

// Runs `decompose` without the interpreter's lock, and hands the arrays of its result over without copying them.
template <class Function>
auto decomposed(Function decompose) {
    Decomposition result;
    {
        const nb::gil_scoped_release release;
        result = decompose();
    }
    std::vector<std::tuple<std::vector<int64_t>, Vertices, std::vector<Weight>, Vertices>> parts;
    for (auto& [graph, names] : result.parts)
        parts.emplace_back(std::move(graph.indptr), std::move(graph.indices), std::move(graph.weights),
                           std::move(names));
    return std::tuple(std::move(parts), std::move(result.settled), std::move(result.undo), result.gain,
                      as_bytes(result.proof), result.work);
}

template <auto function>
auto with_options(const Graph& graph, bool reductions, Work search_budget, bool certify, int64_t flow_memory,
                  const Stop& stop) {
    return decomposed([&] { return function(graph, {reductions, search_budget, certify, flow_memory}, stop); });
}

void bind_reduce(nb::module_& module) {
    module.def("presolve", &with_options<presolve>);
    module.def("restrict", &with_options<restrict>);
    module.def("lift", &lift);
    nb::class_<Shrinker>(module, "Shrinker")
        .def(nb::init<const Graph&, bool, const Stop&>(), WithoutGil())
        .def("advance", &Shrinker::advance, WithoutGil())
        .def_prop_ro("order", &Shrinker::order)
        .def_prop_ro("work", &Shrinker::work)
        .def_prop_ro("fruitless_work", &Shrinker::fruitless_work)
        .def_prop_ro("pays", &Shrinker::pays)
        .def_prop_ro("nbytes", &Shrinker::bytes)
        .def("finish", [](Shrinker& shrinker, Work search_budget, const Stop& stop) {
            return decomposed([&] { return shrinker.finish(search_budget, stop); });
        });
    module.attr("MAX_BRANCHING_ORDER") = BranchAndReduce::max_order;
    nb::class_<BranchAndReduce>(module, "BranchAndReduce")
        .def(nb::init<const Graph&, bool, Work, const Stop&>(), WithoutGil())
        .def("advance", &BranchAndReduce::advance, WithoutGil())
        .def("best", &BranchAndReduce::best, WithoutGil())
        .def("proof", [](const BranchAndReduce& search) { return as_bytes(search.proof); })
        .def_ro("nodes", &BranchAndReduce::nodes)
        .def_prop_ro("bound", &BranchAndReduce::bound)
        .def_prop_ro("progress", &BranchAndReduce::progress)
        .def_prop_ro("work", &BranchAndReduce::work)
        .def_prop_ro("nbytes", &BranchAndReduce::bytes)
        .def_prop_ro("is_too_deep", &BranchAndReduce::is_too_deep);
    module.def("branching_vertex", [](const Graph& graph) {
        Work work = 0;
        return branching_vertex(graph, work);
    });
    nb::class_<EdgeBound>(module, "EdgeBound")
        .def_ro("bound", &EdgeBound::bound)
        .def_ro("is_optimal", &EdgeBound::is_optimal)
        .def_ro("work", &EdgeBound::work)
        .def("proof", [](const EdgeBound& bound) { return as_bytes(bound.proof); });
    module.def("bound_by_edges", &bound_by_edges, WithoutGil());
}

const Binding reduce_binding(bind_reduce);

}  // namespace
}  // namespace bnbstab

#include "bnbstab/_native/casters.hpp"
#include "common/derived_graphs.hpp"
#include "common/inspection.hpp"
#include "common/isa.hpp"
#include "common/parent.hpp"
#include "common/signals.hpp"
#include "common/stop.hpp"

NB_MODULE(_core, module) {
    using namespace bnbstab;
    nb::set_leak_warnings(false);  // worker threads may outlive the interpreter's clean-up
    nb::exception<Stopped>(module, "Stopped");
    nb::class_<Stop>(module, "Stop")
        .def(nb::init<double, const Stop*>(), nb::arg("seconds"), nb::arg("outer") = nb::none(), nb::keep_alive<1, 3>())
        .def("request", &Stop::request)
        .def("reached", &Stop::reached)
        .def("check", &Stop::check)
        .def("seconds_left", &Stop::seconds_left);
    nb::class_<SignalWatch>(module, "SignalWatch")
        .def(nb::init<Stop&, bool, bool>(), nb::keep_alive<1, 2>())
        .def("close", &SignalWatch::close)
        .def_prop_ro("interrupted", &SignalWatch::interrupted)
        .def_prop_ro("terminated", &SignalWatch::terminated);
    nb::class_<Inspection>(module, "Inspection")
        .def_ro("is_stable", &Inspection::is_stable)
        .def_ro("holds_weightless", &Inspection::holds_weightless)
        .def_ro("weight", &Inspection::weight);
    module.def("end_with_parent", &end_with_parent);
    module.def("inspect", &inspect);
    module.def(
        "complement",
        [](const Graph& graph) {
            OwnedGraph result = complement(graph);
            return std::pair(std::move(result.indptr), std::move(result.indices));
        },
        WithoutGil());
    module.def(
        "induced",
        [](const Graph& graph, const Vertices& vertices) {
            OwnedGraph result = induced(graph, vertices);
            return std::tuple(std::move(result.indptr), std::move(result.indices), std::move(result.weights));
        },
        WithoutGil());
    module.def(
        "lists_of_bits",
        [](const nb::ndarray<const uint8_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>& rows) {
            OwnedGraph result = lists_of_bits(rows.data(), int(rows.shape(0)), rows.shape(1));
            return std::pair(std::move(result.indptr), std::move(result.indices));
        },
        WithoutGil());
    module.def("instruction_set", [] {
        return active_isa() == Isa::avx512 ? "avx512" : active_isa() == Isa::avx2 ? "avx2" : "plain";
    });
    for (const Binding::Function bind : Binding::all())
        bind(module);
}

#include "bnbstab/_native/casters.hpp"
#include "bnbstab/_native/records.hpp"
#include "exact/clique_lp/finder.hpp"
#include "exact/clique_lp/program.hpp"
#include "exact/clique_lp/tight_cover.hpp"

namespace bnbstab {
namespace {

void bind_clique_lp(nb::module_& module) {
    nb::class_<CliqueTable>(module, "CliqueTable")
        .def(nb::init<std::vector<int64_t>, Vertices>())
        .def("__len__", &CliqueTable::size)
        .def("arrays", [](const CliqueTable& table) { return std::pair(table.starts, table.members); });
    nb::class_<CliqueFinder>(module, "CliqueFinder")
        .def(nb::init<const Graph&, uint64_t, const Stop&>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("cover", &CliqueFinder::cover, WithoutGil())
        .def("violated", &CliqueFinder::violated, WithoutGil())
        .def_prop_ro("work", &CliqueFinder::work)
        .def_prop_ro("nbytes", &CliqueFinder::bytes);
    nb::class_<CliqueDual>(module, "CliqueDual")
        .def(nb::init<const std::vector<Weight>&, const CliqueTable&, const Doubles&>())
        .def("useless", &CliqueDual::useless)
        .def("linear_record", [](const CliqueDual& dual) { return as_bytes(dual.linear_record()); })
        .def("fix_record",
             [](const CliqueDual& dual, const Vertices& removed) { return as_bytes(dual.fix_record(removed)); })
        .def_prop_ro("bound", &CliqueDual::bound)
        .def_prop_ro("value", &CliqueDual::value);
    module.def(
        "set_in_tight_cliques",
        [](const Graph& graph, const CliqueDual& dual, Work budget, uint64_t seed, const Stop& stop) {
            Work work = 0;
            Vertices found = set_in_tight_cliques(graph, dual, budget, seed, stop, work);
            return std::pair(std::move(found), work);
        },
        WithoutGil());
    nb::class_<CliqueProgram>(module, "CliqueProgram")
        .def(nb::init<const std::vector<Weight>&, CliqueTable>(), WithoutGil())
        .def("add", &CliqueProgram::add)
        .def("advance", &CliqueProgram::advance, WithoutGil())
        .def("dual", &CliqueProgram::dual)
        .def("point", &CliqueProgram::point)
        .def("reduced_costs", &CliqueProgram::reduced_costs)
        .def_prop_ro("bound", &CliqueProgram::bound)
        .def_prop_ro("value", &CliqueProgram::value)
        .def_prop_ro("point_weight", &CliqueProgram::point_weight)
        .def_prop_ro("work", &CliqueProgram::work)
        .def_prop_ro("nbytes", &CliqueProgram::bytes);
}

const Binding clique_lp_binding(bind_clique_lp);

}  // namespace
}  // namespace bnbstab

#include <nanobind/stl/shared_ptr.h>

#include "bnbstab/_native/records.hpp"
#include "bounds/lowrank/low_rank.hpp"
#include "bounds/lowrank/near_cuts.hpp"

namespace bnbstab {
namespace {

void bind_low_rank(nb::module_& module) {
    module.attr("LEAST_RANK") = least_rank;
    module.attr("LARGEST_RANK") = largest_rank;
    module.attr("ALL_NEAR_ORDER") = all_near_order;
    module.attr("NONNEGATIVE_CUTS") = int(nonnegative_cuts);
    module.attr("CLIQUE_CUTS") = int(clique_cuts);
    module.attr("TRIANGLE_CUTS") = int(triangle_cuts);
    nb::class_<Panels>(module, "Panels")
        .def_ro("fits", &Panels::fits)
        .def_ro("entries", &Panels::entries)
        .def_ro("widest", &Panels::widest)
        .def_ro("analysis_work", &Panels::analysis_work)
        .def_ro("factor_work", &Panels::factor_work);
    nb::class_<SparseFactor>(module, "SparseFactor").def(nb::init<std::shared_ptr<const Panels>>());
    nb::class_<RoundedDual>(module, "RoundedDual")
        .def_ro("order", &RoundedDual::order)
        .def_ro("unit", &RoundedDual::unit)
        .def_ro("scale", &RoundedDual::scale)
        .def_ro("loss", &RoundedDual::loss)
        .def("take_records", [](RoundedDual& dual) {
            std::vector<nb::bytes> records;
            for (Bytes& record : dual.records)
                records.push_back(as_bytes(std::exchange(record, {})));
            return records;
        });
    nb::class_<LowRankDual>(module, "LowRankDual")
        .def_ro("objective", &LowRankDual::objective)
        .def_ro("attained", &LowRankDual::attained)
        .def_ro("shift_cost", &LowRankDual::shift_cost)
        .def_ro("residual", &LowRankDual::residual)
        .def("guess_shift", &LowRankDual::guess_shift, WithoutGil())
        .def(
            "prove",
            [](const LowRankDual& dual, double shift, SparseFactor& factor, LowRank& solver, const Stop& stop) {
                return dual.prove(shift, factor, solver.crew, stop);
            },
            WithoutGil())
        .def("stated",
             [](const LowRankDual& dual, double shift, double bound) {
                 StatedDual stated = dual.stated(shift, bound);
                 return nb::make_tuple(stated.rows, stated.columns, stated.values, std::move(stated.cuts),
                                       stated.multipliers);
             })
        .def("rounded", &LowRankDual::rounded, WithoutGil());
    nb::class_<LowRank>(module, "LowRank")
        .def(nb::init<const Graph&, uint64_t>(), WithoutGil())
        .def("raise_rank", &LowRank::raise_rank, WithoutGil())
        .def("inherit", &LowRank::inherit, WithoutGil())
        .def("iterate", &LowRank::iterate, WithoutGil())
        .def("separate", &LowRank::separate, WithoutGil())
        .def("dual", &LowRank::dual, WithoutGil())
        .def(
            "analyse",
            [](const LowRank& solver, int64_t max_entries, const Stop& stop) {
                return std::make_shared<Panels>(*solver.pattern, max_entries, stop);
            },
            WithoutGil())
        .def("use_threads", [](LowRank& solver, int threads) { solver.crew.resize(threads); })
        .def("x", &LowRank::x)
        .def("attained", &LowRank::attained, WithoutGil())
        .def("vectors", &LowRank::vectors)
        .def("cut_count", &LowRank::cut_count)
        .def_ro("work", &LowRank::work)
        .def_prop_ro("rank", &LowRank::rank)
        .def_prop_ro("sweep_work", &LowRank::sweep_work)
        .def_prop_ro("lanczos_step_work", &LowRank::lanczos_step_work)
        .def_prop_ro("nbytes", &LowRank::bytes);
}

const Binding low_rank_binding(bind_low_rank);

}  // namespace
}  // namespace bnbstab

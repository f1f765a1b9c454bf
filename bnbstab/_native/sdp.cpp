#include <nanobind/stl/map.h>
#include <nanobind/stl/shared_ptr.h>

#include <map>

#include "bnbstab/_native/casters.hpp"
#include "bounds/cuts/round.hpp"
#include "bounds/sdp/admm.hpp"

namespace bnbstab {
namespace {

Doubles diagonal(const Admm& admm) {
    const PairOrbits& pairs = *admm.polyhedron.model.pairs;
    Doubles x;
    for (int i = 1; i < pairs.order; ++i)
        x.push_back(admm.variables()[pairs.diagonal(i)]);
    return x;
}

// A safe dual of the present multipliers: each block's factor, the shift, and the cuts in use with their multipliers.
auto export_dual(const Admm& admm, const SafeDual& dual) {
    if (!std::isfinite(dual.bound))
        throw nb::value_error("there is no safe dual");
    std::vector<Doubles> factors;
    for (size_t block = 0; block < dual.factors.blocks.size(); ++block) {
        const int order = admm.cone.orders()[block];
        Doubles factor;
        factor.reserve(size_t(order) * order);
        for (int i = 0; i < order; ++i)
            factor.insert(factor.end(), dual.factors.blocks[block][i], dual.factors.blocks[block][i] + order);
        factors.push_back(std::move(factor));
    }
    Doubles multipliers;
    Cuts cuts;
    for (size_t c = 0; c < admm.polyhedron.constraints.size(); ++c)
        if (const double multiplier = admm.polyhedron.constraints[c].multiplier; multiplier > 0) {
            cuts.items.push_back(admm.polyhedron.cut(c));
            multipliers.push_back(admm.penalty() * multiplier);
        }
    return std::tuple(std::move(factors), dual.factors.shift, std::move(cuts), std::move(multipliers));
}

// Of the last safe dual: an unscaled entry of each variable of its semidefinite matrix, and the shift within that.
auto export_slack(const Admm& admm) {
    const Model& model = admm.polyhedron.model;
    const SafeDual& dual = admm.safe_dual();
    Doubles entries = dual.slack;
    for (size_t p = 0; p < entries.size(); ++p) {
        const int row = model.pairs->rows[p], column = model.pairs->columns[p];
        const double scaled = entries[p] / std::sqrt(model.pairs->counts[p]) + (row == column ? dual.factors.shift : 0);
        entries[p] = scaled * model.scale[row] * model.scale[column];
    }
    return std::tuple(std::move(entries), dual.factors.shift);
}

// Every constraint but the equations, with its multiplier.
auto export_cuts(const Admm& admm) {
    Doubles multipliers;
    Cuts cuts;
    for (size_t c = 0; c < admm.polyhedron.constraints.size(); ++c)
        if (const auto& constraint = admm.polyhedron.constraints[c]; !constraint.is_equation) {
            cuts.items.push_back(admm.polyhedron.cut(c));
            multipliers.push_back(admm.penalty() * std::max(constraint.multiplier, 0.0));
        }
    return std::tuple(std::move(cuts), std::move(multipliers));
}

// The constraints on packed variables, for other solvers: row sizes, variables, coefficients, rhs, is-equation.
auto export_constraints(const Admm& admm) {
    std::vector<int> sizes, variables, equations;
    Doubles coefficients, rhs;
    for (const auto& constraint : admm.polyhedron.constraints) {
        for (const auto& nonzero : admm.polyhedron.nonzeros(constraint)) {
            variables.push_back(int(nonzero.variable));
            coefficients.push_back(nonzero.coefficient);
        }
        sizes.push_back(int(constraint.size));
        rhs.push_back(constraint.rhs);
        equations.push_back(constraint.is_equation);
    }
    return std::tuple(sizes, variables, coefficients, rhs, equations);
}

auto count_cuts(const Admm& admm) {
    std::map<std::string, int> counts;
    for (size_t c = 0; c < admm.polyhedron.constraints.size(); ++c)
        if (!admm.polyhedron.constraints[c].is_equation)
            ++counts[admm.polyhedron.cut(c).family];
    return counts;
}

}  // namespace

static void bind_sdp(nb::module_& module) {
    nb::class_<WarmStart>(module, "WarmStart").def_prop_ro("nbytes", &WarmStart::bytes);
    nb::class_<SafeDual>(module, "SafeDual").def_ro("bound", &SafeDual::bound);
    nb::class_<Admm>(module, "Admm")
        .def(
            "__init__",
            [](Admm* self, std::shared_ptr<const PairOrbits> pairs, std::shared_ptr<const BlockMap> blocks,
               Doubles objective, Doubles lower, Doubles upper, std::vector<int> followers, std::vector<int> leaders,
               Doubles scale, double penalty, double trace_constant, double trace_slope, double largest_entry) {
                new (self)
                    Admm({pairs, std::move(objective), std::move(lower), std::move(upper), std::move(followers),
                          std::move(leaders), std::move(scale), penalty, trace_constant, trace_slope, largest_entry},
                         blocks);
            },
            nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
            nb::arg(), nb::arg(), nb::arg(), WithoutGil())
        .def_rw("balance", &Admm::balance)
        .def_rw("inexactness", &Admm::inexactness)
        .def("use_full_precision", &Admm::use_full_precision)
        .def("use_threads", [](Admm& admm, int threads) { admm.crew.resize(threads); })
        .def("iterate", &Admm::iterate, WithoutGil())
        .def(
            "safe_bound", [](Admm& admm, const Stop& stop) { return admm.make_safe_dual(stop).bound; }, WithoutGil())
        .def(
            "loosened",
            [](const Admm& admm, double share, const Stop& stop) {
                return loosened(admm.polyhedron.model, admm.safe_dual(), share, stop);
            },
            WithoutGil())
        .def(
            "bounds_with_vertex",
            [](const Admm& admm, const SafeDual& loose, const Stop& stop) {
                return bounds_with_vertex(admm.polyhedron.model, loose, stop);
            },
            WithoutGil())
        .def_prop_ro("safe_dual", &Admm::safe_dual)
        .def_prop_ro("objective", &Admm::objective)
        .def_prop_ro("residual", &Admm::residual)
        .def_prop_ro("work", &Admm::work)
        .def_prop_ro("projection_work", [](const Admm& admm) { return admm.cone.work(); })
        .def("moments", &Admm::moments<double>, WithoutGil())
        .def("diagonal", &diagonal)
        .def("variables", [](const Admm& admm) { return Doubles(admm.variables()); })
        .def(
            "shift_for",
            [](Admm& admm, const Doubles& variables, const Stop& stop) { return admm.shift_for(variables, stop); },
            WithoutGil())
        .def("export_slack", &export_slack)
        .def("export_cuts", &export_cuts)
        .def(
            "round",
            [](const Admm& admm, Graph graph, Vertices anchors, int breadth, int limit, double threshold,
               bool homogeneous, uint64_t seed, const Stop& stop) {
                if (graph.n + 1 != admm.polyhedron.model.order())
                    throw nb::value_error("the graph does not fit the model");
                return new Round(graph, admm.moments<float>(), std::move(anchors), breadth, limit, threshold,
                                 homogeneous, seed, stop);
            },
            nb::keep_alive<0, 2>(), nb::keep_alive<0, 9>(), WithoutGil())
        .def("add", &Admm::add, WithoutGil())
        .def(
            "drop_idle", [](Admm& admm, int patience) { admm.polyhedron.drop_idle(patience); }, WithoutGil())
        .def("count_cuts", &count_cuts)
        .def("save", &Admm::save, WithoutGil())
        .def("start_from_cliques", &Admm::start_from_cliques, WithoutGil())
        .def("rebalance", &Admm::rebalance)
        .def("restore", &Admm::restore, WithoutGil())
        .def("export_dual", &export_dual)
        .def("export_constraints", &export_constraints)
        .def("adopt", [](Admm& admm, const Doubles& primal, const Doubles& slack, const Doubles& multipliers) {
            admm.adopt(primal, slack, multipliers);
        });
}

static const Binding sdp_binding(bind_sdp);

}  // namespace bnbstab

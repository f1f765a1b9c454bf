#include <map>

#include "bnbstab/_native/casters.hpp"
#include "bounds/sdp/admm.hpp"

namespace bnbstab {
namespace {

using Square = nb::detail::InputArray<double>;

Doubles pack(const Square& matrix, int order) {
    if (matrix.size() != size_t(order) * order)
        throw nb::value_error("a matrix does not fit the model");
    Doubles packed;
    packed.reserve(packed_size(order));
    for (size_t i = 0; i < size_t(order); ++i)
        packed.insert(packed.end(), matrix.data() + i * order + i, matrix.data() + (i + 1) * order);
    return packed;
}

// X without the constant row.
Doubles moments(const Admm& admm) {
    const Model& model = admm.polyhedron.model;
    const int n = model.order - 1;
    Doubles matrix(size_t(n) * n);
    for (int i = 0; i < n; ++i)
        for (int j = i; j < n; ++j)
            matrix[size_t(i) * n + j] = matrix[size_t(j) * n + i] = admm.variables()[model.index(i + 1, j + 1)];
    return matrix;
}

Doubles diagonal(const Admm& admm) {
    const Model& model = admm.polyhedron.model;
    Doubles x;
    for (int i = 1; i < model.order; ++i)
        x.push_back(admm.variables()[model.index(i, i)]);
    return x;
}

// The last safe dual: its factor on unscaled coordinates, its shift, and the cuts that it uses with their multipliers.
nb::tuple export_dual(const Admm& admm) {
    const Model& model = admm.polyhedron.model;
    const SafeDual& dual = admm.safe_dual();
    if (!std::isfinite(dual.bound))
        throw nb::value_error("there is no safe dual");
    Doubles factor, multipliers;
    factor.reserve(size_t(model.order) * model.order);
    for (int i = 0; i < model.order; ++i)
        for (int j = 0; j < model.order; ++j)
            factor.push_back(dual.factor[i][j] * model.scale[j]);
    Cuts cuts;
    for (size_t c = 0; c < admm.polyhedron.constraints.size(); ++c)
        if (const double multiplier = admm.polyhedron.constraints[c].multiplier; multiplier > 0)
            cuts.items.push_back(admm.polyhedron.cut(c)), multipliers.push_back(admm.penalty() * multiplier);
    return nb::make_tuple(std::move(factor), dual.shift, std::move(cuts), std::move(multipliers));
}

// The constraints on packed variables, for other solvers: row sizes, variables, coefficients, rhs, is-equation.
nb::tuple export_constraints(const Admm& admm) {
    std::vector<int> sizes, variables, equations;
    Doubles coefficients, rhs;
    for (const auto& constraint : admm.polyhedron.constraints) {
        for (const auto& nonzero : admm.polyhedron.nonzeros(constraint))
            variables.push_back(int(nonzero.variable)), coefficients.push_back(nonzero.coefficient);
        sizes.push_back(int(constraint.size)), rhs.push_back(constraint.rhs);
        equations.push_back(constraint.is_equation);
    }
    return nb::make_tuple(sizes, variables, coefficients, rhs, equations);
}

nb::dict count_cuts(const Admm& admm) {
    std::map<std::string, int> counts;
    for (size_t c = 0; c < admm.polyhedron.constraints.size(); ++c)
        if (!admm.polyhedron.constraints[c].is_equation)
            ++counts[admm.polyhedron.cut(c).family];
    nb::dict families;
    for (const auto& [family, count] : counts)
        families[family.c_str()] = count;
    return families;
}

}  // namespace

static void bind(nb::module_& module) {
    nb::class_<WarmStart>(module, "WarmStart").def_prop_ro("nbytes", &WarmStart::bytes);
    nb::class_<Admm>(module, "Admm")
        .def("__init__",
             [](Admm* self, Square objective, Square lower, Square upper, bool tied, Doubles scale, double penalty,
                double trace_constant, double trace_slope, double largest_entry) {
                 const int order = int(scale.size());
                 nb::gil_scoped_release released;
                 new (self) Admm({order, pack(objective, order), pack(lower, order), pack(upper, order), tied,
                                  std::move(scale), penalty, trace_constant, trace_slope, largest_entry});
             })
        .def_rw("balance", &Admm::balance)
        .def_rw("inexactness", &Admm::inexactness)
        .def("use_full_precision", [](Admm& admm) { admm.set_precision(Precision::full); })
        .def("iterate", &Admm::iterate, WithoutGil())
        .def(
            "safe_bound", [](Admm& admm, const Stop& stop) { return admm.make_safe_dual(stop).bound; }, WithoutGil())
        .def(
            "bounds_with_vertex",
            [](const Admm& admm, const Stop& stop) {
                return bounds_with_vertex(admm.polyhedron.model, admm.safe_dual(), stop);
            },
            WithoutGil())
        .def_prop_ro("objective", &Admm::objective)
        .def_prop_ro("residual", &Admm::residual)
        .def_prop_ro("work", &Admm::work)
        .def("moments", &moments, WithoutGil())
        .def("diagonal", &diagonal)
        .def(
            "add",
            [](Admm& admm, const Cuts& cuts) {
                int added = 0;
                for (const Cut& cut : cuts.items)
                    added += admm.polyhedron.add(cut);
                return added;
            },
            WithoutGil())
        .def(
            "drop_idle", [](Admm& admm, int patience) { admm.polyhedron.drop_idle(patience); }, WithoutGil())
        .def("count_cuts", &count_cuts)
        .def("save", &Admm::save, WithoutGil())
        .def("restore", &Admm::restore, WithoutGil())
        .def("export_dual", &export_dual)
        .def("export_constraints", &export_constraints)
        .def("adopt", [](Admm& admm, const Doubles& primal, const Doubles& slack, const Doubles& multipliers) {
            admm.adopt(primal, slack, multipliers);
        });
}

static const Binding binding(bind);

}  // namespace bnbstab

#include "bounds/sdp/safe_bound.hpp"

#include <algorithm>
#include <stdexcept>

namespace bnbstab {
namespace {

constexpr double few_roundings = 1e-13;  // relative; far above the error of a handful of operations
constexpr double least_share = 0.01;     // of the objective that the shift must leave; with less, a bound is of no use

// Changes the slack until objective + slack − Aᵀμ has the sign that each variable's bounds ask for. Returns c such
// that objective + ⟨slack, scaled Y⟩ ≤ c on the polyhedron.
double repair(const Polyhedron& polyhedron, std::vector<double>& slack, double unit, Crew& crew) {
    const Model& model = polyhedron.model;
    const std::vector<double>& metric = polyhedron.metric();
    std::vector<double> reduced(slack.size()), correction(slack.size());
    polyhedron.to_variables(slack, reduced, crew);
    double constant = 0, constant_magnitude = 0, magnitude = 0;
    for (size_t p = 0; p < slack.size(); ++p) {
        magnitude += std::abs(reduced[p] * metric[p]) + std::abs(model.objective[p]);
        reduced[p] = reduced[p] * metric[p] + model.objective[p];
    }
    for (const auto& tie : polyhedron.ties())  // the parts of a tied variable may have cancelled
        magnitude += 4 * std::abs(slack[tie.follower]) * polyhedron.entry_scale()[tie.follower];
    for (const auto& constraint : polyhedron.constraints) {
        const double multiplier =
            unit * (constraint.is_equation ? constraint.multiplier : std::max(constraint.multiplier, 0.0));
        constant += multiplier * constraint.rhs;
        constant_magnitude += std::abs(multiplier * constraint.rhs);
        for (const auto& nonzero : polyhedron.nonzeros(constraint)) {
            reduced[nonzero.variable] -= multiplier * nonzero.coefficient;
            magnitude += std::abs(multiplier * nonzero.coefficient);
        }
    }
    for (size_t p = 0; p < slack.size(); ++p) {
        if (model.is_fixed(p)) {
            constant += reduced[p] * model.lower[p];
            reduced[p] = 0;
        } else {
            reduced[p] = (model.lower[p] == 0 ? std::max(reduced[p], 0.0) : reduced[p]) / metric[p];
        }
    }
    polyhedron.to_matrix(reduced, correction, crew);
    for (size_t p = 0; p < slack.size(); ++p)
        slack[p] -= correction[p];
    // No sum above has more non-zero terms than this, and each rounding is relative to the terms' magnitude.
    constexpr int other_operations = 32;
    const double terms =
        double(polyhedron.constraints.size()) + 2 * model.order() + 2 * polyhedron.most_followers() + other_operations;
    return constant +
           2 * terms * std::numeric_limits<double>::epsilon() * (constant_magnitude + magnitude * model.largest_entry);
}

// From objective ≤ constant + shift·trace, and trace ≤ trace_constant + trace_slope·objective.
double solve_for_objective(const Model& model, double constant, double shift) {
    const double share = 1 - shift * model.trace_slope;
    const double bound = constant / share;
    if (!(share > least_share) || !std::isfinite(bound))
        return std::numeric_limits<double>::infinity();
    return bound + few_roundings * std::abs(bound);
}

}  // namespace

SafeDual make_safe(const Polyhedron& polyhedron, std::vector<double> slack, double unit, Cone& cone, Crew& crew,
                   const Stop& stop) {
    const Model& model = polyhedron.model;
    SafeDual dual;
    const double constant = repair(polyhedron, slack, unit, crew);
    if (!std::isfinite(constant))
        return dual;
    dual.factors = cone.factor(slack, crew, stop);
    if (dual.factors.blocks.empty())
        return dual;
    dual.constant = constant + dual.factors.shift * model.trace_constant * (1 + few_roundings);
    dual.bound = solve_for_objective(model, dual.constant, dual.factors.shift);
    dual.slack = std::move(slack);
    return dual;
}

SafeDual loosened(const Model& model, const SafeDual& dual, double share, const Stop& stop) {
    if (!model.pairs->is_trivial() || !(share >= least_loosening))
        throw std::invalid_argument("this dual cannot be loosened so");
    const int order = model.order();
    SafeDual loose;
    if (!std::isfinite(dual.bound))
        return loose;
    double trace = 0;
    for (int i = 0; i < order; ++i)
        trace += std::abs(dual.slack[model.pairs->diagonal(i)]);
    const double extra = share * trace / order;
    loose.factors.shift = dual.factors.shift + extra;
    if (cholesky(order, dual.slack, loose.factors.shift, loose.factors.blocks.emplace_back(order, order), stop)) {
        loose.constant = dual.constant + extra * model.trace_constant * (1 + few_roundings);
        loose.bound = solve_for_objective(model, loose.constant, loose.factors.shift);
    }
    return loose;
}

// A solution with vertex v has y₀ = y_v = 1, and pays at least the least value of |R·diag(scale)·y|² on that plane.
std::vector<double> bounds_with_vertex(const Model& model, const SafeDual& loose, const Stop& stop) {
    // The condition number is below 400·order, so these relative margins far exceed all rounding.
    constexpr double payment_margin = 1e-5, constant_margin = 1e-9;
    const int order = model.order();
    std::vector<double> bounds(order - 1, loose.bound);
    if (!std::isfinite(loose.bound))
        return bounds;
    const Matrix<double> inverse = invert_triangle(order, loose.factors.blocks[0], stop);
    const auto inner = [&](int a, int b) {
        double sum = 0;
        for (int k = b; k < order; ++k)
            sum += inverse[a][k] * inverse[b][k];
        return sum / (model.scale[a] * model.scale[b]);
    };
    const double corner = inner(0, 0);
    for (int v = 1; v < order; ++v) {
        const double mixed = inner(0, v), own = inner(v, v), slope = mixed / corner;
        const double payment = 1 / corner + (1 - slope) * (1 - slope) / (own * (1 + payment_margin) - slope * mixed);
        const double left =
            loose.constant - payment * (1 - payment_margin) + constant_margin * std::abs(loose.constant);
        bounds[v - 1] = std::min(bounds[v - 1], solve_for_objective(model, left, loose.factors.shift));
    }
    return bounds;
}

}  // namespace bnbstab

#include "bounds/sdp/safe_bound.hpp"

#include <algorithm>

namespace bnbstab {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

// Changes the slack until objective + slack − Aᵀμ has the sign that each variable's bounds ask for. Returns c such
// that objective + ⟨slack, scaled Y⟩ ≤ c on the polyhedron.
double repair(const Polyhedron& polyhedron, std::vector<double>& slack, double unit) {
    const Model& model = polyhedron.model;
    const std::vector<double>& metric = polyhedron.metric();
    std::vector<double> reduced(slack.size()), correction(slack.size());
    polyhedron.to_variables(slack, reduced);
    double constant = 0, magnitude = 0;
    for (size_t p = 0; p < slack.size(); ++p) {
        magnitude += std::abs(reduced[p] * metric[p]) + std::abs(model.objective[p]);
        reduced[p] = reduced[p] * metric[p] + model.objective[p];
    }
    for (int i = 1; model.tied && i < model.order; ++i)  // the two parts of a tied variable may have cancelled
        magnitude += 4 * std::abs(slack[i]) * model.scale[0] * model.scale[i];
    for (const auto& constraint : polyhedron.constraints) {
        const double multiplier =
            unit * (constraint.is_equation ? constraint.multiplier : std::max(constraint.multiplier, 0.0));
        constant += multiplier * constraint.rhs;
        magnitude += std::abs(multiplier * constraint.rhs);
        for (const auto& nonzero : polyhedron.nonzeros(constraint)) {
            reduced[nonzero.variable] -= multiplier * nonzero.coefficient;
            magnitude += std::abs(multiplier * nonzero.coefficient);
        }
    }
    for (size_t p = 0; p < slack.size(); ++p) {
        if (model.is_fixed(p))
            constant += reduced[p] * model.lower[p], reduced[p] = 0;
        else
            reduced[p] = (model.lower[p] == 0 ? std::max(reduced[p], 0.0) : reduced[p]) / metric[p];
    }
    polyhedron.to_matrix(reduced, correction);
    for (size_t p = 0; p < slack.size(); ++p)
        slack[p] -= correction[p];
    // No sum above has more non-zero terms than this, and each rounding is relative to the terms' magnitude.
    const double terms = double(polyhedron.constraints.size()) + 2 * model.order + 32;
    return constant + 2 * terms * epsilon * magnitude * model.largest_entry;
}

// From objective ≤ constant + shift·trace, and trace ≤ trace_constant + trace_slope·objective.
double solve_for_objective(const Model& model, double constant, double shift) {
    const double share = 1 - shift * model.trace_slope;
    const double bound = constant / share;
    if (!(share > 0.01) || !std::isfinite(bound))
        return std::numeric_limits<double>::infinity();
    return bound + 1e-13 * std::abs(bound);
}

double trace_of(const Model& model, const std::vector<double>& matrix) {
    double trace = 0;
    for (int i = 0; i < model.order; ++i)
        trace += std::abs(matrix[model.index(i, i)]);
    return trace;
}

}  // namespace

SafeDual make_safe(const Polyhedron& polyhedron, std::vector<double> slack, double unit, Spectral& spectral,
                   const Stop& stop) {
    const Model& model = polyhedron.model;
    const int order = model.order;
    SafeDual dual;
    const double constant = repair(polyhedron, slack, unit);
    if (!std::isfinite(constant))
        return dual;
    dual.factor = Matrix<double>(order, order);
    const double trace = trace_of(model, slack), estimate = spectral.negative_part(slack, stop);
    // The eigenvalue is only a guess. What proves the shift is that a Cholesky factorisation runs to the end, for then
    // the matrix is within (order + 1)·ε·trace of a semidefinite one (Rump, "Verification of positive definiteness").
    double margin = 0.02 * estimate + 1e-13 * trace / order + 1e-200;
    for (int attempt = 0; attempt < 16; ++attempt, margin *= 4) {
        if (!cholesky(order, slack, estimate + margin, dual.factor, stop))
            continue;
        dual.shift = estimate + margin + 2 * (order + 1) * epsilon * (trace + order * (estimate + margin));
        dual.constant = constant + dual.shift * model.trace_constant * (1 + 1e-13);
        dual.bound = solve_for_objective(model, dual.constant, dual.shift);
        dual.slack = std::move(slack);
        break;
    }
    return dual;
}

// A solution with vertex v has y₀ = y_v = 1, and pays the least value of yᵀ(slack + σI)y on that plane. The optimal
// slack is singular and charges nothing there, so a few larger shifts σ are tried, each paid for through the trace.
std::vector<double> bounds_with_vertex(const Model& model, const SafeDual& dual, const Stop& stop) {
    const int order = model.order;
    std::vector<double> bounds(order - 1, dual.bound);
    if (!std::isfinite(dual.bound))
        return bounds;
    const double trace = trace_of(model, dual.slack);
    Matrix<double> factor(order, order);
    for (const double extra : {0.003 * trace / order, 0.02 * trace / order}) {
        if (!cholesky(order, dual.slack, dual.shift + extra, factor, stop))
            continue;
        const Matrix<double> inverse = invert_triangle(order, factor, stop);
        const auto inner = [&](int a, int b) {
            double sum = 0;
            for (int k = b; k < order; ++k)
                sum += inverse[a][k] * inverse[b][k];
            return sum / (model.scale[a] * model.scale[b]);
        };
        const double corner = inner(0, 0), constant = dual.constant + extra * model.trace_constant;
        for (int v = 1; v < order; ++v) {
            // The condition number is below 400·order, so a relative 1e-5 far exceeds all rounding.
            const double mixed = inner(0, v), own = inner(v, v), slope = mixed / corner;
            const double payment = 1 / corner + (1 - slope) * (1 - slope) / (own * (1 + 1e-5) - slope * mixed);
            const double left = constant - payment * (1 - 1e-5) + 1e-9 * std::abs(constant);
            bounds[v - 1] = std::min(bounds[v - 1], solve_for_objective(model, left, dual.shift + extra));
        }
    }
    return bounds;
}

}  // namespace bnbstab

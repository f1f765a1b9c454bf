#include "bounds/sdp/polyhedron.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace bnbstab {

Polyhedron::Polyhedron(Model given) : model(std::move(given)) {
    const auto& scale = model.scale;
    for (int i = 0; i < model.order; ++i)
        for (int j = i; j < model.order; ++j) {
            const double product = scale[i] * scale[j];
            const double tie = model.tied && i == j && i ? scale[0] * scale[i] : 0;
            entry_scale_.push_back(product);
            inverse_scale_.push_back(1 / product);
            metric_.push_back((i == j ? 1 : 2) * product * product + 2 * tie * tie);
        }
}

bool Polyhedron::add(Cut cut, double multiplier) {
    const Row row = cut.linearised();
    std::vector<Nonzero> nonzeros;
    nonzeros.reserve(row.entries.size());
    double rhs = row.rhs;
    for (const Entry& entry : row.entries) {
        if (entry.row < -1 || entry.column < entry.row || entry.column + 1 >= model.order)
            throw std::out_of_range("a cut names a vertex that is not in the graph");
        const size_t variable = model.index(entry.row + 1, entry.column + 1);
        if (model.is_fixed(variable)) rhs -= entry.coefficient * model.lower[variable];
        else nonzeros.push_back({uint32_t(variable), float(model.lower[variable]), entry.coefficient, 0});
    }
    std::stable_sort(nonzeros.begin(), nonzeros.end(), [](auto& a, auto& b) { return a.variable < b.variable; });
    for (size_t k = 1; k < nonzeros.size(); ++k)
        if (nonzeros[k].variable == nonzeros[k - 1].variable)
            nonzeros[k].coefficient += std::exchange(nonzeros[k - 1].coefficient, 0);
    std::erase_if(nonzeros, [](const Nonzero& nonzero) { return nonzero.coefficient == 0; });

    bool implied = rhs >= 0 && cut.kind != Cut::Kind::equation;
    double norm = 0;
    uint64_t hash = mix_hash(0, nonzeros.size(), rhs);
    for (Nonzero& nonzero : nonzeros) {
        nonzero.step = nonzero.coefficient / metric_[nonzero.variable];
        norm += nonzero.coefficient * nonzero.step;
        hash = mix_hash(hash, nonzero.variable, nonzero.coefficient);
        implied &= nonzero.coefficient < 0 && nonzero.lower == 0;
    }
    if (implied || nonzeros.empty() || !hashes_.insert(hash).second) return false;
    nonzeros.shrink_to_fit();
    nonzeros_ += nonzeros.size();
    constraints.push_back({std::move(cut), std::move(nonzeros), rhs, 1 / norm, multiplier, hash, 0});
    return true;
}

void Polyhedron::drop_idle(int patience) {
    for (Constraint& constraint : constraints) {
        const bool idle = constraint.multiplier == 0 && constraint.cut.kind != Cut::Kind::equation;
        constraint.idle_rounds = idle ? constraint.idle_rounds + 1 : 0;
        if (constraint.idle_rounds >= patience) hashes_.erase(constraint.hash), nonzeros_ -= constraint.nonzeros.size();
    }
    std::erase_if(constraints, [&](const Constraint& constraint) { return constraint.idle_rounds >= patience; });
}

void Polyhedron::to_variables(std::span<const double> matrix, std::span<double> variables) const {
    for (size_t p = 0; p < matrix.size(); ++p) variables[p] = matrix[p] * inverse_scale_[p];
    for (int i = 1; model.tied && i < model.order; ++i) {
        const size_t diagonal = model.index(i, i);
        variables[diagonal] =
            (entry_scale_[diagonal] * matrix[diagonal] + 2 * entry_scale_[i] * matrix[i]) / metric_[diagonal];
        variables[i] = 0;
    }
}

void Polyhedron::to_matrix(std::span<const double> variables, std::span<double> matrix) const {
    for (size_t p = 0; p < matrix.size(); ++p) matrix[p] = variables[p] * entry_scale_[p];
    for (int i = 1; model.tied && i < model.order; ++i) matrix[i] = variables[model.index(i, i)] * entry_scale_[i];
}

void Polyhedron::project(std::span<double> point, int passes) {
    const auto move = [&](const Constraint& constraint, double length) {
        if (length != 0)
            for (const Nonzero& nonzero : constraint.nonzeros) point[nonzero.variable] -= length * nonzero.step;
    };
    for (const Constraint& constraint : constraints) move(constraint, constraint.multiplier);
    for (int pass = 0; pass < passes; ++pass)
        for (Constraint& constraint : constraints) {
            double excess = -constraint.rhs;
            for (const Nonzero& nonzero : constraint.nonzeros)
                excess += nonzero.coefficient * std::max(point[nonzero.variable], double(nonzero.lower));
            double length = excess * constraint.inverse_norm;
            if (constraint.cut.kind != Cut::Kind::equation) length = std::max(length, -constraint.multiplier);
            constraint.multiplier += length;
            move(constraint, length);
        }
    for (size_t p = 0; p < point.size(); ++p) point[p] = std::min(std::max(point[p], model.lower[p]), model.upper[p]);
}

}  // namespace bnbstab

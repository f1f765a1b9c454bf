#include "bounds/sdp/polyhedron.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace bnbstab {
namespace {

constexpr int max_passes = 12;
constexpr Work row_work = 15, nonzero_work = 3, coordinate_work = 4;

// Sums the coefficients of each variable, and leaves those that are not zero, in increasing order.
void merge(std::vector<Polyhedron::Nonzero>& nonzeros, size_t variables) {
    if (nonzeros.size() > variables) {  // a long cut under a large group
        std::vector<double> sums(variables);
        for (const auto [variable, coefficient] : nonzeros)
            sums[variable] += coefficient;
        nonzeros.resize(variables);
        for (uint32_t variable = 0; variable < variables; ++variable)
            nonzeros[variable] = {variable, sums[variable]};
    } else {
        std::ranges::sort(nonzeros, {}, &Polyhedron::Nonzero::variable);
        for (size_t k = 1; k < nonzeros.size(); ++k)
            if (nonzeros[k].variable == nonzeros[k - 1].variable)
                nonzeros[k].coefficient += std::exchange(nonzeros[k - 1].coefficient, 0);
    }
    std::erase_if(nonzeros, [](const auto& nonzero) { return nonzero.coefficient == 0; });
}

}  // namespace

Polyhedron::Polyhedron(Model given) : model(std::move(given)) {
    const PairOrbits& pairs = *model.pairs;
    const size_t size = pairs.size();
    if (model.objective.size() != size || model.lower.size() != size || model.upper.size() != size ||
        int(model.scale.size()) != pairs.order)
        throw std::invalid_argument("the model does not fit its variables");
    entry_scale_.resize(size);
    inverse_scale_.resize(size);
    metric_.resize(size);
    for (size_t p = 0; p < size; ++p) {
        const int row = pairs.rows[p], column = pairs.columns[p];
        entry_scale_[p] = model.scale[row] * model.scale[column] * std::sqrt(pairs.counts[p]);
        inverse_scale_[p] = 1 / entry_scale_[p];
        metric_[p] = (row == column ? 1 : 2) * entry_scale_[p] * entry_scale_[p];
    }
    tie();
}

void Polyhedron::tie() {
    std::vector<int> followers(metric_.size());
    for (size_t t = 0; t < model.followers.size(); ++t) {
        const size_t leader = model.leaders.at(t), follower = model.followers[t];
        const double own_metric = metric_.at(follower);
        ties_.push_back({leader, follower, own_metric / entry_scale_[follower]});
        metric_.at(leader) += own_metric;
        most_followers_ = std::max(most_followers_, ++followers[leader]);
    }
    for (Tie& tie : ties_) {
        const int entries = model.pairs->rows[tie.leader] == model.pairs->columns[tie.leader] ? 1 : 2;
        tie.share /= metric_[tie.leader];
        inverse_scale_[tie.leader] = entries * entry_scale_[tie.leader] / metric_[tie.leader];
        inverse_scale_[tie.follower] = 0;
    }
}

bool Polyhedron::add(Cut cut, double multiplier) {
    const Row row = cut.linearised();
    std::vector<Nonzero> nonzeros;
    nonzeros.reserve(row.entries.size());
    double rhs = row.rhs;
    const PairOrbits& pairs = *model.pairs;
    const bool is_linear = std::ranges::all_of(row.entries, [](const Entry& e) { return e.row == e.column; });
    const PairOrbits::Index index = is_linear ? PairOrbits::Index{} : pairs.index();
    for (const Entry& entry : row.entries) {
        if (entry.row < -1 || entry.column < entry.row || entry.column + 1 >= pairs.order)
            throw std::out_of_range("a cut names a vertex that is not in the graph");
        const size_t variable =
            entry.row == entry.column ? pairs.diagonal(entry.row + 1) : index(entry.row + 1, entry.column + 1);
        if (model.is_fixed(variable))
            rhs -= entry.coefficient * model.lower[variable];
        else
            nonzeros.push_back({uint32_t(variable), entry.coefficient});
    }
    merge(nonzeros, pairs.size());

    const bool is_equation = cut.kind == Cut::Kind::equation;
    bool implied = rhs >= 0 && !is_equation;
    double norm = 0;
    uint64_t hash = mix_hash(0, nonzeros.size(), rhs);
    for (const Nonzero& nonzero : nonzeros) {
        norm += nonzero.coefficient * nonzero.coefficient / metric_[nonzero.variable];
        hash = mix_hash(hash, nonzero.variable, nonzero.coefficient);
        implied &= nonzero.coefficient < 0 && model.lower[nonzero.variable] == 0;
    }
    if (implied || nonzeros.empty() || nonzeros_.size() >> 31)
        return false;
    if (const auto [known, fresh] = by_hash_.try_emplace(hash, constraints.size()); !fresh) {
        constraints[known->second].multiplier += multiplier;
        offsets_are_stale_ |= multiplier != 0;
        return false;
    }
    constraints.push_back(
        {uint32_t(nonzeros_.size()), uint32_t(nonzeros.size()), is_equation, rhs, 1 / norm, multiplier});
    nonzeros_.insert(nonzeros_.end(), nonzeros.begin(), nonzeros.end());
    origins_.push_back({std::move(cut), hash, 0});
    offsets_are_stale_ = true;
    return true;
}

void Polyhedron::drop_idle(int patience) {
    size_t kept = 0;
    uint32_t end = 0;
    for (size_t c = 0; c < constraints.size(); ++c) {
        Constraint constraint = constraints[c];
        int& idle_rounds = origins_[c].idle_rounds;
        idle_rounds = constraint.multiplier == 0 && !constraint.is_equation ? idle_rounds + 1 : 0;
        if (idle_rounds >= patience) {
            by_hash_.erase(origins_[c].hash);
            continue;
        }
        if (kept < c) {
            std::ranges::copy(nonzeros(constraint), nonzeros_.begin() + end);
            origins_[kept] = std::move(origins_[c]);
            by_hash_[origins_[kept].hash] = kept;
        }
        constraint.first = std::exchange(end, end + constraint.size);
        constraints[kept++] = constraint;
    }
    constraints.resize(kept);
    origins_.resize(kept);
    nonzeros_.resize(end);
}

void Polyhedron::scale_multipliers(double factor) {
    for (Constraint& constraint : constraints)
        constraint.multiplier *= factor;
    offsets_are_stale_ = true;
}

void Polyhedron::to_variables(std::span<const double> matrix, std::span<double> variables, Crew& crew) const {
    crew.for_ranges(matrix.size(), [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            variables[p] = matrix[p] * inverse_scale_[p];
    });
    for (const Tie& tie : ties_)
        variables[tie.leader] += tie.share * matrix[tie.follower];
}

void Polyhedron::to_matrix(std::span<const double> variables, std::span<double> matrix, Crew& crew) const {
    crew.for_ranges(matrix.size(), [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            matrix[p] = variables[p] * entry_scale_[p];
    });
    for (const Tie& tie : ties_)
        matrix[tie.follower] = variables[tie.leader] * entry_scale_[tie.follower];
}

Work Polyhedron::project(std::span<double> point, double accuracy, Crew& crew) {
    const Work work = constraints.empty() ? 0 : ascend(point, accuracy, crew);
    crew.for_ranges(point.size(), [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            point[p] = std::min(std::max(point[p], model.lower[p]), model.upper[p]);
    });
    return work;
}

Work Polyhedron::ascend(std::span<double> point, double accuracy, Crew& crew) {
    if (std::exchange(offsets_are_stale_, false)) {
        coordinates_.resize(point.size());
        for (size_t p = 0; p < point.size(); ++p)
            coordinates_[p] = {0, model.lower[p], 1 / metric_[p], 0};
        for (const Constraint& constraint : constraints)
            for (const auto [variable, coefficient] : nonzeros(constraint))
                coordinates_[variable].offset -= constraint.multiplier * coefficient / metric_[variable];
    }
    Coordinate* const coordinates = coordinates_.data();
    crew.for_ranges(point.size(), [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            coordinates[p].value = point[p] + coordinates[p].offset;
    });
    Work work = coordinate_work * Work(point.size());
    for (int pass = 0; pass < max_passes; ++pass) {
        double moved = 0;  // squared, in the scaled metric
        for (Constraint& constraint : constraints) {
            if (pass && constraint.multiplier == 0 && !constraint.is_equation)
                continue;
            work += row_work + nonzero_work * constraint.size;
            double excess = -constraint.rhs;
            for (const auto [variable, coefficient] : nonzeros(constraint))
                excess += coefficient * std::max(coordinates[variable].value, coordinates[variable].lower);
            double length = excess * constraint.inverse_norm;
            if (!constraint.is_equation)
                length = std::max(length, -constraint.multiplier);
            if (length == 0)
                continue;
            constraint.multiplier += length;
            moved += length * length / constraint.inverse_norm;
            for (const auto [variable, coefficient] : nonzeros(constraint))
                coordinates[variable].value -= length * coefficient * coordinates[variable].inverse_metric;
        }
        if (moved <= accuracy * accuracy)
            break;
    }
    crew.for_ranges(point.size(), [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p) {
            coordinates[p].offset = coordinates[p].value - point[p];
            point[p] = coordinates[p].value;
        }
    });
    return work;
}

}  // namespace bnbstab

#pragma once

#include <span>
#include <unordered_set>

#include "bounds/cuts/cut.hpp"
#include "bounds/sdp/model.hpp"

namespace bnbstab {

// Everything in a model but the cone: bounds, ties and cuts. "Variables" are unscaled packed entries.
class Polyhedron {
public:
    struct Nonzero {
        uint32_t variable;
        float lower;
        double coefficient;
        double step;  // coefficient / metric
    };

    struct Constraint {
        Cut cut;
        std::vector<Nonzero> nonzeros;  // fixed entries are folded into `rhs`
        double rhs, inverse_norm, multiplier;
        uint64_t hash;
        int idle_rounds;
    };

    const Model model;
    std::vector<Constraint> constraints;

    explicit Polyhedron(Model model);

    // Returns false for a cut that is already there, or that the bounds imply.
    bool add(Cut cut, double multiplier = 0);

    // Drops the cuts whose multiplier has been zero at `patience` calls in a row.
    void drop_idle(int patience);

    // The variables whose scaled matrix is nearest to `matrix`, ignoring all bounds and cuts.
    void to_variables(std::span<const double> matrix, std::span<double> variables) const;
    void to_matrix(std::span<const double> variables, std::span<double> matrix) const;

    // Moves `point` most of the way to its projection, by passes of dual coordinate ascent (Hildreth's method) that
    // start from the multipliers of the last call.
    void project(std::span<double> point, int passes);

    // The squared norm of the scaled matrix that is 1 in this variable.
    const std::vector<double>& metric() const { return metric_; }
    size_t nonzeros() const { return nonzeros_; }

private:
    std::vector<double> metric_, entry_scale_, inverse_scale_;
    std::unordered_set<uint64_t> hashes_;
    size_t nonzeros_ = 0;
};

}  // namespace bnbstab

#pragma once

#include <span>
#include <unordered_map>

#include "bounds/cuts/cut.hpp"
#include "bounds/dense/crew.hpp"
#include "bounds/sdp/model.hpp"
#include "common/graph.hpp"

namespace bnbstab {

// Everything in a model but the cone: bounds, ties and cuts. Variables are unscaled entries. A "matrix" holds, for
// each variable, its scaled entry times the root of its count, so that norms are those of the whole upper triangle.
class Polyhedron {
public:
    struct Nonzero {
        uint32_t variable;
        double coefficient;
    };

    // Only what each pass reads, so that a pass streams through little memory.
    struct Constraint {
        uint32_t first, size : 31, is_equation : 1;
        double rhs;  // fixed entries are folded in
        double inverse_norm, multiplier;
    };

    struct Tie {
        size_t leader, follower;
        double share;  // of the follower's place in a matrix, in the nearest value of the leader
    };

    const Model model;
    std::vector<Constraint> constraints;

    explicit Polyhedron(Model model);

    // Returns false for a cut that is already there, which gains the multiplier, or that the bounds imply.
    bool add(Cut cut, double multiplier = 0);

    // Drops the cuts whose multiplier has been zero at `patience` calls in a row.
    void drop_idle(int patience);

    // The variables whose scaled matrix is nearest to `matrix`, ignoring all bounds and cuts.
    void to_variables(std::span<const double> matrix, std::span<double> variables, Crew& crew) const;
    void to_matrix(std::span<const double> variables, std::span<double> matrix, Crew& crew) const;

    // Moves `point` most of the way to its projection, by passes of dual coordinate ascent (Hildreth's method) that
    // start from the multipliers of the last call and end once one moves less than `accuracy`.
    Work project(std::span<double> point, double accuracy, Crew& crew);

    void scale_multipliers(double factor);

    const Cut& cut(size_t constraint) const { return origins_[constraint].cut; }
    std::span<const Nonzero> nonzeros(const Constraint& constraint) const {
        return {nonzeros_.data() + constraint.first, constraint.size};
    }

    // The squared norm of the scaled matrix that is 1 in this variable.
    const std::vector<double>& metric() const { return metric_; }
    const std::vector<double>& entry_scale() const { return entry_scale_; }  // from a variable to its place in a matrix
    const std::vector<Tie>& ties() const { return ties_; }
    int most_followers() const { return most_followers_; }  // of one leader

private:
    struct Origin {
        Cut cut;
        uint64_t hash;
        int idle_rounds;
    };

    // What a pass reads of one variable, side by side in one cache line.
    struct alignas(32) Coordinate {
        double value, lower, inverse_metric, offset;  // offset = −Aᵀ·multipliers / metric
    };

    void tie();
    Work ascend(std::span<double> point, double accuracy, Crew& crew);

    std::vector<Origin> origins_;
    std::vector<Nonzero> nonzeros_;
    std::vector<Coordinate> coordinates_;
    std::vector<double> metric_, entry_scale_, inverse_scale_;
    std::vector<Tie> ties_;
    std::unordered_map<uint64_t, size_t> by_hash_;  // the constraints
    int most_followers_ = 0;
    bool offsets_are_stale_ = true;
};

}  // namespace bnbstab

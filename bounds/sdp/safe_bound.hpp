#pragma once

#include <limits>

#include "bounds/sdp/cone.hpp"
#include "bounds/sdp/polyhedron.hpp"

namespace bnbstab {

// A feasible dual solution. With one dense block of factor R, and y the first column of a rank-one Y, every solution
// has
//   (1 − shift·trace_slope)·objective + |R·diag(scale)·y|² ≤ constant.
// Under a group, the square is a sum over the blocks and a mean over the images of y.
struct SafeDual {
    double bound = std::numeric_limits<double>::infinity();
    double constant = 0;
    std::vector<double> slack;  // scaled
    Cone::Factors factors;      // of the slack

    SafeDual() = default;
    SafeDual(SafeDual&&) = default;
    SafeDual& operator=(SafeDual&&) = default;
};

// Turns any symmetric `slack`, with the polyhedron's multipliers times `unit`, into a bound that holds whatever the
// iterate and in spite of rounding. The bound is infinite when the iterate is too poor to give one.
SafeDual make_safe(const Polyhedron& polyhedron, std::vector<double> slack, double unit, Cone& cone, Crew& crew,
                   const Stop& stop);

// A weaker dual, for one dense block, whose slack is shifted by a further `share` of its mean diagonal entry. The
// optimal slack is singular, and charges a solution nothing for holding a vertex; this one does.
SafeDual loosened(const Model& model, const SafeDual& dual, double share, const Stop& stop);

// For each vertex of a tied model, a bound on the solutions that contain it. The share must have been at least this.
constexpr double least_loosening = 0.003;
std::vector<double> bounds_with_vertex(const Model& model, const SafeDual& loose, const Stop& stop);

}  // namespace bnbstab

#pragma once

#include <limits>

#include "bounds/sdp/polyhedron.hpp"

namespace bnbstab {

// A feasible dual solution. With y the first column of a rank-one Y, every solution has
//   (1 − shift·trace_slope)·objective + |factor·diag(scale)·y|² ≤ constant.
struct SafeDual {
    double bound = std::numeric_limits<double>::infinity();
    double constant = 0, shift = 0;
    std::vector<double> slack;  // packed and scaled; slack + shift·I = factorᵀ·factor
    Matrix<double> factor;
};

// Turns any symmetric `slack`, with the polyhedron's multipliers times `unit`, into a bound that holds whatever the
// iterate and in spite of rounding. The bound is infinite when the iterate is too poor to give one.
SafeDual make_safe(const Polyhedron& polyhedron, std::vector<double> slack, double unit, Spectral& spectral,
                   const Stop& stop);

// For each vertex of a tied model, a bound on the solutions that contain it.
std::vector<double> bounds_with_vertex(const Model& model, const SafeDual& dual, const Stop& stop);

}  // namespace bnbstab

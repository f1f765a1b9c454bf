#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "bounds/symmetry/pair_orbits.hpp"

namespace bnbstab {

// Maximise Σ objective·y over the variables y of a symmetric Y ⪰ 0. Index 0 is the constant row; vertex v is v + 1.
// All vectors but `scale` and the ties have one number for each variable. The whole model must be invariant under the
// group.
struct Model {
    std::shared_ptr<const PairOrbits> pairs;
    std::vector<double> objective;
    std::vector<double> lower, upper;     // equal for a fixed variable; otherwise lower is 0 or −∞, and upper is ∞
    std::vector<int> followers, leaders;  // a follower's entries show its leader's value; it is itself fixed at 0
    std::vector<double> scale;            // the iterations work on diag(scale)·Y·diag(scale)
    double penalty = 1;                   // to start with

    // On every solution that a bound must cover, the scaled trace is at most constant + slope·objective, and no entry
    // is larger than `largest_entry`.
    double trace_constant = 0, trace_slope = 0, largest_entry = 1;

    int order() const { return pairs->order; }
    bool is_fixed(size_t variable) const { return lower[variable] == upper[variable]; }
};

}  // namespace bnbstab

#pragma once

#include <cmath>
#include <vector>

#include "bounds/dense/spectral.hpp"

namespace bnbstab {

// Maximise Σ objective·y over the entries y of a symmetric Y ⪰ 0. Index 0 is the constant row; vertex v is v + 1.
// All vectors but `scale` are packed upper triangles.
struct Model {
    int order = 0;
    std::vector<double> objective;
    std::vector<double> lower, upper;  // equal for a fixed entry; otherwise lower is 0 or −∞, and upper is ∞
    bool tied = false;                 // Y[0][i] = Y[i][i]; the diagonal entry is the variable
    std::vector<double> scale;         // the iterations work on diag(scale)·Y·diag(scale)
    double penalty = 1;                // to start with

    // On every solution that a bound must cover, the scaled trace is at most constant + slope·objective, and no entry
    // is larger than `largest_entry`.
    double trace_constant = 0, trace_slope = 0, largest_entry = 1;

    size_t index(int row, int column) const { return packed_index(order, row, column); }
    bool is_fixed(size_t entry) const { return lower[entry] == upper[entry]; }
};

}  // namespace bnbstab

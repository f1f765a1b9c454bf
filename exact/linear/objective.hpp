#pragma once

#include <limits>

#include "common/graph.hpp"

namespace bnbstab {

// The value of a linear program. It only guides the search, but should tell apart sums near 2^62 that differ by 1,
// which a double cannot.
struct Objective {
    Weight whole = 0;
    double rest = 0;

    void operator+=(double change) { rest += change; }
    void operator-=(double change) { rest -= change; }
    Objective operator-(double change) const { return {whole, rest - change}; }
    double operator-(const Objective& other) const { return double(whole - other.whole) + (rest - other.rest); }
    bool operator<(const Objective& other) const { return *this - other < 0; }
};

constexpr Objective no_cutoff{0, -std::numeric_limits<double>::infinity()};

}  // namespace bnbstab

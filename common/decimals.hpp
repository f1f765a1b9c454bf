#pragma once

// Decimal weights as integers. Certificates depend on the result, so the rules here must never change.

#include <cstdint>
#include <span>
#include <vector>

#include "common/graph.hpp"

namespace bnbstab {

// The number digits × 10^exponent, with digits ≤ 10^19.
struct Decimal {
    uint64_t digits = 0;
    int exponent = 0;
};

// Each weight is its multiple times the unit, or with `is_rounded` at most that, and less than one unit below it.
struct Multiples {
    std::vector<Weight> multiples;
    Decimal unit;
    bool is_rounded = false;
};

// The shortest decimal that reads back as this finite number, which is how Python prints it. Zero if it is negative.
Decimal shortest_decimal(double number);
Decimal shortest_decimal(float number);

// Exact multiples of the greatest common factor if they sum to less than 2^62, and otherwise those of `round_up`.
Multiples scale(std::span<const Decimal> weights);

// Multiples of the largest step 1, 2 or 5 × 10^k that keeps the rounding of all weights together below 1e-12 of their
// sum, for up to a million weights. Some weight must be positive.
Multiples round_up(std::span<const Decimal> weights);

}  // namespace bnbstab

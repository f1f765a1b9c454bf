#pragma once

#include "bounds/sparse/pattern.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// An estimate, from below, of the least t ≥ 0 for which M + t·Diag(shape) is semidefinite. It is no proof of anything.
double negative_part(const Pattern& pattern, const SparseValues& matrix, std::span<const double> shape, int steps,
                     const Stop& stop);

}  // namespace bnbstab

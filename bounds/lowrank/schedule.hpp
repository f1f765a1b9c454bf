#pragma once

#include "bounds/sparse/pattern.hpp"
#include "common/graph.hpp"

namespace bnbstab {

// The order of a sweep. No two vertices of a phase share a constraint, so its jobs may run on any threads in any order,
// and the result is always the same.
struct Schedule {
    Schedule() = default;
    // Colours the pattern greedily along `order`. A job has about `job_size` entries of the pattern.
    Schedule(const Pattern& pattern, const Vertices& order, int job_size);

    std::span<const int> job(size_t number) const {
        return {vertices.data() + job_starts[number], vertices.data() + job_starts[number + 1]};
    }

    Vertices vertices;
    std::vector<size_t> job_starts{0};    // in `vertices`
    std::vector<size_t> phase_starts{0};  // in the jobs
};

// Neighbours stay near each other in it, which suits the caches.
Vertices breadth_first_order(const Pattern& pattern);

}  // namespace bnbstab

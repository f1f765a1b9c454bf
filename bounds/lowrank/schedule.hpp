#pragma once

#include "bounds/sparse/pattern.hpp"
#include "common/graph.hpp"

namespace bnbstab {

// The order of a sweep. No two jobs of a phase share a constraint, so they may run on any threads in any order, and the
// result is always the same.
struct Schedule {
    Schedule() = default;
    // Where the pattern has compact regions, each is a job, which then stays in the cache.
    explicit Schedule(const Pattern& pattern);

    std::span<const int> job(size_t number) const {
        return {vertices.data() + job_starts[number], vertices.data() + job_starts[number + 1]};
    }

    Vertices vertices;
    std::vector<size_t> job_starts{0};    // in `vertices`
    std::vector<size_t> phase_starts{0};  // in the jobs
};

}  // namespace bnbstab

// The step `search`: a bound on at most 64 vertices, which exact search confirms.
#pragma once

#include "../proof.hpp"
#include "../small_search.hpp"

namespace checker::steps {

inline Children search(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Integer bound = record->integer("bound");
    require(scope->size() <= SmallSearch::max_vertices, "a search has ", scope->size(), " vertices; the limit is ",
            SmallSearch::max_vertices);
    proof.add_later(scope->bytes(), [scope, bound](Pulse& pulse) {
        std::vector<int64_t> all(scope->size());
        std::iota(all.begin(), all.end(), 0);
        SmallSearch sets(*scope, all, scope->weights(), pulse);
        require(sets.none_heavier_than(bound.clamped(0, scope->total_weight())), "a stable set weighs more than ",
                bound);
        return bound;
    });
    return nullptr;
}

}  // namespace checker::steps

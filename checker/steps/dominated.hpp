// The step `dominated`: vertices go that a neighbour can replace in any stable set.
#pragma once

#include "../proof.hpp"

namespace checker::steps {

inline Children dominated(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries removed = record->indices("removed", scope->size());
    const Entries by = record->indices("by", scope->size(), removed.size());
    proof.check_later(scope->bytes() + record->bytes(), [scope, record, removed, by](Pulse& pulse) {
        std::vector<bool> gone(scope->size());
        Vertices around;
        for (size_t index = 0; index < removed.size(); ++index) {
            const int64_t u = removed[index];
            const int64_t v = by[index];
            bool holds = !gone[u] && !gone[v] && scope->adjacent(u, v) && scope->weight(v) >= scope->weight(u);
            gone[u] = true;
            scope->list_neighbours(v, around);
            pulse.count(around.size() + 1);
            for (const Vertex other : around)
                holds = holds && (gone[other] || scope->adjacent(u, other));
            require(holds, "vertex ", u, " is not dominated by vertex ", v);
        }
    });
    return only_child(scope->without(removed));
}

}  // namespace checker::steps

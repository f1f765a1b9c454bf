// The step `branch`: up to symmetry, a stable set holds one of some vertices, or avoids their orbits.
#pragma once

#include "../symmetry.hpp"

namespace checker::steps {

inline Children branch(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries vertices = record->indices("vertices", scope->size());
    require(!vertices.empty(), "a branch needs a vertex");
    const std::vector<Entries> maps = read_automorphisms(proof, scope, record);
    return [scope, record, vertices, maps, next = size_t{0}]() mutable {
        std::vector<bool> gone(scope->size());
        if (next == vertices.size()) {
            for (const int64_t seed : vertices)
                visit_orbit(seed, maps, gone, [](size_t) {});
            return Child{scope->without(gone), Child::Role::last};
        }
        const int64_t taken = vertices[next++];
        Vertices around;
        scope->list_neighbours(taken, around);
        gone[taken] = true;
        for (const Vertex other : around)
            gone[other] = true;
        return Child{scope->without(gone), Child::Role::alternative, scope->weight(taken)};
    };
}

}  // namespace checker::steps

// Automorphisms and their orbits.
#pragma once

#include "proof.hpp"

namespace checker {

inline void check_automorphisms(const Scope& scope, const std::vector<Entries>& maps, Pulse& pulse) {
    for (const Entries image : maps) {
        std::vector<bool> reached(scope.size());
        for (const int64_t position : image) {
            require(!reached[position], "an automorphism is not a permutation");
            reached[position] = true;
        }
    }
    Vertices around;
    for (size_t vertex = 0; vertex < scope.size(); ++vertex) {
        scope.list_neighbours(vertex, around);
        pulse.count((around.size() + 1) * maps.size());
        for (const Entries image : maps) {
            require(scope.weight(image[vertex]) == scope.weight(vertex), "an automorphism changes a weight");
            if (size_t(image[vertex]) == vertex)
                continue;  // each of its edges stays, or is tested from the other end
            for (const Vertex other : around)
                require(scope.adjacent(image[vertex], image[other]), "an automorphism maps an edge to a non-edge");
        }
    }
}

// The rows of the key `automorphisms`, which point into the record. A job confirms that they are automorphisms.
inline std::vector<Entries> read_automorphisms(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries entries = record->indices("automorphisms", scope->size());
    std::vector<Entries> maps;
    for (size_t start = 0; start < entries.size(); start += scope->size()) {
        require(start + scope->size() <= entries.size(), "\"automorphisms\" does not make rows of ", scope->size());
        maps.push_back(entries.subspan(start, scope->size()));
    }
    if (!maps.empty())
        proof.check_later(scope->bytes() + record->bytes(),
                          [scope, record, maps](Pulse& pulse) { check_automorphisms(*scope, maps, pulse); });
    return maps;
}

// Marks and visits what the maps lead to from the seed and is not marked yet. Under permutations, that is its orbit.
template <class Visitor>
void visit_orbit(int64_t seed, const std::vector<Entries>& maps, std::vector<bool>& reached, Visitor&& visit) {
    std::vector<int64_t> pending{seed};
    while (!pending.empty()) {
        const int64_t vertex = pending.back();
        pending.pop_back();
        if (reached[vertex])
            continue;
        reached[vertex] = true;
        visit(vertex);
        for (const Entries image : maps)
            pending.push_back(image[vertex]);
    }
}

}  // namespace checker

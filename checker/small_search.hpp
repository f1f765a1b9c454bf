// Exact search on at most 64 vertices.
#pragma once

#include <bit>

#include "graph.hpp"
#include "pipeline.hpp"

namespace checker {

class SmallSearch {
public:
    static constexpr size_t max_vertices = 64;

    // The subgraph on at most 64 distinct vertices, with other weights, which are not negative.
    template <class AnyGraph>
    SmallSearch(const AnyGraph& graph, Entries positions, Entries weights, Pulse& pulse) : pulse_(pulse) {
        for (size_t first = 0; first < positions.size(); ++first) {
            weights_[first] = weights[first];
            all_ |= weights[first] > 0 ? bit(first) : 0;
            for (size_t second = 0; second < first; ++second) {
                if (graph.adjacent(positions[first], positions[second])) {
                    neighbours_[first] |= bit(second);
                    neighbours_[second] |= bit(first);
                }
            }
        }
    }

    bool none_heavier_than(Int128 bound) { return heaviest(all_, bound) <= bound; }

private:
    using Set = uint64_t;

    static Set bit(size_t vertex) { return Set{1} << vertex; }
    static int first_of(Set set) { return std::countr_zero(set); }

    // The larger of `floor` and the weight of the heaviest stable set. Each call has fewer vertices than its caller.
    Int128 heaviest(Set free, Int128 floor) {
        pulse_.count(max_vertices);
        if (clique_cover(free) <= floor)
            return floor;
        if (free == 0)
            return 0;
        if (const Set part = component(free); part != free) {
            const bool is_smaller = 2 * std::popcount(part) <= std::popcount(free);
            const Set smaller = is_smaller ? part : free & ~part;
            const Int128 weight = heaviest(smaller, 0);
            return weight + heaviest(free & ~smaller, floor - weight);
        }
        int pivot = 0;
        int highest_degree = -1;
        for (Set rest = free; rest != 0; rest &= rest - 1) {
            const int vertex = first_of(rest);
            const Set around = neighbours_[vertex] & free;
            const int degree = std::popcount(around);
            if (degree == 0 || (degree == 1 && weights_[vertex] >= weights_[first_of(around)]))
                return heaviest_with(vertex, free, floor);  // it can replace its only neighbour in any set
            if (degree > highest_degree) {
                highest_degree = degree;
                pivot = vertex;
            }
        }
        return heaviest_with(pivot, free, heaviest(free & ~bit(pivot), floor));
    }

    Int128 heaviest_with(int vertex, Set free, Int128 floor) {
        return weights_[vertex] + heaviest(free & ~neighbours_[vertex] & ~bit(vertex), floor - weights_[vertex]);
    }

    // Cliques pay for the weights until none is left. A stable set meets each clique at most once.
    Int128 clique_cover(Set unpaid) const {
        std::array<int64_t, max_vertices> owed = weights_;
        Int128 total = 0;
        while (unpaid != 0) {
            Set clique = 0;
            int64_t payment = INT64_MAX;
            for (Set candidates = unpaid; candidates != 0; candidates &= neighbours_[first_of(candidates)]) {
                clique |= bit(first_of(candidates));
                payment = std::min(payment, owed[first_of(candidates)]);
            }
            total += payment;
            for (; clique != 0; clique &= clique - 1) {
                owed[first_of(clique)] -= payment;
                unpaid &= ~(Set{owed[first_of(clique)] == 0} << first_of(clique));
            }
        }
        return total;
    }

    // The connected component of the first vertex.
    Set component(Set free) const {
        Set reached = bit(first_of(free));
        for (Set expanded = 0; expanded != reached;) {
            const int vertex = first_of(reached & ~expanded);
            expanded |= bit(vertex);
            reached |= neighbours_[vertex] & free;
        }
        return reached;
    }

    Pulse& pulse_;
    Set all_ = 0;
    std::array<Set, max_vertices> neighbours_{};
    std::array<int64_t, max_vertices> weights_{};
};

}  // namespace checker

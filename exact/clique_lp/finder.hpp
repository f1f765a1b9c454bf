#pragma once

// Maximal cliques for a linear program, in time and memory that are linear in the edges.

#include <deque>

#include "common/random.hpp"
#include "common/stop.hpp"
#include "exact/clique_lp/neighbours.hpp"
#include "exact/clique_lp/table.hpp"

namespace bnbstab {

// When stopped, the constructor throws, and both searches return what they have.
class CliqueFinder {
public:
    // The graph must outlive this.
    CliqueFinder(const Graph& graph, uint64_t seed, const Stop& stop);

    // Cliques that cover the edges, as far as linear work allows. If the graph is a union of large cliques, as that of
    // a packing problem is, these are mostly the same ones.
    CliqueTable cover(const Stop& stop);

    // Cliques on which `point` sums to more than `least`. The search around a vertex may turn back `steps` times.
    // Each is made maximal with the vertices of the highest `priority`.
    CliqueTable violated(const std::vector<double>& point, const std::vector<double>& priority, double least, int steps,
                         const Stop& stop);

    Work work() const { return neighbours_.work; }
    size_t bytes() const { return neighbours_.bytes(); }

private:
    struct Search;

    void grow_by_degree(Vertices& clique, Vertices& candidates);
    void grow_in_order(Vertices& clique, Vertices& candidates, size_t until);
    void lift(Vertices& clique, const std::vector<double>& priority);
    void descend(Search& search, size_t depth, double weight);
    std::vector<double> in_own_order(const std::vector<double>& values) const;

    Neighbours neighbours_;
    const Graph& graph_;
    Random random_;
    Vertices candidates_;
    std::vector<int> counts_;
    std::vector<std::pair<double, int>> ranked_;
};

}  // namespace bnbstab

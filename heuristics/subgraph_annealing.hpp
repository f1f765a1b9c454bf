#pragma once

#include <array>

#include "bounds/cuts/subgraph.hpp"

namespace bnbstab {

// Looks for subgraphs whose exact subgraph constraint is violated, after Gaar and Rendl: simulated annealing places a
// small separation matrix on the vertices where its inner product with X is largest, and a projection then decides.
class SubgraphAnnealer {
public:
    // The weight of X[a][b], counted once for each pair.
    using Guide = std::array<std::array<float, max_subgraph_order>, max_subgraph_order>;

    SubgraphAnnealer(int order, bool scaled) : order_(order), scaled_(scaled) {}

    Cuts separate(Round& round, int runs);

private:
    enum Kind { facet, copositive, random_matrix, learned, kinds };

    Kind choose_kind(Random& random) const;
    Guide make_guide(Kind kind, Round& round) const;
    void anneal(Round& round, const Guide& guide, Vertices& subgraph, int sweeps, float heat);

    int order_;
    bool scaled_;
    std::vector<Guide> learned_;  // hyperplanes that cut deepest in the last rounds
    std::array<double, kinds> yield_{1, 1, 1, 1};
    std::vector<float> scores_, noise_;
};

}  // namespace bnbstab

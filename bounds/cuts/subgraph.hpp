#pragma once

// Exact subgraph constraints X_I ∈ STAB²(G_I), separated by projection.

#include <optional>

#include "bounds/cuts/round.hpp"

namespace bnbstab {

constexpr int max_subgraph_order = 10;

struct Hyperplane {
    Row row;  // on positions in the subgraph's vertex list, with integer coefficients
    float distance;

    Cut on(const Vertices& subgraph) const;
};

// The hyperplane through the point of the polytope nearest to X_I, if that is further than the round's threshold.
// With `scaled`, each ssᵀ is divided by |s|. The right-hand side is recomputed from the stable sets.
// In a homogeneous round, X is a colouring matrix, and the polytope is that of the subgraph's colourings.
std::optional<Hyperplane> separate_subgraph(const Round& round, const Vertices& subgraph, bool scaled);

Cuts separate_subgraphs(Round& round, const std::vector<Vertices>& subgraphs, bool scaled);
Cuts separate_all_subgraphs(Round& round, int order, bool scaled);

}  // namespace bnbstab

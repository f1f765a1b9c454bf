#pragma once

// A graph that is given by cliques which cover its edges. No group lists a vertex twice.

#include "common/stop.hpp"
#include "exact/clique_lp/table.hpp"

namespace bnbstab {

// Counted without listing the edges.
std::vector<int64_t> group_degrees(int n, const CliqueTable& groups);

// The sorted lists of neighbours end to end, given where each starts.
Vertices group_neighbours(const CliqueTable& groups, std::vector<int64_t> indptr);

// Drops the vertices without weight, and each that is in all the groups of another that is no lighter. Returns those
// then left without a neighbour, and the others. Some heaviest stable set holds the first and lies within the two.
std::pair<Vertices, Vertices> reduce_groups(const std::vector<Weight>& weights, const CliqueTable& groups,
                                            const Stop& stop);

}  // namespace bnbstab

#pragma once

// Equivalence classes, labelled 0, 1, ... in the order of their first members.

#include "common/graph.hpp"

namespace bnbstab {

std::vector<int> components(const Graph& graph);

// `generators` holds permutations of n points one after another.
std::vector<int> orbits(int n, const std::vector<int>& generators);

}  // namespace bnbstab

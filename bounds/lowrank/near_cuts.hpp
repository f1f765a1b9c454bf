#pragma once

#include "bounds/lowrank/mixing.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Bits, and what `SplitCut::family` holds.
enum NearFamily { nonnegative_cuts = 1, clique_cuts = 2, triangle_cuts = 4 };

// Up to this order, every vertex counts as near to every other.
constexpr int all_near_order = 400;

// The most violated cuts around each vertex, on vertices at most two edges away, so that the dual stays sparse.
// Some may repeat each other or a cut that the state has.
std::vector<SplitCut> find_near_cuts(const Mixing& state, int families, float threshold, const Stop& stop, Work& work);

}  // namespace bnbstab

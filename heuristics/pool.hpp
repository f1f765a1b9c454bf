#pragma once

#include "common/graph.hpp"

namespace bnbstab {

// Up to `count` different stable sets of at least the weight `least`, heaviest first, from a best-first walk: a step
// forces one vertex into a set, and fills the room that this makes. `start` is among them unless it is outweighed, and
// is the first of its weight. Each is increasing.
std::vector<Vertices> sets_around(const Graph& graph, Vertices start, size_t count, Weight least);

}  // namespace bnbstab

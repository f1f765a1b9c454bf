#pragma once

#include "common/graph.hpp"

namespace bnbstab {

// How a stable set of a reduced graph becomes one of the original: triples (vertex, witness, action), which are read
// from last to first. Checkpoints store them, so the numbers of the actions never change.
using Undo = std::vector<int>;

enum Action { take_unless_witness = 0, take_if_witness = 1, drop_if_witness = 2 };

constexpr int no_witness = -1;  // the vertex is taken in any case

// The set that `undo` makes of `chosen`, increasing. Throws std::invalid_argument if a number is out of range, or if
// the set ends with a vertex that is not among the `order` original ones.
Vertices lift(int order, const Vertices& chosen, const Undo& undo);

}  // namespace bnbstab

#pragma once

#include "common/bit_matrix.hpp"

namespace bnbstab {

// Removes the members that are in no clique among them of more weight than `room`, as far as their neighbours' weight
// and a greedy colouring show. Members increase. Returns the non-edges among those that are left.
BitMatrix narrow_to_non_edges(const BitMatrix& edges, const Weight* weights, Vertices& members, Weight room,
                              Work& work);

}  // namespace bnbstab

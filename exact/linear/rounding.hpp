#pragma once

#include "exact/linear/separation.hpp"

namespace bnbstab {

// A stable set of the node, with its taken vertices. Free ones are added while they fit: first by decreasing value in
// `point`, and then by their reduced costs.
Vertices rounded_set(const Program& program, const std::vector<double>& point, const AdjacencyBits& adjacency,
                     Work& work);

}  // namespace bnbstab

#pragma once

#include "common/graph.hpp"

namespace bnbstab {

OwnedGraph complement(const Graph& graph);

// The vertices must increase.
OwnedGraph induced(const Graph& graph, const Vertices& vertices);

// The graph of a matrix whose rows are packed into bytes, the lowest bit first, without its diagonal. If the matrix is
// not symmetric, `indptr` comes back empty.
OwnedGraph lists_of_bits(const uint8_t* rows, int n, size_t row_bytes);

}  // namespace bnbstab

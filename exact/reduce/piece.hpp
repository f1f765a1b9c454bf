#pragma once

#include "common/graph.hpp"
#include "common/records.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// A graph with the names that a journal knows its vertices by. Except after `gathered`, they increase.
struct Piece {
    OwnedGraph graph;
    Vertices names;
};

Piece whole(const Graph& graph);

// The disjoint union.
Piece joined(std::span<const Piece> pieces);

// Whether the graph is large and its neighbours' numbers lie far apart, so that most steps would miss the cache,
// and whether other numbers could mend that.
bool is_scattered(const Graph& graph);

// The graph numbered breadth first, with its old numbers as names. Throws `Stopped`.
Piece gathered(const Graph& graph, const Stop& stop);

// Appends the `partition` step whose children are the pieces in this order. One piece needs no step, and none a
// `total`.
void write_partition(std::span<const Piece> pieces, Bytes& records);

}  // namespace bnbstab

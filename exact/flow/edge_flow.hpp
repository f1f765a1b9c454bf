#pragma once

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// The dual of the edge LP, max w·x with x(u) + x(v) ≤ 1, as a maximum flow: each vertex may send its weight to its
// neighbours, and receive as much from them. Half of the flow is weight that no stable set can have.
class EdgeFlow {
public:
    Work work = 0;

    explicit EdgeFlow(const Graph& graph);

    // Call it once. Returns whether the flow is maximum. If `budget` or the stop came first, it is still feasible.
    bool maximise(Work budget, const Stop& stop);

    // What the vertex that owns `arc`, an index into the graph's `indices`, receives from that neighbour and sends to
    // it.
    Weight received(int64_t arc) const { return flow_[arc]; }
    Weight sent(int64_t arc) const { return flow_[opposite_[arc]]; }

    // No stable set weighs more. For a maximum flow it is the LP's value, rounded down.
    Weight bound() const;

    // For a maximum flow: stable sets to take one after another. Each pays for all its neighbours that earlier ones
    // left, so some maximum stable set holds them all (Nemhauser and Trotter). On what remains, x = ½ is the LP's only
    // optimum (Iwata, Oka and Yoshida).
    std::vector<Vertices> crowns();

private:
    bool pair_arcs(const Stop& stop);
    bool fill_greedily(const Stop& stop);
    bool discharge_all(const Stop& stop);
    bool relabel_all(const Stop& stop);
    void discharge_sender(int v);
    void discharge_receiver(int v);
    void activate(int node);
    void return_excess();
    int next_successor(int node, int64_t& arc) const;
    bool settle(std::span<const int> nodes, std::vector<uint8_t>& gone, Vertices& crown);

    // Node v is the sending copy of vertex v, and node n + v the receiving one.
    const Graph graph_;
    const int n_, unreachable_;
    std::vector<Weight> flow_;
    std::vector<int> opposite_;
    std::vector<Weight> excess_;  // of a receiver: negative while it has room
    std::vector<int> label_;      // at most the distance to a receiver with room
    Vertices active_, next_active_;
    std::vector<uint8_t> queued_;
};

}  // namespace bnbstab

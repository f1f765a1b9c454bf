#include "exact/flow/edge_bound.hpp"

#include "exact/flow/edge_flow.hpp"

namespace bnbstab {
namespace {

// Each edge is a row, whose multiplier is half of what flows along it in the two directions.
Bytes linear_step(const Graph& graph, const EdgeFlow& flow) {
    Bytes payload, records;
    for (int v = 0; v < graph.n; ++v)
        for (int64_t arc = graph.indptr[v]; arc < graph.indptr[v + 1]; ++arc) {
            const Weight u = graph.indices[arc], doubled = flow.sent(arc) + flow.received(arc);
            if (u < v || !doubled)
                continue;
            constexpr Weight divisor = 1, cliques = 1, size = 2;
            for (Weight number : {doubled / 2, doubled % 2, divisor, cliques, size, Weight(v), u - v - 1})
                put_number(payload, number);
        }
    // Within the format's limit even if this is a transformed graph of the largest order that it allows.
    constexpr size_t bytes_a_vertex = 32;
    if (payload.size() <= max_payload / 2 + bytes_a_vertex * graph.n)
        RecordWriter(records, "linear").integer("denominator", 2).finish(payload);
    return records;
}

}  // namespace

EdgeBound bound_by_edges(const Graph& graph, bool certify, Work budget, const Stop& stop) {
    EdgeFlow flow(graph);
    const bool is_optimal = flow.maximise(budget, stop);
    return {flow.bound(), is_optimal, certify ? linear_step(graph, flow) : Bytes(), flow.work};
}

}  // namespace bnbstab

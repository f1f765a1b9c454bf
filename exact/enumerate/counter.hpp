#pragma once

// Counts the stable sets of the greatest weights by visiting each, and prunes by clique covers.

#include "common/graph.hpp"
#include "common/stop.hpp"
#include "exact/elimination/series.hpp"

namespace bnbstab {

class SetCounter {
public:
    // The graph's weights, which may be negative here, serve for pruning. They are the exact `weights` on some scale,
    // each raised by at most `error`. No set that they put below `floor` is wanted. Keep cliques together in the order.
    SetCounter(const Graph& graph, Limbs weights, size_t levels, Weight error, Weight floor);

    void advance(Work budget);
    bool is_finished() const { return depth_ == 0; }

    // Once finished: the terms, each a weight and then a count, and their length.
    std::pair<Limbs, size_t> terms() const;

private:
    using Bits = std::vector<uint64_t>;

    struct Branch {
        int vertex;
        Weight bound;  // on the sets among this vertex and those before it
    };
    struct Node {
        Bits free;
        std::vector<Branch> branches;
        Weight weight = 0;
        Limbs exact_weight;
    };
    struct Level {
        Limbs weight;
        Weight floor;  // no set that weighs as much lies below this
        uint64_t count;
    };

    const uint64_t* row(int vertex) const { return adjacency_.data() + size_t(vertex) * words_; }
    void descend();
    void open(Node& node);
    void record(const Node& node);

    size_t words_;
    std::vector<Weight> weights_;
    Limbs exact_weights_;
    size_t limbs_;
    size_t most_levels_;
    Weight error_;
    Weight floor_;
    Bits adjacency_;
    std::vector<Node> stack_;  // the first `depth_` are open; the others keep their memory
    size_t depth_ = 0;
    std::vector<Level> levels_;  // the heaviest first
    Work work_ = 0;

    // Scratch space of `open`.
    std::vector<Weight> uncovered_weight_;
    Bits uncovered_, candidates_;
    Vertices clique_;
};

}  // namespace bnbstab

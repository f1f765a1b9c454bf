#pragma once

#include <optional>

#include "exact/reduce/blow_up.hpp"

namespace bnbstab {

// α of a graph is `gain` plus that of the parts. Stable sets of the parts, by their names and with `settled`, lift.
struct Decomposition {
    std::vector<Piece> parts;
    Vertices settled;
    Undo undo;
    Weight gain = 0;
    Bytes proof;  // records whose remaining children are the parts
    Work work = 0;
};

struct PresolveOptions {
    bool reductions = true;
    Work search_budget = 0;  // for each small component
    bool certify = false;
    int64_t flow_memory = INT64_MAX;  // bytes
};

// For the root: any weights, every rule that pays, and one part for each component that stays open. Near-linear.
// Both throw `Stopped` where the stop leaves a large graph much as it was.
Decomposition presolve(const Graph& graph, const PresolveOptions& options, const Stop& stop);

// For a node: at most one part, an induced subgraph with the same weights. What is taken does not depend on its set.
Decomposition restrict(const Graph& graph, const PresolveOptions& options, const Stop& stop);

// The strong rules and the blow-up on a graph with positive weights, in turns.
class Shrinker {
public:
    Shrinker(const Graph& graph, bool certify, const Stop& stop);

    // Returns whether anything is left to try.
    bool advance(Work budget, const Stop& stop);

    int order() const { return reducer_.graph.order(); }
    Work work() const { return reducer_.graph.work; }
    int64_t bytes() const;
    Work fruitless_work() const { return blow_up_ ? work() - blow_up_->last_success : 0; }

    // Whether what is left is worth more to the other methods than the graph's own structure.
    bool pays() const;

    // Call it once, last.
    Decomposition finish(Work search_budget, const Stop& stop);

private:
    const int order_;
    const int64_t edges_;
    const bool equal_weights_;
    Journal journal_;
    Reducer reducer_;
    std::optional<BlowUp> blow_up_;
};

}  // namespace bnbstab

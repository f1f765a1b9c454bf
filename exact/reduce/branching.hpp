#pragma once

#include "exact/reduce/reducer.hpp"

namespace bnbstab {

// Branch and reduce: at each node the graph is reduced, with folding, and its components are solved apart. The search
// keeps its own stack, so it can pause anywhere.
class BranchAndReduce {
public:
    static constexpr int max_order = 4096;  // so that no graph on the way can have more edges than a certificate allows

    int64_t nodes = 0;
    Bytes proof;  // once it has finished, whole records that yield `bound()`

    // The weights must be positive. Small components first go to the bitset search, for `search_budget`.
    BranchAndReduce(const Graph& graph, bool certify, Work search_budget, const Stop& stop);

    // Looks for the heaviest set above `target`, which must never fall. Returns whether the search has finished.
    bool advance(Weight target, Work budget, int64_t max_nodes, const Stop& stop);

    // Once it has finished: at most the last target, or the weight of `best()`.
    Weight bound() const { return outcome_.bound; }

    Vertices best() const;
    double progress() const;  // an estimate of the share of the tree that is done
    Work work() const { return reducer_.graph.work; }
    int64_t bytes() const { return held_bytes_ + int64_t(proof.size()); }
    bool is_too_deep() const;  // for a checker's memory; the search then goes no further

private:
    struct Outcome {
        Weight bound = 0;
        Weight value = -1;  // of `set`, or −1 for none
        Vertices set;
    };

    enum class Phase { fresh, taking, leaving, done };

    // A reduced graph, and the branching on the piece that has its turn.
    struct Frame {
        int order = 0;
        Vertices origins;  // its vertices, before the reduction, in the piece of the frame below
        Undo undo;
        std::vector<Piece> pieces;   // the smallest first
        std::vector<Weight> covers;  // a bound for each
        int64_t bytes = 0;
        Weight target = 0;
        Weight settled = 0;  // the gain, and the bounds of the pieces before the current one
        Weight waiting = 0;  // the covers of those after it
        bool exact = true;   // whether `chosen` weighs `settled`, once it is lifted
        Vertices chosen;
        size_t current = 0;
        Phase phase = Phase::fresh;
        int vertex = 0;
        Outcome piece;

        Graph graph() const { return pieces[current].graph.view(); }
        Weight piece_target() const { return std::max({target - settled - waiting, piece.value, Weight(0)}); }
        Weight taken_weight() const { return phase == Phase::taking ? graph().weights[vertex] : 0; }
    };

    void enter(const Graph& graph, Vertices origins, const Vertices& changed);
    void begin_piece(Frame& frame);
    void enter_child(Frame& frame);
    void finish_piece(Frame& frame);
    void leave();

    const bool certify_;
    const Work search_budget_;
    const Stop* stop_;
    Journal journal_;
    Reducer reducer_;
    std::vector<Frame> stack_;
    Outcome outcome_;
    int64_t held_bytes_ = 0;
};

}  // namespace bnbstab

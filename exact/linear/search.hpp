#pragma once

// Depth-first branch and cut on clique and odd-cycle inequalities.

#include <limits>
#include <utility>

#include "exact/linear/branching.hpp"
#include "exact/linear/cutting.hpp"
#include "exact/linear/dual.hpp"

namespace bnbstab {

// Vertices and weights, in and out, are those of the subproblem that the object was made for.
class BranchAndCut {
public:
    // Open nodes give up their inverses rather than hold more than `memory` bytes. A program with more than
    // `most_dense_rows` tight rows goes to the sparse solver.
    BranchAndCut(const Graph& graph, size_t memory, uint64_t seed, bool with_proof, size_t most_dense_rows);

    // Looks for a set heavier than `target`, until it has used the budget, begun `max_nodes` more nodes, or is stopped.
    void advance(Weight target, Work budget, int64_t max_nodes, const Stop& stop, SparseSolver sparse_solver);

    // The heaviest set that it has met, which need not be above the target.
    Vertices best() const;

    // The proof's records since the last call. The children that all records so far lack are the open nodes.
    Bytes take_records() { return std::exchange(records_, {}); }

    // The bound for the cases that those records settle.
    Weight settled_bound() const { return target_ - base_weight_; }

    // A bound from the first node alone, and a whole proof of it.
    Weight first_bound() const { return first_bound_ - base_weight_; }
    const Bytes& first_proof() const { return first_proof_; }

    // The solution of the next open node's program, as far as it has got.
    std::vector<double> point() const;

    size_t open_count() const { return stack_.size(); }

    // The next open node in the proof's order, as a search of its own. This search goes on without it.
    std::unique_ptr<BranchAndCut> detach_next();

    // What a detached search has taken and left free, in the numbers of the search that it came from.
    const Vertices& taken() const { return taken_in_parent_; }
    const Vertices& free() const { return free_in_parent_; }

    double forecast() const;
    Work work() const { return space_.work; }
    int64_t nodes() const { return nodes_; }
    size_t bytes() const;

private:
    // What never changes, and so is shared between threads.
    struct Problem {
        explicit Problem(const Graph& graph);

        OwnedGraph graph;
        AdjacencyBits adjacency;
        double first_noise;
    };

    struct Node {
        Program program;
        Brancher::Decision origin{};  // the parent's, until the first solve here has been learnt from
        bool is_taken = false;
        Objective parent_objective{};
        int steps = 0;
        Cutter::Rounds rounds{};
    };

    BranchAndCut(const BranchAndCut& parent, Node node);

    void step();
    void learn_from(Node& node);
    bool close_if_bounded(const Dual& dual);
    Dual sharpened_dual(Program& program);
    void drop_useless(Program& program, const Dual& dual);
    void branch(Node& node);
    void round_point(const Program& program, const std::vector<double>& point);
    void note_first_bound();
    double gap_of(Objective objective) const { return std::max(objective - Objective{target_, 1}, 0.0); }
    double subtree_nodes(Objective objective) const;
    double node_work() const;

    std::shared_ptr<const Problem> problem_;
    size_t memory_;
    bool with_proof_;
    Workspace space_;
    Cutter cutter_;
    Brancher brancher_;
    std::vector<Node> stack_;

    std::vector<Choice> scope_;
    Weight base_weight_ = 0;
    Vertices taken_in_parent_;
    Vertices free_in_parent_;

    // These count the vertices that were taken before this search began.
    Weight target_ = 0;
    Weight best_weight_ = -1;
    Vertices best_;
    Weight first_bound_ = std::numeric_limits<Weight>::max();

    Bytes records_;
    Bytes first_fixings_;
    Bytes first_proof_;

    int64_t nodes_ = 0;
    Work node_started_ = 0;
    Work trial_work_ = 0;
    RecentMean<64> node_work_;
    std::vector<std::pair<Work, Objective>> first_progress_;  // the objective as the work grew
};

}  // namespace bnbstab

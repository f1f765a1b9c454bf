#pragma once

// The linear program over a table of cliques, which may grow. It never sees the graph.

#include "common/stop.hpp"
#include "exact/clique_lp/dual.hpp"
#include "exact/clique_lp/hybrid_gradient.hpp"

namespace bnbstab {

// It works in rounds. Each restarts the iteration on the vertices and cliques that have lately mattered, which makes
// the steps both cheaper and longer, and ends with a pass over the whole table.
class CliqueProgram {
public:
    CliqueProgram(const std::vector<Weight>& weights, CliqueTable cliques);

    // They cut the point back at once, and take part from the next round on.
    void add(CliqueTable cliques);

    // Iterates until the round ends, the budget is used or it is stopped. Returns whether the round has ended.
    bool advance(Work budget, const Stop& stop);

    // The best of any round so far.
    CliqueDual dual() const;
    Weight bound() const { return best_.bound(); }
    double value() const { return best_.value(); }

    // From the latest round: a point that satisfies the whole table, its weight, and each vertex's unpaid weight.
    std::vector<double> point() const { return in_given_order(feasible_); }
    double point_weight() const { return point_weight_; }
    std::vector<double> reduced_costs() const;

    Work work() const { return work_; }
    size_t bytes() const;

private:
    // A vertex with its value and reduced cost, or a clique with its multiplier and its excess over 1.
    struct Entry {
        void review(double new_gain);
        bool is_working() const { return stay > 0; }

        double gain = 0;
        uint8_t stay = 1;      // rounds before it is left out
        uint8_t patience = 1;  // what `stay` is set to while it matters; it grows with each return, so nothing cycles
    };

    void sort_cliques();
    void begin_round();
    void end_round();
    void review_cliques();
    void review_vertices();
    std::vector<double> in_given_order(const std::vector<double>& values) const;

    // Vertices are numbered as the first cliques meet them, which keeps the members of each close in memory.
    Vertices given_names_;
    Vertices own_names_;
    std::vector<Weight> weights_;
    CliqueTable cliques_;
    int sorted_count_ = 0;

    std::vector<double> x_;
    std::vector<double> y_;
    std::vector<Entry> vertex_entries_;
    std::vector<Entry> clique_entries_;
    std::vector<double> feasible_;
    double point_weight_ = 0;
    CliqueDual best_;

    HybridGradient iteration_;
    Vertices working_vertices_;
    Vertices working_rows_;
    int round_length_ = 0;  // 0 between rounds
    int64_t iterations_ = 0;
    double balance_ = 1;
    Work work_ = 0;
};

}  // namespace bnbstab

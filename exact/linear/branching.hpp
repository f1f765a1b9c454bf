#pragma once

// Choosing the vertex to branch on, and forecasting the tree that results.

#include <array>

#include "exact/linear/program.hpp"
#include "exact/linear/recent_mean.hpp"

namespace bnbstab {

// Pseudo-costs, which strong branching refines where the subtree is large enough to repay it.
class Brancher {
public:
    struct Decision {
        int vertex = -1;
        double value = 0;               // of the vertex in the program
        std::array<double, 2> falls{};  // of the bound, expected from dropping and from taking it
    };

    explicit Brancher(int n) : costs_(n) {}

    // `gap` is how far the program's objective must fall to close the node. There must be a free vertex.
    Decision decide(const Program& program, Workspace& workspace, double gap, double allowance);

    void learn(int vertex, bool is_taken, double value, double fall);

    // If branching lowers the bound by a and b, a gap g takes about exp(rate · g) leaves, where
    // exp(−rate · a) + exp(−rate · b) = 1 (Le Bodic and Nemhauser). It is 0 before the first decision.
    double rate() const { return rate_; }

private:
    double expected_fall(int vertex, bool is_taken, double value) const;
    static double try_child(const Program& program, int vertex, bool is_taken, double gap);
    void update_rate(const Decision& decision, double gap);

    std::vector<std::array<RecentMean<32>, 2>> costs_;  // fall of the bound for each unit that the vertex moves
    std::array<RecentMean<256>, 2> typical_costs_;
    std::array<RecentMean<64>, 2> chosen_falls_;
    double rate_ = 0;
};

}  // namespace bnbstab

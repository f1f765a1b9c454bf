#pragma once

#include <queue>

#include "exact/reduce/reducer.hpp"

namespace bnbstab {

// Tries structions that enlarge the graph, reduces after each, and keeps those that end with fewer vertices
// (Gellner, Lamm, Schulz, Strash and Zaválnij). The ones that enlarge it least go first.
class BlowUp {
public:
    Work last_success;  // the graph's work at that time

    // The reducer must be drained.
    explicit BlowUp(Reducer& reducer);

    // Goes on for `work`, and `reward` more for each vertex that the graph loses. Returns whether anything is left to
    // try.
    bool run(Work work, Work reward);

private:
    // How many vertices a struction may add at each stage. One that would add more waits for the next stage.
    static constexpr std::array growth{0, 1, 2, 4, 8, 16, 32, 64, 128};
    static constexpr int stages = int(growth.size());

    bool attempt(int v, int stage);
    void schedule(int v, int stage);

    Reducer& reducer_;
    ChangingGraph& graph_;
    std::array<std::queue<int>, stages> queues_;
    std::vector<uint8_t> stage_;  // at which each vertex waits, or `stages`
    Vertices changed_;
};

}  // namespace bnbstab

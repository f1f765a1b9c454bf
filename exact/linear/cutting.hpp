#pragma once

// Which cuts to look for at a node, and for how long.

#include <array>

#include "exact/linear/recent_mean.hpp"
#include "exact/linear/separation.hpp"

namespace bnbstab {

class Cutter {
public:
    enum Family { pooled, cliques, cycles, family_count };  // the cheapest first

    // What has happened at one node.
    struct Rounds {
        std::vector<Objective> objectives;
        Family latest_family = pooled;
        size_t first_with_cycles = 0;  // 0 until the cycles have been tried
    };

    // What the search expects below the node.
    struct Outlook {
        double gap;
        double rate;  // as the `Brancher` has it; 0 at the very first node
        double nodes;
    };

    Cutter(Workspace& workspace, const AdjacencyBits& adjacency, uint64_t seed)
        : space_(workspace), separator_(workspace, adjacency, pool_, seed) {}

    // Takes over the rows that another has found, and what it has learnt.
    void inherit(const Cutter& parent);

    Rows first_cliques() { return separator_.first_cliques(); }

    // Call once after each solve. Returns whether the program has gained rows, which `point` violates.
    bool add_cuts(Program& program, const std::vector<double>& point, Rounds& rounds, const Outlook& outlook);

private:
    Rows separate(Family family, const Program& program, const std::vector<double>& point);
    Rows all_cuts(const Program& program, const std::vector<double>& point, Rounds& rounds, double gap);
    Rows paying_cuts(const Program& program, const std::vector<double>& point, Rounds& rounds, const Outlook& outlook);
    bool pays(Family family, const Outlook& outlook);

    Workspace& space_;
    RowPool pool_;
    Separator separator_;
    std::array<RecentMean<16>, family_count> falls_;  // of the objective, for each round
    std::array<int, family_count> skipped_rounds_{};
};

}  // namespace bnbstab

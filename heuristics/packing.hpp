#pragma once

// Simulated annealing on a graph that is given by groups. A move costs a vertex's groups, not its neighbours.

#include "common/random.hpp"
#include "common/stop.hpp"
#include "exact/clique_lp/table.hpp"

namespace bnbstab {

class Packing {
public:
    Packing(std::vector<Weight> weights, const CliqueTable& groups, uint64_t seed);

    // Starts anew, and takes the vertices in this order wherever they fit.
    void fill(const Vertices& order);

    // Offers each candidate in turn a place in the set, so many times over. It ousts those that share a group with it
    // if that loses no more of `worths` than the temperature allows.
    void anneal(const Vertices& candidates, const std::vector<double>& worths, double temperature, int sweeps,
                const Stop& stop);

    Vertices best() const { return best_; }
    Weight best_weight() const { return best_weight_; }

private:
    bool loses_at_most(int v, double allowed, const std::vector<double>& worths);
    void take(int v);
    void keep_if_best();

    std::vector<Weight> weights_;
    CliqueTable memberships_;
    Vertices holders_;  // of each group, or -1
    std::vector<uint8_t> is_chosen_;
    Vertices ousted_;
    Weight weight_ = 0;
    Vertices best_;
    Weight best_weight_ = 0;
    Random random_;
    std::vector<double> exponentials_;
};

}  // namespace bnbstab

#pragma once

#include "bounds/symmetry/pair_orbits.hpp"

namespace bnbstab {

// A first iterate for the base model, from the linear program over cliques. Multipliers y of that program make the
// slack matrix Σ y_C (1 − x(C))², whose bound is the same. Nothing here needs to be exact.
struct CliqueStart {
    std::vector<double> primal, slack;  // an entry of each variable
    double value = 0;                   // of the linear program, roughly
    Work work = 0;
};

CliqueStart start_from_cliques(const Graph& graph, const PairOrbits& pairs, Work budget, const Stop& stop);

}  // namespace bnbstab

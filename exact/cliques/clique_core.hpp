#pragma once

#include "common/graph.hpp"
#include "common/records.hpp"
#include "common/stop.hpp"

namespace bnbstab {

struct CliqueCore {
    Vertices best;         // the heaviest clique that was found
    Vertices kept;         // increasing; it holds `best`, and every clique that weighs more than `bound`
    Weight bound = 0;      // the weight of `best`, unless stopped
    bool stopped = false;  // then `kept` is empty
    Bytes records;         // if asked for: a `sweep` step about the complement, whose one remaining child is `kept`
    Work work = 0;
};

// Finds where a heaviest clique may be, without building the complement. In a degeneracy order each clique lies among
// the few later neighbours of its first vertex. What is kept is the best clique that short searches of those
// neighbourhoods found, and the neighbourhoods whose search did not end. It depends on counted work alone, so a
// checkpoint of the core fits the next run. Once `max_kept` vertices would be passed, searches run to their end.
CliqueCore clique_core(const Graph& graph, const Stop& stop, bool with_proof, Work budget_a_search, int max_kept);

}  // namespace bnbstab

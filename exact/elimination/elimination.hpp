#pragma once

// Dynamic programming along an elimination order, with tables over the stable subsets of each bag.

#include <memory>

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// The limits of the `eliminate` step. Keeping to them in every run makes the search the same with and without a proof.
constexpr size_t max_table_entries = 1 << 24;
constexpr size_t max_live_entries = 1 << 26;

// Costs that the forecast and the count share.
constexpr double entry_work = 1.1;  // one pass over one entry
constexpr Work turn_work = 1500;    // the allocations of one turn
constexpr Work diagram_node_work = 45;
constexpr Work offset_work = 6;

class Elimination {
public:
    enum class Status { unfinished, solved, too_large };

    // `order` holds every vertex once. The tables and the record of choices stay within `memory` bytes.
    Elimination(const Graph& graph, const Vertices& order, size_t memory);
    ~Elimination();

    // Goes on until it has done `budget` more work or the stop is reached, and returns the work done.
    Work advance(Work budget, const Stop& stop);

    Status status() const;
    size_t bytes() const;

    // A heaviest stable set, once solved.
    Vertices best() const;

private:
    class Tables;
    std::unique_ptr<Tables> tables_;
};

}  // namespace bnbstab

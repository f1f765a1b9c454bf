#pragma once

#include "common/bit_matrix.hpp"
#include "common/records.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// Finds where a heaviest clique may be, without building the complement. In a degeneracy order each clique lies among
// the few later neighbours of its first vertex. Colours settle most of those neighbourhoods, and short searches most of
// the others. What is kept is the best clique, and the neighbourhoods whose search did not end. That depends on counted
// work alone. Once `max_kept` vertices would be passed, searches run to their end.
class CliqueSweep {
public:
    // It has a greedy clique and a bound at once. The graph must outlive it.
    CliqueSweep(const Graph& graph, bool with_proof, Work budget_a_search, int max_kept);

    // Returns whether it has ended. A stop may be ignored for one pass over the edges, if a proof needs that.
    bool advance(Work budget, const Stop& stop);

    Weight bound() const;   // on every clique
    Vertices kept() const;  // once it has ended: increasing, and with a heaviest clique among them

    // A `sweep` step about the complement, whose one remaining child is `kept`, or before the end has no vertices.
    Bytes take_records();

    bool is_ordered() const { return is_ordered_; }

    Vertices best;
    Work work = 0;

private:
    void grow_clique_from(int seed);
    void order_by_degeneracy(const Stop& stop);
    void bound_neighbourhoods(const Stop& stop);
    bool settle(int turn, const Stop& stop);
    bool search_with_proof(int turn, Work budget, const Stop& stop);
    bool search_on_bits(int turn, Work budget, const Stop& stop);
    BitMatrix edges_among(std::span<const int> turns);
    void improve(int turn, std::span<const int> others);
    bool has_ended() const { return is_ordered_ && next_turn_ == graph_.n; }
    std::span<const int> earlier(int turn) const {
        return {earlier_.data() + starts_[turn], earlier_.data() + starts_[turn + 1]};
    }

    const Graph graph_;
    const bool with_proof_;
    const Work budget_a_search_;
    const int max_kept_;
    Weight best_weight_ = 0, first_bound_ = 0;

    // Vertices take turns from the dense end of the order, so the neighbourhood of each is among those of earlier
    // turns.
    bool is_ordered_ = false;
    Vertices vertex_of_;           // each turn
    std::vector<Weight> weights_;  // and all below, by turn
    std::vector<int64_t> starts_;
    Vertices earlier_;
    std::vector<Weight> bounds_, later_bounds_;  // on the cliques that it completes, and the most from it on
    Vertices position_;                          // −1 between uses
    BitMatrix first_turns_;                      // the edges among them, as far as `turns_in_bits_`
    int turns_in_bits_ = 0, next_turn_ = 0;

    std::vector<uint8_t> is_kept_;
    int kept_count_ = 0, failures_ = 0;
    Weight kept_bound_ = 0;
    std::vector<std::pair<int, Bytes>> proofs_;
};

}  // namespace bnbstab

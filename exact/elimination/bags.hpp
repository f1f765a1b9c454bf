#pragma once

// The tree decomposition that an elimination order gives, as docs/certificate-format/elimination.md defines it.

#include <optional>

#include "common/graph.hpp"
#include "common/platform.hpp"

namespace bnbstab {

// A subset of a bag, whose members are numbered in elimination order.
using BagMask = platform::Unsigned128;
constexpr int max_bag_size = 128;

inline int first_member(BagMask members) {
    const auto low = uint64_t(members);
    return low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(uint64_t(members >> 64));
}

// One bag with the edges inside it.
struct BagGraph {
    std::span<const int> turns;  // of the members, increasing
    std::vector<BagMask> later_neighbours;

    BagMask all() const { return ~BagMask(0) >> (max_bag_size - turns.size()); }
};

// Vertices are known here by their turn, which is their place in the order.
class Bags {
public:
    // Nothing if some bag has more than `max_bag_size` vertices.
    static std::optional<Bags> along(const Graph& graph, const Vertices& order, Work& work);

    // The vertex itself, and then its separator.
    std::span<const int> bag(int turn) const { return slice(members_, bag_starts_, turn); }
    std::span<const int> later_neighbours(int turn) const { return slice(neighbours_, neighbour_starts_, turn); }

    // −1 for a root.
    int parent(int turn) const { return bag(turn).size() > 1 ? bag(turn)[1] : -1; }

    // Valid until the next call.
    const BagGraph& graph_of(int turn, Work& work);

private:
    static std::span<const int> slice(const Vertices& flat, const std::vector<size_t>& starts, int turn) {
        return {flat.data() + starts[turn], flat.data() + starts[turn + 1]};
    }

    Vertices members_;
    Vertices neighbours_;
    std::vector<size_t> bag_starts_{0};
    std::vector<size_t> neighbour_starts_{0};
    std::vector<uint8_t> place_in_bag_;
    BagGraph bag_graph_;
};

// About how many stable subsets a bag has. It is exact for disjoint cliques, and takes time linear in the edges.
double estimate_stable_subsets(const BagGraph& bag);

}  // namespace bnbstab

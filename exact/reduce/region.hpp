#pragma once

#include <array>
#include <bit>

#include "exact/reduce/changing_graph.hpp"

namespace bnbstab {

using Mask = uint64_t;  // of a region's members

constexpr Mask bit(int position) {
    return Mask(1) << position;
}

// A few vertices, with the edges among them and to their boundary, and the ways in which a stable set may use them.
//
// A stable set of the region matters to the rest of the graph only by its weight and by the boundary vertices that it
// blocks. The `base` is the heaviest that blocks none. The `options` are the heavier ones, less those that another
// matches in weight while blocking no more. A clique with one vertex an option can then stand for the region.
// On a closed neighbourhood this is the extended struction, with its dominated vertices never made.
class Region {
public:
    static constexpr int capacity = 62;  // the numbers in a certificate are below 2^62

    struct Option {
        Mask members;
        Weight weight;
    };
    struct Contact {
        int vertex;
        Mask members;  // its neighbours in the region
    };

    Vertices members;
    std::vector<Contact> boundary;
    Option base;
    std::vector<Option> options;

    explicit Region(ChangingGraph& graph) : graph_(graph) {}

    void clear();
    void add(int v);
    void load_neighbourhood(int v);  // v comes first
    void add_enclosed();             // the boundary vertices that have no neighbour outside

    int size() const { return int(members.size()); }
    Mask all() const { return bit(size()) - 1; }
    Mask adjacent(int position) const { return adjacent_[position]; }
    Weight weight(int position) const { return weights_[position]; }
    bool is_clique() const;

    // Whether a greedy cover by cliques shows that no stable subset of `set` weighs more than `room`.
    bool fits(Mask set, Weight room);

    // Sets `base` and `options`, or returns false if there are more than `most` options or too many stable sets.
    bool find_options(int most);

    // By how many edges the graph would grow if the options replaced the region.
    int64_t edge_growth();

private:
    bool visit(Mask set, Weight weight, Mask blocked, Mask candidates);
    bool consider(Mask set, Weight weight, Mask blocked);
    Weight weight_of(Mask set) const;

    static constexpr int outside = 0;  // in `place_`, where a member is −1 − position and a contact 1 + index

    ChangingGraph& graph_;
    std::vector<int> place_;
    std::array<Mask, capacity> adjacent_;
    std::array<Weight, capacity> weights_;

    Mask exposed_ = 0;          // members that some boundary vertex alone is adjacent to
    Mask interior_ = 0;         // members without a neighbour outside
    std::vector<Mask> shared_;  // the contacts that reach a member which is not exposed
    int visits_left_ = 0;
    size_t most_options_ = 0;
};

}  // namespace bnbstab

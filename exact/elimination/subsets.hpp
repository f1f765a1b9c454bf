#pragma once

// Numbering the stable subsets of a bag without listing them.

#include <unordered_map>

#include "exact/elimination/bags.hpp"

namespace bnbstab {

// The stable subsets of a set are those without its first member, followed by those with it. Both halves are the
// stable subsets of a smaller set, so all of this is a decision diagram with one node for each set that arises.
class Subsets {
public:
    struct Node {
        int turn;  // of the first member
        int without;
        int with;
        uint32_t count;
    };
    static constexpr int only_empty = 0;       // the node of the empty set
    static constexpr size_t node_bytes = 128;  // while it is built, with the hash table and room to grow

    // The diagram for `members` of the bag. Nothing if it passes either limit.
    static std::optional<Subsets> of(const BagGraph& bag, BagMask members, size_t max_count, size_t max_nodes);

    const Node& operator[](int node) const { return nodes_[node]; }
    int root() const { return int(nodes_.size()) - 1; }
    size_t count() const { return nodes_.back().count; }
    size_t nodes() const { return nodes_.size(); }

    // The number of the subset that holds the members whose turns are marked.
    size_t number_of(const std::vector<uint8_t>& marked) const;

private:
    class Builder;
    std::vector<Node> nodes_;
};

// Pairs each subset t of one diagram with the subset of another that holds the members of t that the other knows.
// The pairs come in runs, each with a pattern of offsets that is worked out once and then met many times.
class Projection {
public:
    Projection(const Subsets& from, const Subsets& onto)
        : from_(from), onto_(onto), longest_run_(std::clamp<size_t>(from.count() / runs_wanted, short_run, long_run)) {}

    // Calls visit(first, base, offsets): subset first + i of `from` goes with subset base + offsets[i] of `onto`.
    template <class Visit>
    void for_each_run(int from_node, int onto_node, Visit&& visit, size_t first = 0, size_t base = 0) {
        const Subsets::Node& node = from_[from_node];
        onto_node = caught_up(onto_node, node.turn);
        if (node.count <= longest_run_) {
            visit(first, base, pattern(from_node, onto_node));
            return;
        }
        for_each_run(node.without, onto_node, visit, first, base);
        first += from_[node.without].count;
        if (const Subsets::Node& other = onto_[onto_node]; other.turn == node.turn)
            for_each_run(node.with, other.with, visit, first, base + onto_[other.without].count);
        else
            for_each_run(node.with, onto_node, visit, first, base);
    }

    size_t offsets_worked_out() const { return worked_out_; }

private:
    // Longer runs cost less to look up, and more to work out.
    static constexpr size_t short_run = 64;
    static constexpr size_t long_run = 1024;
    static constexpr size_t runs_wanted = 256;
    static constexpr size_t max_kept_offsets = 1 << 20;

    // Skips the members before `turn`, which the subsets of `from` lack.
    int caught_up(int onto_node, int turn) const {
        while (onto_[onto_node].turn < turn)
            onto_node = onto_[onto_node].without;
        return onto_node;
    }

    std::span<const uint32_t> pattern(int from_node, int onto_node);
    void work_out(int from_node, int onto_node, uint32_t base, uint32_t* offsets) const;

    const Subsets& from_;
    const Subsets& onto_;
    size_t longest_run_;
    size_t worked_out_ = 0;
    std::vector<uint32_t> offsets_;
    std::unordered_map<uint64_t, size_t> pattern_starts_;
};

}  // namespace bnbstab

#include "exact/elimination/subsets.hpp"

#include <limits>

namespace bnbstab {

class Subsets::Builder {
public:
    static constexpr int failed = -1;
    std::vector<Node> nodes{{std::numeric_limits<int>::max(), only_empty, only_empty, 1}};

    Builder(const BagGraph& bag, size_t max_count, size_t max_nodes)
        : bag_(bag), max_count_(max_count), max_nodes_(max_nodes) {}

    int node_of(BagMask members) {
        if (!members)
            return only_empty;
        if (const int known = slot_of(members); known != only_empty)
            return known;
        const int first = first_member(members);
        const BagMask rest = members & (members - 1);
        const int without = node_of(rest);
        const int with = without == failed ? failed : node_of(rest & ~bag_.later_neighbours[first]);
        if (with == failed || nodes[without].count + nodes[with].count > max_count_ || nodes.size() >= max_nodes_)
            return failed;
        nodes.push_back({bag_.turns[first], without, with, nodes[without].count + nodes[with].count});
        sets_.push_back(members);
        if (2 * nodes.size() > slots_.size())
            grow();
        return slot_of(members) = int(nodes.size()) - 1;
    }

private:
    int& slot_of(BagMask members) {
        constexpr uint64_t mixer = 0x9E3779B97F4A7C15ULL;
        size_t slot = (uint64_t(members) ^ uint64_t(members >> 64) * mixer) * mixer >> (64 - slot_bits_);
        while (slots_[slot] != only_empty && sets_[slots_[slot]] != members)
            slot = (slot + 1) & (slots_.size() - 1);
        return slots_[slot];
    }

    void grow() {
        slots_.assign(size_t(1) << ++slot_bits_, only_empty);
        for (int node = 1; node < int(nodes.size()); ++node)
            slot_of(sets_[node]) = node;
    }

    const BagGraph& bag_;
    size_t max_count_;
    size_t max_nodes_;
    int slot_bits_ = 6;
    std::vector<int> slots_ = std::vector<int>(size_t(1) << slot_bits_, only_empty);
    std::vector<BagMask> sets_{0};
};

std::optional<Subsets> Subsets::of(const BagGraph& bag, BagMask members, size_t max_count, size_t max_nodes) {
    Builder builder(bag, max_count, max_nodes);
    if (builder.node_of(members) == Builder::failed)
        return std::nullopt;
    Subsets subsets;
    subsets.nodes_ = std::move(builder.nodes);
    return subsets;
}

size_t Subsets::number_of(const std::vector<uint8_t>& marked) const {
    size_t number = 0;
    for (int at = root(); at != only_empty;) {
        const Node& node = nodes_[at];
        number += marked[node.turn] ? nodes_[node.without].count : 0;
        at = marked[node.turn] ? node.with : node.without;
    }
    return number;
}

std::span<const uint32_t> Projection::pattern(int from_node, int onto_node) {
    if (offsets_.size() > max_kept_offsets) {
        offsets_.clear();
        pattern_starts_.clear();
    }
    const size_t count = from_[from_node].count;
    const auto [entry, is_new] = pattern_starts_.try_emplace(uint64_t(from_node) << 32 | onto_node, offsets_.size());
    if (is_new) {
        offsets_.resize(offsets_.size() + count);
        work_out(from_node, onto_node, 0, offsets_.data() + entry->second);
        worked_out_ += count;
    }
    return {offsets_.data() + entry->second, count};
}

void Projection::work_out(int from_node, int onto_node, uint32_t base, uint32_t* offsets) const {
    // The subsets without the first member come first, so the loop fills the later halves and moves on to that one.
    for (; from_node != Subsets::only_empty; from_node = from_[from_node].without) {
        const Subsets::Node& node = from_[from_node];
        onto_node = caught_up(onto_node, node.turn);
        const Subsets::Node& other = onto_[onto_node];
        const bool shared = other.turn == node.turn;
        const uint32_t later_base = shared ? base + onto_[other.without].count : base;
        uint32_t* later_half = offsets + from_[node.without].count;
        if (node.with == Subsets::only_empty)
            *later_half = later_base;
        else
            work_out(node.with, shared ? other.with : onto_node, later_base, later_half);
    }
    *offsets = base;
}

}  // namespace bnbstab

// The two searches of the step `heavy-sets`. Neither recurses.
#pragma once

#include <bit>

#include "../pipeline.hpp"
#include "subgraphs.hpp"

namespace checker {

class HeavySets {
public:
    static constexpr size_t max_vertices = 2048;
    static constexpr size_t max_sets = 1 << 17;

    // The weights are not negative, and sum below 2^62.
    HeavySets(const Edges& edges, Entries weights, Pulse& pulse)
        : weights_(weights), empty_((weights.size() + 63) / 64), neighbours_(weights.size(), empty_), pulse_(pulse) {
        for (const auto& [u, v] : edges) {
            flip(neighbours_[u], v);
            flip(neighbours_[v], u);
        }
    }

    // Rejects unless no stable set weighs more than `heaviest`, and no k of them cover the vertices.
    void refute(size_t k, int64_t heaviest) {
        const Int128 slack = Int128(k) * heaviest - weight_of(everything());
        list_maximal_sets(heaviest - std::max<Int128>(slack, -1), heaviest);
        std::vector<Cover> stack;
        const auto open = [&](Set left, Int128 spare, std::span<const int> offered) {
            require(left != empty_, "the heavy sets cover the vertices");
            if (stack.size() < k)
                stack.push_back(cover_of(std::move(left), spare, offered, heaviest));
        };
        std::vector<int> all(sets_.size());
        std::iota(all.begin(), all.end(), 0);
        open(everything(), slack, all);
        while (!stack.empty()) {
            Cover& top = stack.back();
            if (top.tried == top.holders) {
                stack.pop_back();
                continue;
            }
            const Set& set = sets_[top.candidates[top.tried++]];
            open(without(top.left, set), top.spare - (heaviest - weight_of(set, top.left)),
                 std::span(top.candidates).subspan(top.tried));
        }
    }

private:
    using Set = std::vector<uint64_t>;

    struct Node {
        Set chosen, free, barred;  // a barred vertex could join, but the sets with it have been listed
        Vertices branches;
    };

    struct Cover {
        Set left;
        Int128 spare;                 // by which the sets to come may fall short of the heaviest, all together
        std::vector<int> candidates;  // first the `holders` of one vertex that is left
        size_t holders = 0, tried = 0;
    };

    // Bron and Kerbosch's search, for the sets that weigh at least `least`.
    void list_maximal_sets(Int128 least, int64_t heaviest) {
        std::vector<Node> stack;
        const auto open = [&](Node node) {
            const int64_t weight = weight_of(node.chosen);
            require(weight <= heaviest, "a stable set weighs more than ", heaviest);
            if (node.free != empty_) {
                node.branches = branches_of(node, least - weight);
                stack.push_back(std::move(node));
            } else if (node.barred == empty_ && weight >= least) {
                require(sets_.size() < max_sets, "there are more than ", max_sets, " heavy sets");
                sets_.push_back(std::move(node.chosen));
            }
        };
        open({empty_, everything(), empty_, {}});
        while (!stack.empty()) {
            Node& top = stack.back();
            if (top.branches.empty()) {
                stack.pop_back();
                continue;
            }
            const Vertex v = top.branches.back();
            top.branches.pop_back();
            flip(top.free, v);
            Node child{top.chosen, without(top.free, neighbours_[v]), without(top.barred, neighbours_[v]), {}};
            flip(child.chosen, v);
            flip(top.barred, v);
            open(std::move(child));
        }
    }

    // Free vertices, of which each maximal set that gains `needed` holds one.
    Vertices branches_of(const Node& node, Int128 needed) {
        Vertices best = needed > 0 ? beyond_cliques(node.free, needed - 1) : members(node.free);
        for (const Set* side : {&node.barred, &node.free}) {
            for (const Vertex pivot : members(*side)) {  // a maximal set holds the pivot or a neighbour
                size_t count = side == &node.free;
                for (size_t word = 0; word < empty_.size(); ++word)
                    count += std::popcount(node.free[word] & neighbours_[pivot][word]);
                if (count >= best.size())
                    continue;
                best = members(common(node.free, neighbours_[pivot]));
                if (side == &node.free)
                    best.push_back(pivot);
            }
        }
        pulse_.count(weights_.size() * empty_.size());
        return best;
    }

    // Cliques show that without the vertices returned, no stable set within `rest` weighs more than `budget`.
    Vertices beyond_cliques(Set rest, Int128 budget) const {
        Weights unpaid(weights_.begin(), weights_.end());
        Vertices beyond, clique;
        Set joinable;
        for (Vertex first; (first = first_of(rest)) >= 0;) {
            int64_t price = unpaid[first];
            clique.clear();
            joinable = rest;
            for (Vertex v = first; v >= 0; v = first_of(joinable)) {
                clique.push_back(v);
                price = std::min(price, unpaid[v]);
                joinable = common(std::move(joinable), neighbours_[v]);
            }
            if (price > budget) {
                beyond.push_back(first);
                flip(rest, first);
                continue;
            }
            budget -= price;
            for (const Vertex v : clique)
                if ((unpaid[v] -= price) == 0)
                    flip(rest, v);
        }
        return beyond;
    }

    // Keeps the sets that the spare weight affords, and chooses the vertex that the fewest of them hold.
    Cover cover_of(Set left, Int128 spare, std::span<const int> offered, int64_t heaviest) {
        Cover cover{std::move(left), spare, {}};
        std::vector<size_t> holders(weights_.size());
        for (const int set : offered) {
            if (heaviest - weight_of(sets_[set], cover.left) <= spare) {
                cover.candidates.push_back(set);
                for_each_in(sets_[set], cover.left, [&](Vertex v) { ++holders[v]; });
            }
        }
        pulse_.count(weights_.size() + offered.size() * empty_.size());
        const Vertex rarest = std::ranges::min(members(cover.left), {}, [&](Vertex v) { return holders[v]; });
        std::stable_partition(cover.candidates.begin(), cover.candidates.end(),
                              [&](int set) { return sets_[set][rarest / 64] >> rarest % 64 & 1; });
        cover.holders = holders[rarest];
        return cover;
    }

    template <class Visit>
    static void for_each_in(const Set& set, const Set& within, Visit visit) {
        for (size_t word = 0; word < set.size(); ++word)
            for (uint64_t bits = set[word] & within[word]; bits != 0; bits &= bits - 1)
                visit(Vertex(64 * word + std::countr_zero(bits)));
    }

    int64_t weight_of(const Set& set) const { return weight_of(set, set); }

    int64_t weight_of(const Set& set, const Set& within) const {
        int64_t weight = 0;
        for_each_in(set, within, [&](Vertex v) { weight += weights_[v]; });
        return weight;
    }

    static Vertices members(const Set& set) {
        Vertices found;
        for_each_in(set, set, [&](Vertex v) { found.push_back(v); });
        return found;
    }

    // -1 for the empty set.
    static Vertex first_of(const Set& set) {
        for (size_t word = 0; word < set.size(); ++word)
            if (set[word] != 0)
                return Vertex(64 * word + std::countr_zero(set[word]));
        return -1;
    }

    static void flip(Set& set, size_t v) { set[v / 64] ^= uint64_t{1} << v % 64; }

    static Set common(Set set, const Set& other) {
        for (size_t word = 0; word < set.size(); ++word)
            set[word] &= other[word];
        return set;
    }

    static Set without(Set set, const Set& other) {
        for (size_t word = 0; word < set.size(); ++word)
            set[word] &= ~other[word];
        return set;
    }

    Set everything() const {
        Set all = empty_;
        for (size_t v = 0; v < weights_.size(); ++v)
            flip(all, v);
        return all;
    }

    Entries weights_;
    const Set empty_;
    std::vector<Set> neighbours_, sets_;
    Pulse& pulse_;
};

}  // namespace checker

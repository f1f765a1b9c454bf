// The step `eliminate`: dynamic programming along an order, with tables over the stable subsets of each bag.
// Vertices are named by their rank in the order.
#pragma once

#include <bit>
#include <unordered_map>

#include "../proof.hpp"

namespace checker::steps {

// The order of the entries of a table. The stable subsets of a set M whose earliest vertex is u are those of M - u,
// followed by those of M - N[u] with u added. There is one node for each M that arises.
class Layout {
public:
    using Members = Unsigned128;  // bit i is vertex i of the bag

    static constexpr size_t max_bag = 128;
    static constexpr std::uint32_t max_entries = 1 << 24;

    struct Node {
        Members members;
        Vertex earliest;
        std::uint32_t count;    // of stable subsets
        std::uint32_t without;  // the node of M - u
        std::uint32_t with;     // the node of M - N[u]
    };

    Layout(const Scope& scope, Entries order, const Vertices& bag, Pulse& pulse) {
        Builder builder{bag, std::vector<Members>(bag.size()), pulse, {}};
        for (size_t first = 0; first < bag.size(); ++first)
            for (size_t second = first + 1; second < bag.size(); ++second)
                builder.later_neighbours[first] |= Members{scope.adjacent(order[bag[first]], order[bag[second]])}
                                                   << second;
        build(builder, ~Members{0} >> (max_bag - bag.size()), max_entries);
    }

    const Node& whole_bag() const { return nodes_.back(); }
    const Node& without(const Node& node) const { return nodes_[node.without]; }
    const Node& with(const Node& node) const { return nodes_[node.with]; }

private:
    struct Hash {
        size_t operator()(Members members) const { return uint64_t(members) + 31 * uint64_t(members >> 64); }
    };

    struct Builder {
        const Vertices& bag;
        std::vector<Members> later_neighbours;
        Pulse& pulse;
        std::unordered_map<Members, std::uint32_t, Hash> known;
    };

    // Rejects as soon as more than `room` subsets are certain. The depth is at most the size of the bag.
    std::uint32_t build(Builder& builder, Members members, std::uint32_t room) {
        std::uint32_t& index = builder.known[members];
        if (index == 0 && members != 0) {
            builder.pulse.count(16);
            const int first = uint64_t(members) != 0 ? std::countr_zero(uint64_t(members))
                                                     : 64 + std::countr_zero(uint64_t(members >> 64));
            const Members rest = members & (members - 1);
            const auto without = build(builder, rest, room);
            const auto with = build(builder, rest & ~builder.later_neighbours[first], room - nodes_[without].count);
            index = std::uint32_t(nodes_.size());
            nodes_.push_back({members, builder.bag[first], nodes_[without].count + nodes_[with].count, without, with});
        }
        require(nodes_[index].count <= room, "a table has more than ", max_entries, " entries");
        return index;
    }

    std::vector<Node> nodes_{Node{0, INT32_MAX, 1, 0, 0}};  // the first is the empty set's
};

class Elimination {
public:
    // Finds the bags, and checks every limit before any table exists.
    Elimination(ScopePointer scope, RecordPointer record, Pulse& pulse)
        : scope_(std::move(scope)), record_(std::move(record)), bags_(scope_->size()) {
        order_ = record_->indices("order", scope_->size(), scope_->size());
        find_bags(ranks_in(order_), pulse);
        count_live_entries(pulse);
    }

    size_t bytes() const { return sizeof(int64_t) * (most_live_entries_ + Layout::max_bag * bags_.size()); }

    int64_t optimum(Pulse& pulse) const {
        std::vector<std::unique_ptr<Table>> tables(bags_.size());
        const auto table_of = [&](size_t vertex) -> Table& {
            if (tables[vertex] == nullptr)
                tables[vertex] = std::make_unique<Table>(Layout(*scope_, order_, bags_[vertex], pulse));
            return *tables[vertex];
        };
        int64_t total = 0;
        for (size_t vertex = 0; vertex < bags_.size(); ++vertex) {
            Table& own = table_of(vertex);
            const Node& separator = own.layout.without(own.layout.whole_bag());
            int64_t* const entries = own.entries.data();
            Decide{own.layout, scope_->weight(order_[vertex])}(
                separator, entries, own.layout.with(own.layout.whole_bag()), entries + separator.count);
            pulse.count(own.entries.size());
            if (bags_[vertex].size() == 1) {
                total += entries[0];
            } else {
                Table& parent = table_of(bags_[vertex][1]);
                PassUp{parent.layout, own.layout, members_outside(bags_[bags_[vertex][1]], bags_[vertex])}(
                    parent.layout.whole_bag(), parent.entries.data(), &separator, entries);
                pulse.count(parent.entries.size());
            }
            tables[vertex] = nullptr;
        }
        return total;
    }

private:
    using Node = Layout::Node;

    static constexpr size_t max_live_entries = 1 << 26;

    struct Table {
        explicit Table(Layout shape) : layout(std::move(shape)), entries(layout.whole_bag().count) {}

        Layout layout;
        std::vector<int64_t> entries;
    };

    // The first part of the turn of v. `all` lists subsets s, and `free` those of them that v can join.
    struct Decide {
        const Layout& layout;
        int64_t weight;

        void operator()(const Node& all, int64_t* without_v, const Node& free, const int64_t* with_v) const {
            if (&all == &free) {
                for (size_t entry = 0; entry < all.count; ++entry)
                    without_v[entry] = std::max(without_v[entry], weight + with_v[entry]);
            } else if (all.earliest != free.earliest) {
                (*this)(layout.without(all), without_v, free, with_v);
            } else {
                (*this)(layout.without(all), without_v, layout.without(free), with_v);
                (*this)(layout.with(all), without_v + layout.without(all).count, layout.with(free),
                        with_v + layout.without(free).count);
            }
        }
    };

    // The second part. The members of `target` that are in the child's separator are members of `source`.
    struct PassUp {
        const Layout& parent;
        const Layout& child;
        Layout::Members outside;  // of the parent's bag, those that are not in the child's separator

        void operator()(const Node& target, int64_t* sums, const Node* source, const int64_t* values) const {
            if ((target.members & ~outside) == 0) {
                const int64_t value = values[0];
                for (size_t entry = 0; entry < target.count; ++entry)
                    sums[entry] += value;
                return;
            }
            while (source->earliest < target.earliest)
                source = &child.without(*source);
            if ((target.members & outside) == 0 && target.count == source->count) {  // so the two sets are equal
                for (size_t entry = 0; entry < target.count; ++entry)
                    sums[entry] += values[entry];
                return;
            }
            int64_t* const later_sums = sums + parent.without(target).count;
            (*this)(parent.without(target), sums, source, values);
            if (source->earliest == target.earliest)
                (*this)(parent.with(target), later_sums, &child.with(*source), values + child.without(*source).count);
            else
                (*this)(parent.with(target), later_sums, source, values);
        }
    };

    static Layout::Members members_outside(const Vertices& bag, const Vertices& other) {
        Layout::Members outside = 0;
        for (size_t member = 0; member < bag.size(); ++member)
            outside |= Layout::Members{!std::binary_search(other.begin(), other.end(), bag[member])} << member;
        return outside;
    }

    // A bag increases, so it starts with its own vertex and then the parent.
    void find_bags(const Vertices& rank, Pulse& pulse) {
        Vertices around;
        const auto tidy = [](Vertices& bag) {
            std::sort(bag.begin(), bag.end());
            bag.erase(std::unique(bag.begin(), bag.end()), bag.end());
            require(bag.size() <= Layout::max_bag, "a bag has more than ", Layout::max_bag, " vertices");
        };
        for (size_t vertex = 0; vertex < bags_.size(); ++vertex) {
            Vertices& bag = bags_[vertex];
            bag.push_back(Vertex(vertex));
            scope_->list_neighbours(order_[vertex], around);
            pulse.count(around.size() + Layout::max_bag);
            for (const Vertex other : around)
                if (size_t(rank[other]) > vertex)
                    bag.push_back(rank[other]);
            tidy(bag);
            if (bag.size() > 1) {
                bags_[bag[1]].insert(bags_[bag[1]].end(), bag.begin() + 1, bag.end());
                tidy(bags_[bag[1]]);
            }
        }
    }

    void count_live_entries(Pulse& pulse) {
        std::vector<size_t> sizes(bags_.size());
        size_t live = 0;
        for (size_t vertex = 0; vertex < bags_.size(); ++vertex) {
            for (size_t member = 0; member < std::min<size_t>(bags_[vertex].size(), 2); ++member) {
                const Vertex user = bags_[vertex][member];
                if (sizes[user] == 0) {
                    sizes[user] = Layout(*scope_, order_, bags_[user], pulse).whole_bag().count;
                    live += sizes[user];
                }
            }
            require(live <= max_live_entries, "the live tables have more than ", max_live_entries, " entries");
            most_live_entries_ = std::max(most_live_entries_, live);
            live -= sizes[vertex];
        }
    }

    ScopePointer scope_;
    RecordPointer record_;
    Entries order_;
    std::vector<Vertices> bags_;
    size_t most_live_entries_ = 0;
};

inline Children eliminate(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const auto elimination = std::make_shared<const Elimination>(scope, record, proof.pipeline.walker_pulse());
    proof.add_later(elimination->bytes(), [elimination](Pulse& pulse) { return elimination->optimum(pulse); });
    return nullptr;
}

}  // namespace checker::steps

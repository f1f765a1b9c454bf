// The step `reduce`: moves that change the graph, none of which lowers the gain plus the heaviest stable set.
#pragma once

#include "../changing_graph.hpp"
#include "../table.hpp"

namespace checker::steps {

// The region of a `replace` move. A subset of it is a mask.
class Region {
public:
    using Mask = uint64_t;

    static constexpr size_t max_size = 62;

    Region(const ChangingGraph& graph, Entries members) : weights_(members.size()), neighbours_(members.size()) {
        for (size_t member = 0; member < members.size(); ++member) {
            require(size_t(std::find(members.begin(), members.end(), members[member]) - members.begin()) == member,
                    "a region repeats a vertex");
            weights_[member] = graph.weight(members[member]);
            graph.for_neighbours(members[member], [&](Vertex other) {
                const auto found = std::find(members.begin(), members.end(), other);
                if (found != members.end())
                    neighbours_[member] |= Mask{1} << (found - members.begin());
                else
                    border.emplace_back(other, Mask{1} << member);
            });
        }
        std::sort(border.begin(), border.end());
        size_t kept = 0;
        for (const auto& [vertex, inside] : border) {
            if (kept > 0 && border[kept - 1].first == vertex)
                border[kept - 1].second |= inside;
            else
                border[kept++] = {vertex, inside};
        }
        border.resize(kept);
    }

    int64_t weight(Mask set) const {
        int64_t total = 0;
        for (; set != 0; set &= set - 1)
            total += weights_[std::countr_zero(set)];
        return total;
    }

    void add_option(Mask option, int64_t gain) {
        for (Mask rest = option; rest != 0; rest &= rest - 1)
            require((neighbours_[std::countr_zero(rest)] & option) == 0, "an option is not a stable set");
        require(weight(option) > gain, "an option does not weigh more than the gain");
        options.emplace_back(option, weight(option));
    }

    // Every stable set that weighs more than the gain must be matched. The depth is at most the size of the region.
    void visit(Mask chosen, Mask candidates, int64_t gain, Pulse& pulse) {
        require(++visits_ <= max_visits, "a region takes more than ", max_visits, " visits");
        pulse.count(border.size() + options.size() + max_size);
        const int64_t chosen_weight = weight(chosen);
        require(chosen_weight <= gain || is_matched(chosen, chosen_weight), "a stable set of a region has no option");
        while (candidates != 0 && chosen_weight + weight(candidates) > gain) {
            const int member = std::countr_zero(candidates);
            candidates &= candidates - 1;
            visit(chosen | Mask{1} << member, candidates & ~neighbours_[member], gain, pulse);
        }
    }

    std::vector<std::pair<Vertex, Mask>> border;    // each vertex outside that has neighbours inside, with them
    std::vector<std::pair<Mask, int64_t>> options;  // each with its weight

private:
    static constexpr size_t max_visits = 65536;

    bool is_matched(Mask set, int64_t set_weight) const {
        Mask forbidden = 0;  // the members with a neighbour outside that `set` lacks
        for (const auto& [vertex, inside] : border)
            forbidden |= (inside & set) == 0 ? inside : 0;
        for (const auto& [option, option_weight] : options)
            if (option_weight >= set_weight && (option & forbidden) == 0)
                return true;
        return false;
    }

    std::vector<int64_t> weights_;
    std::vector<Mask> neighbours_;
    size_t visits_ = 0;
};

// Before each move, the gain and the present weights sum to less than 2^62.
class Reduction {
public:
    Reduction(const Scope& scope, const Limits& limits, Pulse& pulse) : graph(scope), limits_(limits), pulse_(pulse) {}

    void apply(Numbers numbers) {
        while (!numbers.done()) {
            const size_t move = numbers.below(3, "the kind of a move");
            if (move == 0)
                charge(numbers);
            else if (move == 1)
                exclude(numbers);
            else
                replace(numbers);
            check_limits();
            pulse_.count(steps_per_move);
        }
        check_limits();
    }

    ChangingGraph graph;
    int64_t gain = 0;

private:
    static constexpr size_t max_names = size_t{1} << 30;
    static constexpr size_t max_chain = 64;
    static constexpr size_t max_options = 4096;
    static constexpr size_t steps_per_move = 32;

    void check_limits() const {
        require(gain + graph.total_weight() <= max_entry, "the gain and the weights sum to 2^62 or more");
        require(graph.vertex_count() <= limits_.transformed_vertices(), "a transformed graph has too many vertices");
        require(graph.edge_count() <= limits_.transformed_edges(), "a transformed graph has too many edges");
        require(graph.name_count() <= max_names, "a reduction has used more than 2^30 names");
    }

    // Lists `count` times `stride` present vertices, where `count` is the next number, from 1 to `most`.
    void read_vertices(Numbers& numbers, size_t most, size_t stride = 1) {
        const size_t count = numbers.next();
        require(count >= 1 && count <= most, "the count of a move is outside 1 to ", most);
        listed_.clear();
        while (listed_.size() < count * stride) {
            listed_.push_back(numbers.next());
            require(graph.present(listed_.back()), "vertex ", listed_.back(), " is not present");
        }
    }

    void charge(Numbers& numbers) {
        const int64_t amount = numbers.next();
        read_vertices(numbers, graph.vertex_count());
        require(is_clique(graph, listed_, pulse_), "the vertices of a charge are no clique");
        gain += amount;
        for (const int64_t vertex : listed_) {
            if (graph.weight(vertex) <= amount)
                graph.remove(vertex);
            else
                graph.lighten(vertex, amount);
        }
    }

    // Whether one of the first `count` vertices x of the chain is this vertex or its neighbour.
    bool touches_chain(int64_t vertex, size_t count) const {
        for (size_t link = 0; link < count; ++link)
            if (listed_[2 * link] == vertex || graph.adjacent(listed_[2 * link], vertex))
                return true;
        return false;
    }

    void exclude(Numbers& numbers) {
        read_vertices(numbers, max_chain, 2);
        const size_t length = listed_.size() / 2;
        for (size_t link = 0; link < length; ++link) {
            require(!touches_chain(listed_[2 * link], link), "the vertices x of an exclusion are not a stable set");
            const int64_t u = listed_[2 * link + 1];
            int64_t slack = graph.weight(u);
            bool is_adjacent = false;
            for (size_t earlier = 0; earlier <= link; ++earlier) {
                if (graph.adjacent(u, listed_[2 * earlier])) {
                    is_adjacent = true;
                    slack -= graph.weight(listed_[2 * earlier]);
                }
            }
            require(is_adjacent && slack >= 0, "vertex ", u, " cannot replace a vertex of an exclusion");
            const int64_t next_x = link + 1 < length ? listed_[2 * link + 2] : -1;
            others_.clear();
            other_weights_.clear();
            graph.for_neighbours(u, [&](Vertex other) {
                pulse_.count(link + 1);
                if (other != next_x && !touches_chain(other, link + 1)) {
                    others_.push_back(other);
                    other_weights_.push_back(graph.weight(other));
                }
            });
            require(std::accumulate(other_weights_.begin(), other_weights_.end(), int64_t{0}) <= slack ||
                        (others_.size() <= SmallSearch::max_vertices &&
                         SmallSearch(graph, others_, other_weights_, pulse_).none_heavier_than(slack)),
                    "the other neighbours of vertex ", u, " may outweigh its slack");
        }
        graph.remove(listed_[0]);
    }

    void replace(Numbers& numbers) {
        const int64_t amount = numbers.next();
        read_vertices(numbers, Region::max_size);
        Region region(graph, listed_);
        const Region::Mask all = (Region::Mask{1} << listed_.size()) - 1;
        for (size_t count = numbers.below(max_options + 1, "the number of options"); count > 0; --count)
            region.add_option(numbers.below(all + 1, "an option"), amount);
        region.visit(0, all, amount, pulse_);
        gain += amount;
        for (const int64_t vertex : listed_)
            graph.remove(vertex);
        const auto first_new = Vertex(graph.name_count());
        for (const auto& [option, weight] : region.options) {
            Vertices neighbours;
            for (const auto& [vertex, inside] : region.border)
                if ((inside & option) != 0)
                    neighbours.push_back(vertex);
            for (Vertex sibling = first_new; size_t(sibling) < graph.name_count(); ++sibling)
                neighbours.push_back(sibling);
            pulse_.count(region.border.size() + neighbours.size());
            graph.add(weight - amount, neighbours);
            check_limits();  // all four only grow from here to the end of the move
        }
    }

    const Limits& limits_;
    Pulse& pulse_;
    std::vector<int64_t> listed_;
    std::vector<int64_t> others_;
    Weights other_weights_;
};

inline size_t edges_in_complement(const Scope& scope) {
    size_t arcs = 0;
    Vertices missing;
    for (size_t vertex = 0; vertex < scope.size(); ++vertex) {
        scope.list_non_neighbours(vertex, missing);
        arcs += scope.size() - 1 - missing.size();
    }
    return arcs / 2;
}

inline Children reduce(Proof& proof, const ScopePointer& scope, const RecordPointer& first_record) {
    require(!scope->graph().is_complement() || edges_in_complement(*scope) <= proof.limits.transformed_edges(),
            "the scope of a reduction has too many edges");  // any other graph is within the limit already
    Reduction reduction(*scope, proof.limits, proof.pipeline.walker_pulse());
    for (RecordPointer record = first_record;; record = proof.reader.next()) {
        require(record->string("step") == "reduce", "a reduction must continue here");
        const bool more = record->small_integer("more", 0, 1);
        reduction.apply(record->numbers());
        if (!more)
            break;
    }
    proof.add(reduction.gain);
    const ScopePointer rest = reduction.graph.as_scope();
    proof.note_memory(rest->graph().bytes());
    return only_child(rest);
}

}  // namespace checker::steps

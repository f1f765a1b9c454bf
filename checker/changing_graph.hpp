// A weighted graph that loses and gains vertices. Its memory follows what is present, not what has been.
#pragma once

#include <unordered_map>

#include "graph.hpp"

namespace checker {

// Vertices are named by their positions in a scope, and each new one by the next unused name.
class ChangingGraph {
public:
    explicit ChangingGraph(const Scope& scope)
        : original_(scope.size()), present_(scope.size(), true), vertex_count_(scope.size()) {
        Vertices around;
        for (size_t vertex = 0; vertex < scope.size(); ++vertex) {
            scope.list_neighbours(vertex, around);
            original_[vertex] = {around, around.size(), scope.weight(vertex)};
            arc_count_ += around.size();
        }
        total_weight_ = scope.total_weight();
    }

    size_t name_count() const { return present_.size(); }
    size_t vertex_count() const { return vertex_count_; }
    size_t edge_count() const { return arc_count_ / 2; }
    Int128 total_weight() const { return total_weight_; }
    bool present(size_t name) const { return name < present_.size() && present_[name]; }

    // From here on, every vertex given must be present.

    int64_t weight(size_t vertex) const { return node(vertex).weight; }

    bool adjacent(size_t first, size_t second) const {
        const Vertices& list = node(first).listed;
        return std::binary_search(list.begin(), list.end(), Vertex(second));
    }

    template <class Function>
    void for_neighbours(size_t vertex, Function&& function) const {
        for (const Vertex other : node(vertex).listed)
            if (present_[other])
                function(other);
    }

    void lighten(size_t vertex, int64_t amount) {
        node(vertex).weight -= amount;
        total_weight_ -= amount;
    }

    void remove(size_t vertex) {
        present_[vertex] = false;
        for_neighbours(vertex, [this](Vertex other) {
            Node& neighbour = node(other);
            --neighbour.degree;
            if (neighbour.listed.size() > 2 * neighbour.degree + tolerated_absentees) {
                std::erase_if(neighbour.listed, [this](Vertex name) { return !present_[name]; });
                neighbour.listed.shrink_to_fit();
            }
        });
        --vertex_count_;
        arc_count_ -= 2 * node(vertex).degree;
        total_weight_ -= weight(vertex);
        node(vertex) = {};
        added_.erase(Vertex(vertex));
    }

    // The neighbours must increase.
    Vertex add(int64_t weight, const Vertices& neighbours) {
        const auto name = Vertex(present_.size());
        present_.push_back(true);
        added_[name] = {neighbours, neighbours.size(), weight};
        for (const Vertex other : neighbours) {
            node(other).listed.push_back(name);
            ++node(other).degree;
        }
        ++vertex_count_;
        arc_count_ += 2 * neighbours.size();
        total_weight_ += weight;
        return name;
    }

    // What is present, numbered in the order of the names.
    ScopePointer as_scope() const {
        Vertices names;
        Vertices numbers(original_.size());
        for (size_t name = 0; name < present_.size(); ++name) {
            if (name < numbers.size())
                numbers[name] = Vertex(names.size());
            if (present_[name])
                names.push_back(Vertex(name));
        }
        std::vector<size_t> starts{0};
        Vertices heads;
        heads.reserve(arc_count_);
        Weights weights;
        for (const Vertex name : names) {
            for_neighbours(name, [&](Vertex other) {
                heads.push_back(size_t(other) < numbers.size()
                                    ? numbers[other]
                                    : Vertex(std::lower_bound(names.begin(), names.end(), other) - names.begin()));
            });
            starts.push_back(heads.size());
            weights.push_back(weight(name));
        }
        return Scope::whole(std::make_shared<Graph>(std::move(starts), std::move(heads)), std::move(weights));
    }

private:
    static constexpr size_t tolerated_absentees = 8;  // short lists are not worth cleaning

    struct Node {
        Vertices listed;  // the neighbours in increasing order, among some former ones
        size_t degree = 0;
        int64_t weight = 0;
    };

    const Node& node(size_t name) const { return name < original_.size() ? original_[name] : added_.at(Vertex(name)); }
    Node& node(size_t name) { return name < original_.size() ? original_[name] : added_.at(Vertex(name)); }

    std::vector<Node> original_;
    std::unordered_map<Vertex, Node> added_;
    std::vector<bool> present_;
    size_t vertex_count_;
    size_t arc_count_ = 0;
    Int128 total_weight_;
};

}  // namespace checker

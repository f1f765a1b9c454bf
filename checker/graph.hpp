// Graphs, and scopes within them.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>

#include "record.hpp"

namespace checker {

using Vertex = std::int32_t;
using Vertices = std::vector<Vertex>;
using Weights = std::vector<int64_t>;

// A simple undirected graph. The list of v is heads[starts[v]] to heads[starts[v + 1] - 1], and increases.
// It holds the neighbours of v, or its non-neighbours if the graph is the complement of what is listed.
class Graph {
public:
    Graph(std::vector<size_t> starts, Vertices heads, bool is_complement = false)
        : starts_(std::move(starts)), heads_(std::move(heads)), is_complement_(is_complement) {
        // A matrix answers `adjacent` faster, and is kept where it is not much larger than the lists.
        const size_t words = (size() + 63) / 64;
        if (words * size() > 2 * (heads_.size() + size()))
            return;
        row_words_ = words;
        matrix_.resize(words * size());
        for (size_t tail = 0; tail < size(); ++tail)
            for (const Vertex head : list(tail))
                matrix_[tail * words + head / 64] |= uint64_t{1} << head % 64;
    }

    // The lists may be in any order, and may repeat a neighbour.
    static std::shared_ptr<const Graph> of_lists(std::vector<Vertices> lists, bool is_complement = false) {
        std::vector<size_t> starts{0};
        Vertices heads;
        for (Vertices& list : lists) {
            std::sort(list.begin(), list.end());
            heads.insert(heads.end(), list.begin(), std::unique(list.begin(), list.end()));
            starts.push_back(heads.size());
            Vertices().swap(list);
        }
        return std::make_shared<Graph>(std::move(starts), std::move(heads), is_complement);
    }

    size_t size() const { return starts_.size() - 1; }
    size_t listed_arcs() const { return heads_.size(); }
    size_t bytes() const { return 32 * (size() + edge_count()); }
    size_t edge_count() const { return (is_complement_ ? size() * (size() - 1) - heads_.size() : heads_.size()) / 2; }
    bool is_complement() const { return is_complement_; }

    std::span<const Vertex> list(size_t vertex) const {
        return {heads_.data() + starts_[vertex], heads_.data() + starts_[vertex + 1]};
    }

    bool lists(size_t first, size_t second) const {
        if (row_words_ > 0)
            return matrix_[first * row_words_ + second / 64] >> second % 64 & 1;
        return std::binary_search(list(first).begin(), list(first).end(), Vertex(second));
    }

    bool adjacent(size_t first, size_t second) const {
        return first != second && lists(first, second) != is_complement_;
    }

private:
    std::vector<size_t> starts_;
    Vertices heads_;
    bool is_complement_;
    std::vector<uint64_t> matrix_;
    size_t row_words_ = 0;
};

using GraphPointer = std::shared_ptr<const Graph>;

class Scope;
using ScopePointer = std::shared_ptr<const Scope>;

// An induced subgraph with weights from 0 to 2^62 - 1. Its methods take and give positions in the scope.
class Scope {
public:
    Scope(GraphPointer graph, Vertices vertices, Weights weights)
        : graph_(std::move(graph)), vertices_(std::move(vertices)), weights_(std::move(weights)) {
        if (graph_->size() > table_ratio * size())
            return;
        positions_.assign(graph_->size(), absent);
        for (size_t position = 0; position < size(); ++position)
            positions_[vertices_[position]] = Vertex(position);
    }

    static ScopePointer whole(GraphPointer graph, Weights weights) {
        Vertices vertices(graph->size());
        std::iota(vertices.begin(), vertices.end(), 0);
        return std::make_shared<Scope>(std::move(graph), std::move(vertices), std::move(weights));
    }

    const Graph& graph() const { return *graph_; }
    size_t size() const { return vertices_.size(); }
    size_t bytes() const { return 24 * size(); }
    const Weights& weights() const { return weights_; }
    int64_t weight(size_t position) const { return weights_[position]; }
    Int128 total_weight() const { return std::accumulate(weights_.begin(), weights_.end(), Int128{0}); }
    bool adjacent(size_t first, size_t second) const { return graph_->adjacent(vertices_[first], vertices_[second]); }

    // Both replace the contents of `found`, in increasing order and without the vertex itself.
    void list_neighbours(size_t position, Vertices& found) const { list(position, !graph_->is_complement(), found); }
    void list_non_neighbours(size_t position, Vertices& found) const { list(position, graph_->is_complement(), found); }

    // The scope on these positions, which must increase, with new weights.
    ScopePointer reweighted(Entries positions, Weights weights) const {
        Vertices vertices;
        vertices.reserve(positions.size());
        for (const int64_t position : positions)
            vertices.push_back(vertices_[position]);
        return std::make_shared<Scope>(graph_, std::move(vertices), std::move(weights));
    }

    ScopePointer restricted(Entries positions) const {
        Weights weights;
        weights.reserve(positions.size());
        for (const int64_t position : positions)
            weights.push_back(weights_[position]);
        return reweighted(positions, std::move(weights));
    }

    ScopePointer without(Entries positions) const {
        std::vector<bool> removed(size());
        for (const int64_t position : positions)
            removed[position] = true;
        return without(removed);
    }

    ScopePointer without(const std::vector<bool>& removed) const {
        std::vector<int64_t> kept;
        for (size_t position = 0; position < size(); ++position)
            if (!removed[position])
                kept.push_back(int64_t(position));
        return restricted(kept);
    }

private:
    static constexpr Vertex absent = -1;
    static constexpr size_t table_ratio = 3;  // which keeps a scope within its `bytes`

    // The other positions that are, or are not, in the vertex's list. It scans that list or the scope.
    void list(size_t position, bool listed, Vertices& found) const {
        const auto in_graph = graph_->list(vertices_[position]);
        size_t count = 0;
        if (listed && in_graph.size() * (positions_.empty() ? table_ratio : 1) <= size()) {
            found.resize(in_graph.size());
            for (const Vertex vertex : in_graph) {
                found[count] = position_of(vertex);
                count += found[count] != absent;
            }
        } else {
            found.resize(size());
            for (size_t other = 0; other < size(); ++other) {
                found[count] = Vertex(other);
                count += other != position && graph_->lists(vertices_[position], vertices_[other]) == listed;
            }
        }
        found.resize(count);
    }

    Vertex position_of(Vertex vertex) const {
        if (!positions_.empty())
            return positions_[vertex];
        const auto found = std::lower_bound(vertices_.begin(), vertices_.end(), vertex);
        return found != vertices_.end() && *found == vertex ? Vertex(found - vertices_.begin()) : absent;
    }

    GraphPointer graph_;
    Vertices vertices_;
    Weights weights_;
    Vertices positions_;  // of each vertex of the graph; empty if the scope is a small part of it
};

// The inverse of a list of indices below its own length, which must not repeat any.
inline Vertices ranks_in(Entries order) {
    Vertices ranks(order.size(), -1);
    for (size_t rank = 0; rank < order.size(); ++rank) {
        require(ranks[order[rank]] < 0, "\"order\" repeats a vertex");
        ranks[order[rank]] = Vertex(rank);
    }
    return ranks;
}

}  // namespace checker

#pragma once

// The adjacency questions that a search for cliques asks, each answered in the cheapest way that the graph allows.

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// A set of vertices that empties in constant time.
class VertexMarks {
public:
    explicit VertexMarks(int n) : stamps_(n) {}

    void clear() {
        if (++now_ == 0) {
            std::fill(stamps_.begin(), stamps_.end(), 0);
            now_ = 1;
        }
    }
    void add(std::span<const int> vertices) {
        const uint32_t now = now_;
        for (const int v : vertices)
            stamps_[v] = now;
    }
    void assign(std::span<const int> vertices) {
        clear();
        add(vertices);
    }
    bool has(int v) const { return stamps_[v] == now_; }

private:
    std::vector<uint32_t> stamps_;
    uint32_t now_ = 1;
};

// It numbers the vertices in its own way. A dense graph gets a row of bits for each vertex. A sparse one is copied in
// breadth-first order, so that a neighbourhood lies close together in memory whatever the size of the graph.
class Neighbours {
public:
    // The graph must outlive this.
    Neighbours(const Graph& graph, const Stop& stop);

    const Graph& graph() const { return graph_; }
    const Vertices& given_names() const { return given_names_; }
    bool is_dense() const { return !bits_.empty(); }
    size_t bytes() const;

    // Removes the candidates that are not adjacent to v. `known` is a list of v's neighbours, increasing, that has all
    // those among the candidates.
    void keep_adjacent(int v, std::span<const int> known, Vertices& candidates);
    void keep_adjacent(int v, Vertices& candidates) { keep_adjacent(v, graph_.neighbours(v), candidates); }

    // For each candidate, to how many of the others it is adjacent.
    void count_within(const Vertices& candidates, std::vector<int>& counts);

    Work work = 0;

private:
    void copy_breadth_first(const Graph& given, const Stop& stop);
    const uint64_t* row(int v) const { return bits_.data() + v * words_; }

    Graph graph_;
    OwnedGraph copy_;
    Vertices given_names_;
    size_t words_;
    std::vector<uint64_t> bits_;
    std::vector<uint64_t> candidate_bits_;
    VertexMarks marks_;
};

}  // namespace bnbstab

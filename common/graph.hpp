#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace bnbstab {

using Weight = int64_t;
using Vertices = std::vector<int>;

// Kernels count their work in units of about a nanosecond. Counting, unlike timing, repeats from run to run.
using Work = int64_t;

inline Vertices first_vertices(int count) {
    Vertices vertices(count);
    std::iota(vertices.begin(), vertices.end(), 0);
    return vertices;
}

// A view of sorted adjacency lists that someone else owns.
struct Graph {
    int n = 0;
    const int64_t* indptr = nullptr;
    const int* indices = nullptr;
    const Weight* weights = nullptr;

    std::span<const int> neighbours(int v) const { return {indices + indptr[v], indices + indptr[v + 1]}; }
    int degree(int v) const { return int(indptr[v + 1] - indptr[v]); }
    int64_t arcs() const { return indptr[n]; }
    bool has_equal_weights() const {
        return std::all_of(weights, weights + n, [&](Weight w) { return w == weights[0]; });
    }
    Weight weight_of(const Vertices& vertices) const {
        Weight total = 0;
        for (int v : vertices)
            total += weights[v];
        return total;
    }
};

struct OwnedGraph {
    std::vector<int64_t> indptr{0};
    std::vector<int> indices;
    std::vector<Weight> weights;

    // Call after appending the vertex's neighbours to `indices`, in any order.
    void finish_vertex(Weight weight) {
        std::sort(indices.begin() + indptr.back(), indices.end());
        indptr.push_back(int64_t(indices.size()));
        weights.push_back(weight);
    }
    Graph view() const { return {int(weights.size()), indptr.data(), indices.data(), weights.data()}; }
};

class AdjacencyMatrix {
public:
    explicit AdjacencyMatrix(const Graph& graph) : n_(graph.n), entries_(n_ * n_) {
        for (int v = 0; v < graph.n; ++v)
            for (int u : graph.neighbours(v))
                entries_[v * n_ + u] = 1;
    }
    bool operator()(int u, int v) const { return entries_[u * n_ + v]; }
    const uint8_t* row(int v) const { return entries_.data() + v * n_; }

private:
    size_t n_;
    std::vector<uint8_t> entries_;
};

}  // namespace bnbstab

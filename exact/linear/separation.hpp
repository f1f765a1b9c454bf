#pragma once

// Finding the clique and odd-cycle inequalities that a point violates.

#include "common/random.hpp"
#include "exact/linear/program.hpp"

namespace bnbstab {

// A row of bits for each vertex.
class AdjacencyBits {
public:
    explicit AdjacencyBits(const Graph& graph);

    size_t words() const { return words_; }
    const uint64_t* operator[](int v) const { return bits_.data() + size_t(v) * words_; }

private:
    size_t words_;
    std::vector<uint64_t> bits_;
};

class Separator {
public:
    Separator(Workspace& workspace, const AdjacencyBits& adjacency, RowPool& pool, uint64_t seed);

    // Disjoint cliques that hold every vertex.
    Rows first_cliques();

    // Both add what they find to the pool, and return the rows that are new to it.
    Rows cliques(const Program& program, const std::vector<double>& point);
    Rows odd_cycles(const Program& program, const std::vector<double>& point);

private:
    bool adjacent(int u, int v) const { return adjacency_[u][v / 64] >> v % 64 & 1; }
    bool is_joined_to_all(int v, const Vertices& clique) const;
    Vertices common_neighbours(const Vertices& clique, std::vector<uint64_t>& bits) const;

    void build_support(const std::vector<double>& point, double most);
    void search_cliques(const std::vector<double>& point, const Vertices& candidates, double weight);
    void make_maximal(Vertices& clique, const Program& program);
    std::vector<Vertices> lifted_edges(const Vertices& cycle, const Program& program, const std::vector<double>& point);

    Workspace& space_;
    const Graph& graph_;
    RowPool& pool_;
    Random random_;
    const AdjacencyBits& adjacency_;
    size_t words_;

    // The vertices with a positive value, and their neighbours among them, both by decreasing value.
    Vertices support_;
    std::vector<Vertices> support_neighbours_;

    Vertices clique_;
    Vertices heaviest_clique_;
    double heaviest_weight_ = 0;
    int steps_left_ = 0;
};

}  // namespace bnbstab

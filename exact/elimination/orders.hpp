#pragma once

// Heuristics for elimination orders with small bags.

#include "common/graph.hpp"
#include "common/random.hpp"
#include "common/stop.hpp"

namespace bnbstab {

// A graph in which eliminating a vertex joins its neighbours to each other.
class FillingGraph {
public:
    // Both this and the eliminations add to `work`, and give up once that passes `max_work`.
    FillingGraph(const Graph& graph, Work& work, Work max_work, const Stop& stop);

    // Eliminates vertices that add few edges, until all that are left have more than `max_degree` neighbours.
    // `degree_bonus` is how many added edges each removed edge makes up for.
    void eliminate_greedily(int max_degree, double degree_bonus, Random& random);

    // The order so far, and then the rest by a front that crosses the graph. On lattices that gives bags of one
    // cross-section, where the greedy order merges fronts that are longer by half.
    Vertices finished_by_sweep(bool by_number, Random& random);

    const Vertices& order() const { return order_; }

private:
    bool is_spent() const { return work_ > max_work_ || stop_.reached(); }
    void drop_gone(int v);
    void mark_neighbours(int v);
    void eliminate(int v, Vertices& changed);
    void join(int u, int v, Vertices& changed);
    Vertices breadth_first(int source, std::vector<double>& distances);
    std::vector<double> positions_between_poles(int start, Random& random);

    Work& work_;
    Work max_work_;
    const Stop& stop_;
    std::vector<Vertices> neighbours_;
    std::vector<int64_t> missing_edges_;  // among the neighbours of each vertex
    std::vector<uint8_t> eliminated_;
    std::vector<int> gone_;  // how many eliminated vertices a hub's list still holds
    std::vector<int64_t> marks_;
    int64_t mark_ = 0;
    Vertices order_;
};

}  // namespace bnbstab

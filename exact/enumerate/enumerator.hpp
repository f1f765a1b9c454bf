#pragma once

// Lists the maximal stable sets that reach a target weight, each once: Bron and Kerbosch's search, pruned by clique
// covers. It keeps only its stack, can be paused anywhere, and lets a stronger solver close the node that it is at.

#include <cstdint>
#include <vector>

#include "common/graph.hpp"
#include "common/stop.hpp"

namespace bnbstab {

constexpr int max_enumeration_order = 1 << 15;  // the adjacency matrix then takes 128 MiB

class Enumerator {
public:
    // Weights may be 0. Covers are found greedily in the order of the vertices, so keep cliques together in it.
    Enumerator(const Graph& graph, Weight target);

    // Searches until a limit is reached or a batch is full, and returns the sets that it found.
    std::vector<Vertices> advance(Work budget, int64_t max_nodes, const Stop& stop);

    bool is_finished() const { return depth_ == 0; }
    int64_t nodes() const { return nodes_; }

    // What is left of the deepest open node: its sets weigh at least `need` within `free_vertices`.
    Vertices free_vertices() const;
    Weight need() const { return top().need; }
    // Closes that node, which the caller has shown to hold no such set.
    void abandon();
    // Takes these vertices first, until the next set is found.
    void prefer(const Vertices& vertices);

private:
    using Word = uint64_t;
    using Bits = std::vector<Word>;

    struct Node {
        Bits free;
        Bits passed;        // not adjacent to the taken vertices, but tried already: a maximal set must rule them out
        Vertices branches;  // every set that is left holds one of these
        Weight need = 0;
    };

    // A clique of the cover, whose members are a range of `members_`.
    struct Clique {
        Weight weight;
        int first;
        int size;
    };

    const Word* row(int vertex) const { return adjacency_.data() + size_t(vertex) * words_; }
    const Node& top() const;
    int next_branch(Node& node);
    bool descend();
    bool open(Node& node);
    bool branch_on_pivot(Node& node);
    bool branch_on_cover(Node& node);
    Weight cover(const Bits& free);
    void drop_exhausted_nodes();

    int words_;
    std::vector<Weight> weights_;
    Bits adjacency_;
    std::vector<Node> stack_;  // the first `depth_` are open; the others keep their memory
    int depth_ = 0;
    Vertices taken_;  // the vertex that leads from each open node to the next
    std::vector<bool> is_preferred_;
    int64_t nodes_ = 0;
    Work work_ = 0;

    // Scratch space of `cover`.
    std::vector<Clique> cliques_;
    Vertices members_;
    std::vector<Weight> uncovered_weight_;
    Bits uncovered_, candidates_;
};

}  // namespace bnbstab

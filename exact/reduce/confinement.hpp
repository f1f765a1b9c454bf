#pragma once

#include "exact/reduce/changing_graph.hpp"

namespace bnbstab {

// Xiao and Nagamochi's argument, with weights. Suppose that every maximum set contains v, and grow the set S that they
// then all contain. A *rival* is a neighbour of S that could be swapped in without loss, unless the set holds one
// particular vertex; that vertex is then *forced* into S. A rival that can always be swapped in refutes the
// supposition.
class Confinement {
public:
    Vertices chain;  // after a success: v, the pairs (rival, forced), and the last rival

    explicit Confinement(ChangingGraph& graph) : graph_(graph) {}

    bool is_unconfined(int v) {
        if (int(seen_.size()) < graph_.size())
            seen_.resize(2 * size_t(graph_.size()));
        chain.assign(1, v);
        const bool refuted = grow();
        for (const Neighbour& neighbour : near_)
            seen_[neighbour.vertex] = 0;
        near_.clear();
        return refuted;
    }

private:
    static constexpr size_t longest_chain = 24;     // longer ones are too rare to pay
    static constexpr int most_forced_degree = 256;  // or each neighbour of a hub would read all the others
    static constexpr Work arc_cost = 5, rival_cost = 15;
    static constexpr int always = -1, never = -2;

    struct Neighbour {
        int vertex;
        Weight slack;  // its weight less that of its neighbours in S; negative for a member of S
    };

    bool grow() {
        while (chain.size() < longest_chain) {
            admit(chain.back());
            int rival = -1, forced = -1;
            for (const auto& [u, slack] : near_) {
                if (slack < 0)
                    continue;
                const int obstacle = obstacle_to(u, slack);
                if (obstacle == always) {
                    chain.push_back(u);
                    return true;
                }
                if (obstacle != never && graph_.degree(obstacle) <= most_forced_degree) {
                    rival = u;
                    forced = obstacle;
                }
            }
            if (rival < 0)
                return false;
            chain.push_back(rival);
            chain.push_back(forced);
        }
        return false;
    }

    void admit(int v) {
        near_.push_back({v, -1});
        seen_[v] = int(near_.size());
        for (int u : graph_.neighbours(v)) {
            if (!seen_[u]) {
                near_.push_back({u, graph_.weight(u)});
                seen_[u] = int(near_.size());
            }
            near_[seen_[u] - 1].slack -= graph_.weight(v);
        }
        graph_.work += arc_cost * (graph_.degree(v) + Work(near_.size()));
    }

    // The one vertex that can keep u from being swapped in, or whether it `always` or `never` is sure to be.
    int obstacle_to(int u, Weight slack) {
        Weight total = 0, most = 0;
        int heaviest = always;
        graph_.work += rival_cost;
        if (graph_.degree(u) > most_forced_degree + int(near_.size()))  // each neighbour of a heavy hub would read it
            return never;
        for (int x : graph_.neighbours(u)) {
            graph_.work += arc_cost;
            if (seen_[x])
                continue;
            total += graph_.weight(x);
            if (graph_.weight(x) > most) {
                most = graph_.weight(x);
                heaviest = x;
            }
            if (total - most > slack)
                return never;
        }
        return total <= slack ? always : heaviest;
    }

    ChangingGraph& graph_;
    std::vector<Neighbour> near_;  // N[S]
    std::vector<int> seen_;        // 1 + a vertex's index in `near_`, or 0
};

}  // namespace bnbstab

#pragma once

// Trees of shortest paths, for finding odd cycles. With edge lengths 1 − x_u − x_v, an odd cycle is violated exactly
// when it is shorter than 1. An edge between two vertices of equal parity in a tree closes an odd cycle.

#include <queue>

#include "common/graph.hpp"

namespace bnbstab {

// Dijkstra's bookkeeping for one tree after another, which are numbered from 1. The caller scans the edges.
template <class Length>
class PathTree {
public:
    explicit PathTree(size_t vertices) : visits_(vertices) {}

    void start(int root) {
        ++number_;
        queue_ = {};
        reach(root, root, 0);
    }

    // Makes `parent` the way to `v` if that is shorter, and returns whether it was.
    bool reach(int v, int parent, Length distance) {
        Visit& visit = visits_[v];
        if (visit.reached_in == number_ && distance >= visit.distance)
            return false;
        visit = {distance, parent, v == parent ? 0 : visits_[parent].depth + 1, number_, visit.settled_in};
        queue_.push({-distance, v});
        return true;
    }

    // Settles the nearest vertex that is not yet settled, if that is within `limit`. Otherwise −1.
    int settle_next(Length limit) {
        while (!queue_.empty() && -queue_.top().first < limit) {
            const int v = queue_.top().second;
            queue_.pop();
            if (!is_settled(v)) {
                visits_[v].settled_in = number_;
                return v;
            }
        }
        return -1;
    }

    int number() const { return number_; }
    Length distance(int v) const { return visits_[v].distance; }
    bool is_settled(int v) const { return visits_[v].settled_in == number_; }
    bool was_settled_after(int v, int number) const { return visits_[v].settled_in > number; }
    bool was_ever_reached(int v) const { return visits_[v].reached_in > 0; }
    bool closes_odd_cycle(int u, int v) const { return (visits_[u].depth + visits_[v].depth) % 2 == 0; }

    // Writes the path from `u` to `v` in the tree, and returns its vertex that is nearest to the root.
    int trace(int u, int v, Vertices& path) {
        path.clear();
        descent_.clear();
        while (u != v) {
            const bool is_deeper = visits_[u].depth > visits_[v].depth;
            int& end = is_deeper ? u : v;
            (is_deeper ? path : descent_).push_back(end);
            end = visits_[end].parent;
        }
        path.push_back(u);
        path.insert(path.end(), descent_.rbegin(), descent_.rend());
        return u;
    }

private:
    struct Visit {
        Length distance = 0;
        int parent = -1;
        int depth = 0;
        int reached_in = 0;
        int settled_in = 0;
    };

    std::vector<Visit> visits_;
    std::priority_queue<std::pair<Length, int>> queue_;
    Vertices descent_;
    int number_ = 0;
};

}  // namespace bnbstab

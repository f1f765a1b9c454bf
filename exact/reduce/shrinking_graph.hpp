#pragma once

#include <deque>

#include "common/graph.hpp"

namespace bnbstab {

// A graph that loses and merges vertices, and queues those whose neighbourhood changed.
class ShrinkingGraph {
public:
    std::vector<Weight> weight;
    Work work = 0;

    explicit ShrinkingGraph(const Graph& graph)
        : weight(graph.weights, graph.weights + graph.n),
          lists_(graph.n),
          degree_(graph.n),
          alive_(graph.n, true),
          queued_(graph.n) {
        for (int v = 0; v < graph.n; ++v) {
            lists_[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
            degree_[v] = graph.degree(v);
            touch(v);
        }
    }

    int size() const { return int(lists_.size()); }
    bool alive(int v) const { return alive_[v]; }
    int degree(int v) const { return degree_[v]; }

    // Sorted. Removed vertices are weeded out only here, so that removing one costs just its own degree.
    const Vertices& neighbours(int v) {
        if (int(lists_[v].size()) != degree_[v]) {
            work += Work(lists_[v].size());
            std::erase_if(lists_[v], [&](int u) { return !alive_[u]; });
        }
        return lists_[v];
    }

    bool adjacent(int u, int v) {
        if (lists_[u].size() > lists_[v].size())
            std::swap(u, v);
        work += 20;
        return std::binary_search(lists_[u].begin(), lists_[u].end(), v);
    }

    void remove(int v) {
        alive_[v] = false;
        for (int u : neighbours(v))
            --degree_[u], touch(u);
    }

    // `kept` gains the neighbours of `gone`, to which it must not be adjacent.
    void merge(int kept, int gone) {
        remove(gone);
        for (int u : lists_[gone]) {
            if (adjacent(u, kept))
                continue;
            for (auto [from, to] : {std::pair(u, kept), std::pair(kept, u)}) {
                lists_[from].insert(std::lower_bound(lists_[from].begin(), lists_[from].end(), to), to);
                work += Work(lists_[from].size() / 16);
                ++degree_[from];
            }
        }
        touch(kept);
    }

    void touch(int v) {
        const int level = degree_[v] > 2;
        if (queued_[v] >> level & 1)
            return;
        queued_[v] |= uint8_t(1 << level);
        queues_[level].push_back(v);
    }

    // The next changed vertex, or −1. Low degrees go first: their rules are cheap, and a hub then waits for many
    // changes.
    int next_changed() {
        for (int level : {0, 1})
            while (!queues_[level].empty()) {
                const int v = queues_[level].front();
                queues_[level].pop_front();
                queued_[v] &= uint8_t(~(1 << level));
                if (alive_[v])
                    return v;
            }
        return -1;
    }

private:
    std::vector<Vertices> lists_;
    std::vector<int> degree_;
    std::vector<uint8_t> alive_, queued_;
    std::deque<int> queues_[2];
};

}  // namespace bnbstab

#pragma once

#include "common/graph.hpp"

namespace bnbstab {

// A graph that loses and gains vertices, lists those whose surroundings changed, and can take changes back.
// A new vertex gets the next number, so appending it keeps every adjacency list sorted.
class ChangingGraph {
public:
    Work work = 0;
    Vertices touched;  // with repeats; the reader clears it

    // Keeps the memory of the previous graph, since a search loads many small ones.
    void load(const Graph& graph) {
        size_ = order_ = 0;
        arcs_ = total_ = 0;
        trail_.clear();
        touched.clear();
        trials_ = 0;
        vertices_.reserve(2 * size_t(graph.n));
        for (int v = 0; v < graph.n; ++v)
            append(graph.weights[v], graph.neighbours(v));
        work += vertex_cost * graph.n + graph.arcs();
    }

    int size() const { return size_; }    // of the range of numbers
    int order() const { return order_; }  // how many vertices are alive
    int64_t edges() const { return arcs_ / 2; }
    Weight total_weight() const { return total_; }
    bool alive(int v) const { return alive_[v]; }
    int degree(int v) const { return vertices_[v].degree; }
    Weight weight(int v) const { return vertices_[v].weight; }

    // Sorted. Removed vertices are weeded out only here, so that removing one costs just its own degree.
    std::span<const int> neighbours(int v) {
        Vertices& list = vertices_[v].neighbours;
        if (int(list.size()) != degree(v)) {
            work += weeding_cost * Work(list.size());
            size_t kept = 0;
            for (int u : list) {
                list[kept] = u;
                kept += alive_[u];
            }
            list.resize(kept);
        }
        return list;
    }

    bool adjacent(int u, int v) {
        if (degree(u) > degree(v))
            std::swap(u, v);
        work += lookup_cost;
        const Vertices& list = vertices_[u].neighbours;
        if (list.size() > most_scanned)
            return std::binary_search(list.begin(), list.end(), v);
        int matches = 0;
        for (int x : list)
            matches += x == v;
        return matches;
    }

    void remove(int v) {
        for (int u : neighbours(v)) {
            --vertices_[u].degree;
            touched.push_back(u);
        }
        alive_[v] = false;
        count(v, -1);
        arcs_ -= degree(v);
        work += vertex_cost + arc_cost * degree(v);
        if (trials_)
            trail_.push_back({Change::removed, v, 0});
        else
            release(v);
    }

    // The neighbours must increase.
    int add(Weight weight, std::span<const int> neighbours) {
        const int v = append(weight, neighbours);
        for (int u : neighbours) {
            vertices_[u].neighbours.push_back(v);
            ++vertices_[u].degree;
        }
        arcs_ += degree(v);
        touched.push_back(v);
        work += vertex_cost + arc_cost * degree(v);
        if (trials_)
            trail_.push_back({Change::added, v, 0});
        return v;
    }

    void set_weight(int v, Weight weight) {
        if (trials_)
            trail_.push_back({Change::reweighted, v, vertices_[v].weight});
        total_ += weight - vertices_[v].weight;
        vertices_[v].weight = weight;
        touched.push_back(v);
        if (degree(v) > most_notified)
            return;
        const auto around = neighbours(v);
        touched.insert(touched.end(), around.begin(), around.end());
    }

    // Trials nest. Each ends with `keep` or `revert`, which take what `begin_trial` returned.
    size_t begin_trial() {
        ++trials_;
        return trail_.size();
    }

    // The vertices that the trial changed, and their neighbours, are appended to `changed`.
    void keep(size_t trial, Vertices& changed) {
        --trials_;
        for (size_t k = trial; k < trail_.size(); ++k) {
            const int v = trail_[k].vertex;
            changed.push_back(v);
            changed.insert(changed.end(), vertices_[v].neighbours.begin(), vertices_[v].neighbours.end());
            if (!trials_ && !alive_[v])
                release(v);
        }
        if (!trials_)
            trail_.clear();
    }

    void revert(size_t trial) {
        --trials_;
        for (; trail_.size() > trial; trail_.pop_back()) {
            const auto [change, v, weight] = trail_.back();
            if (change == Change::removed) {
                restore(v);
            } else if (change == Change::added) {
                retract(v);
            } else {
                total_ += weight - vertices_[v].weight;
                vertices_[v].weight = weight;
            }
        }
        touched.clear();
    }

private:
    static constexpr Work vertex_cost = 50, arc_cost = 8, weeding_cost = 3, lookup_cost = 20;
    static constexpr int most_notified = 64;     // a hub's weight changes too often to tell all its neighbours
    static constexpr size_t most_scanned = 64;   // a scan without branches beats a search up to here
    static constexpr int spare_room = 4;         // in a list, so that the first new neighbours do not move it
    static constexpr int recycled_below = 4096;  // the lists of lower numbers keep their memory for the next `load`

    struct Vertex {
        Vertices neighbours;  // those of a removed vertex are the ones that it had then
        Weight weight = 0;
        int degree = 0;
    };
    enum class Change { removed, added, reweighted };
    struct Entry {
        Change change;
        int vertex;
        Weight weight;
    };

    int append(Weight weight, std::span<const int> neighbours) {
        if (size_ == int(vertices_.size())) {
            vertices_.emplace_back();
            alive_.push_back(false);
        }
        Vertex& vertex = vertices_[size_];
        vertex.neighbours.reserve(neighbours.size() + spare_room);
        vertex.neighbours.assign(neighbours.begin(), neighbours.end());
        vertex.weight = weight;
        vertex.degree = int(neighbours.size());
        alive_[size_] = true;
        count(size_, 1);
        return size_++;
    }

    void count(int v, int sign) {
        order_ += sign;
        arcs_ += sign * degree(v);
        total_ += sign * weight(v);
    }

    void release(int v) {
        if (v >= recycled_below)
            Vertices().swap(vertices_[v].neighbours);
    }

    void restore(int v) {
        alive_[v] = true;
        count(v, 1);
        arcs_ += degree(v);
        work += vertex_cost + lookup_cost * degree(v);
        for (int u : vertices_[v].neighbours) {
            Vertices& list = vertices_[u].neighbours;
            const auto place = std::lower_bound(list.begin(), list.end(), v);
            if (place == list.end() || *place != v)
                list.insert(place, v);
            ++vertices_[u].degree;
        }
    }

    // Everything after the addition has been taken back, so v is last in each neighbour's list.
    void retract(int v) {
        for (int u : neighbours(v)) {
            vertices_[u].neighbours.pop_back();
            --vertices_[u].degree;
        }
        alive_[v] = false;
        count(v, -1);
        arcs_ -= degree(v);
        work += arc_cost * degree(v);
        --size_;
    }

    std::vector<Vertex> vertices_;
    std::vector<uint8_t> alive_;
    std::vector<Entry> trail_;
    int size_ = 0, order_ = 0, trials_ = 0;
    int64_t arcs_ = 0;
    Weight total_ = 0;
};

}  // namespace bnbstab
